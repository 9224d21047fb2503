using RiskModelDsl.Compilation;

namespace RiskModelDsl.Solving;

/// <summary>The objective as the user stated it, which the compiled program may have squared, negated or inverted.</summary>
internal static class ObjectiveValue
{
    /// <summary>The value, and its derivative by the objective of the program that the certificate checked.</summary>
    public static (double Value, double Slope) Of(Answer answer)
    {
        Compiled compiled = answer.Compiled;
        if (compiled.Problem.Goal is SumGoal sum)
        {
            double quantity = sum.Quantity.Evaluate(answer.Valuation);
            (double value, double slope) = sum.Reported(quantity);
            return (value, compiled.IsSquared ? slope / (2 * quantity) : slope);
        }

        bool isInverse = ((RatioGoal)compiled.Problem.Goal).IsInverse;
        double risk = isInverse ? answer.Valuation.Volatility : answer.Valuation.Risk;
        double divisor = compiled.ExposureUnit * compiled.Divisor!.Value(answer.Solution.Point);
        double ratioSlope = 1 / (divisor * (compiled.IsSquared ? 2 * risk : 1));
        return isInverse ? (divisor / risk, -ratioSlope * Math.Pow(divisor / risk, 2)) : (risk / divisor, ratioSlope);
    }
}
