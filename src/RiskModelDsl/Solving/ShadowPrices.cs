using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Solving;

/// <summary>Turns multipliers into the change of the user's objective for each unit that a binding bound rises.</summary>
internal static class ShadowPrices
{
    /// <summary>A price for each element of each hard rule that has finite ones.</summary>
    /// <param name="answer">A certified answer.</param>
    /// <param name="slope">The derivative of the user's objective by the program's.</param>
    public static Dictionary<Limit, double[]> Of(Answer answer, double slope)
    {
        Compiled compiled = answer.Compiled;
        Dictionary<Limit, double[]> prices = answer.Mandate
            .Where(rule => answer.HasPrices && rule.Shape != Shape.Integer && !compiled.PinningRules.Contains(rule))
            .ToDictionary(rule => rule.Limit, rule => new double[rule.Limit.Value.Length]);
        for (int r = 0; r < compiled.Sources.Count; r++)
        {
            if (compiled.Sources[r] is { Rule: { } rule } source && answer.Report.RowMultipliers[r] is not 0 and var multiplier
                && prices.TryGetValue(rule.Limit, out double[]? elements))
            {
                elements[source.Element] -= slope * multiplier * source.RisePerBound * (source.Per?.Invoke(answer.Valuation) ?? 1);
            }
        }

        AddBounds(answer, slope, prices);
        return prices;
    }

    // Where rules share a bound, the later one is charged.
    private static void AddBounds(Answer answer, double slope, Dictionary<Limit, double[]> prices)
    {
        Compiled compiled = answer.Compiled;
        double[] costs = [.. compiled.WeightsAt(answer.Report.ReducedCosts), .. answer.Report.ReducedCosts.AsSpan(compiled.AssetCount)];
        foreach (Rule rule in compiled.BoundingRules.Distinct().Reverse())
        {
            if (rule.Limit.Box is not { } box || !prices.TryGetValue(rule.Limit, out double[]? elements))
            {
                continue;
            }

            (Diagonal reads, Standing[] standings) = (Diagonal.Of(box.Elements)!, rule.Limit.Elements(answer.Valuation));
            double[] values = box.Block.Evaluate(answer.Valuation);
            for (int j = 0; j < elements.Length; j++)
            {
                (int i, int variable) = (reads.Indices[j], compiled.StartOf(box.Block) + reads.Indices[j]);
                (double[]? pressed, double[]? other) = costs[variable] > 0 ? (box.Lower, box.Upper) : (box.Upper, box.Lower);
                if (standings[j].IsBinding && pressed is not null && !(Math.Abs(pressed[i] - values[i]) > Math.Abs(other?[i] - values[i] ?? double.PositiveInfinity)))
                {
                    double rise = box.IsOfSizes ? -Math.Sign(costs[variable]) / Math.Abs(reads.Slopes[j]) : 1 / reads.Slopes[j];
                    elements[j] += slope * costs[variable] * rise / box.Block.Scale;
                    costs[variable] = 0;
                }
            }
        }
    }
}
