using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Solving;

/// <summary>Turns multipliers into the change of the user's objective for each unit that a binding bound rises.</summary>
internal static class ShadowPrices
{
    /// <param name="answer">A certified answer.</param>
    /// <param name="slope">The derivative of the user's objective by the program's.</param>
    public static ConstraintReport[] Of(Answer answer, double slope)
    {
        Dictionary<Rule, double> prices = new(ReferenceEqualityComparer.Instance);
        for (int r = 0; r < answer.Compiled.Sources.Count; r++)
        {
            if (answer.Compiled.Sources[r] is { Rule: { } rule } source && answer.Report.RowMultipliers[r] is not 0 and var multiplier)
            {
                prices[rule] = prices.GetValueOrDefault(rule) - (multiplier * source.RisePerBound);
            }
        }

        AddBoxes(answer, prices);
        return [.. answer.Mandate.Select((rule, k) =>
        {
            Standing standing = answer.Standings[k];
            double price = standing.IsBinding && prices.GetValueOrDefault(rule) is not 0 and var cost ? cost * slope : 0;
            bool hasPrice = answer.HasPrices && rule.Constraint.Shape != Shape.Integer && !answer.Compiled.PinningRules.Contains(rule);
            return new ConstraintReport(rule.Name, standing.Value, standing.IsBinding, hasPrice ? price : null);
        })];
    }

    // A box's price is that of raising all its binding bounds together. Where boxes share a bound, the later one is charged.
    private static void AddBoxes(Answer answer, Dictionary<Rule, double> prices)
    {
        Compiled compiled = answer.Compiled;
        double[] costs = [.. compiled.WeightsAt(answer.Report.ReducedCosts)];
        foreach (Rule rule in compiled.BoundingRules.Reverse())
        {
            if (rule.Constraint is not BoxConstraint box)
            {
                continue;
            }

            (double[]? lower, double[]? upper) = (box.Lower(compiled.Problem.Scope), box.Upper(compiled.Problem.Scope));
            for (int i = 0; i < costs.Length; i++)
            {
                if ((costs[i] > 0 ? lower : upper)?[i] is double bound && Math.Abs(answer.Weights[i] - bound) <= 1e-8 * answer.Probe.Size)
                {
                    prices[rule] = prices.GetValueOrDefault(rule) + costs[i];
                    costs[i] = 0;
                }
            }
        }
    }
}
