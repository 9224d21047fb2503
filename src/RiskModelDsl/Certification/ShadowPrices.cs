using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Certification;

/// <summary>Turns multipliers into the change of the user's objective for each unit that a binding bound rises.</summary>
internal static class ShadowPrices
{
    /// <summary>A price for each element of each hard rule that has finite ones.</summary>
    /// <param name="candidate">A certified answer.</param>
    /// <param name="slope">The derivative of the user's objective by the program's.</param>
    public static Dictionary<Limit, double[]> Of(PortfolioCandidate candidate, double slope)
    {
        Compiled compiled = candidate.Compiled;
        Dictionary<Limit, double[]> prices = candidate.Mandate
            .Where(rule => candidate.HasPrices && rule.Shape != Shape.Integer && !compiled.PinningRules.Contains(rule))
            .ToDictionary(rule => rule.Limit, rule => new double[rule.Limit.Value.Length]);
        for (int r = 0; r < compiled.Sources.Count; r++)
        {
            if (compiled.Sources[r] is { Rule: { } rule } source && candidate.Report.RowMultipliers[r] is not 0 and var multiplier
                && prices.TryGetValue(rule.Limit, out double[]? elements))
            {
                elements[source.Element] -= slope * multiplier * source.RisePerBound * (source.Per?.Invoke(candidate.Valuation) ?? 1);
            }
        }

        AddBounds(candidate, slope, prices);
        return prices;
    }

    // Where rules share a bound, the later one is charged.
    private static void AddBounds(PortfolioCandidate candidate, double slope, Dictionary<Limit, double[]> prices)
    {
        Compiled compiled = candidate.Compiled;
        double[] costs =
            [.. compiled.WeightsAt(candidate.Report.ReducedCosts), .. candidate.Report.ReducedCosts.AsSpan(compiled.AssetCount)];
        foreach (Rule rule in compiled.BoundingRules.Distinct().Reverse())
        {
            if (rule.Limit.Box is not { } box || !prices.TryGetValue(rule.Limit, out double[]? elements))
            {
                continue;
            }

            (Diagonal reads, Residual[] residuals) = (Diagonal.Of(box.Elements)!, rule.Limit.Elements(candidate.Valuation));
            double[] values = box.Block.Evaluate(candidate.Valuation);
            for (int j = 0; j < elements.Length; j++)
            {
                (int i, int variable) = (reads.Indices[j], compiled.StartOf(box.Block) + reads.Indices[j]);
                (double[]? pressed, double[]? other) = costs[variable] > 0 ? (box.Lower, box.Upper) : (box.Upper, box.Lower);
                if (residuals[j].IsBinding && pressed is not null
                    && !(Math.Abs(pressed[i] - values[i]) > Math.Abs(other?[i] - values[i] ?? double.PositiveInfinity)))
                {
                    double rise = box.IsOfSizes ? -Math.Sign(costs[variable]) / Math.Abs(reads.Slopes[j]) : 1 / reads.Slopes[j];
                    elements[j] += slope * costs[variable] * rise / box.Block.Scale;
                    costs[variable] = 0;
                }
            }
        }
    }
}
