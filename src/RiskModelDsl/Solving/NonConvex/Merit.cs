using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Solving;

/// <summary>What a step must lower: the true objective, plus each non-convex rule's violation at a price above its multiplier.</summary>
internal sealed class Merit(Compiled compiled)
{
    private readonly double[] prices = new double[compiled.Sources.Count];
    private double ratioUnit = 1;

    /// <summary>The objective, or the logarithm of the ratio; NaN where it is not defined.</summary>
    public double Objective(Valuation at)
    {
        if (compiled.Problem.Goal is SumGoal sum)
        {
            return Math.Pow(sum.Expression.ValueAt(at), compiled.Degree);
        }

        double[] point = compiled.PointAt(at.Weights);
        return (Math.Log(compiled.Program.Objective.Value(point)) / compiled.Degree) - Math.Log(compiled.Divisor!.Value(point));
    }

    public double Of(Valuation at)
    {
        double merit = ratioUnit * Objective(at);
        for (int r = 0; r < prices.Length; r++)
        {
            if (prices[r] > 0
                && compiled.Sources[r].Rule!.Limit.Elements(at)[compiled.Sources[r].Element] is { Violation: not <= 0 } residual)
            {
                // A bound on a sum of squares was compiled as one on its root.
                bool isRoot = Math.Abs(compiled.Sources[r].RisePerBound) != 1;
                merit += prices[r] * (isRoot ? Math.Sqrt(residual.Value) - Math.Sqrt(Math.Max(residual.Bound, 0)) : residual.Violation);
            }
        }

        return merit;
    }

    /// <summary>Powell's rule: a price follows its multiplier up at once, and down slowly.</summary>
    public void Reprice(Valuation at, double[] multipliers)
    {
        ratioUnit = compiled.Divisor is null ? 1 : compiled.Degree * compiled.Program.Objective.Value(compiled.PointAt(at.Weights));
        for (int r = 0; r < prices.Length; r++)
        {
            double needed = 1.5 * Math.Abs(multipliers[r]);
            prices[r] = compiled.Sources[r].Rule?.Shape == Shape.NonConvex ? Math.Max(needed, (needed + prices[r]) / 2) : 0;
        }
    }
}
