using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Certification;

/// <summary>The objective as the user stated it, which the compiled program may have squared, negated or inverted.</summary>
internal static class ObjectiveValue
{
    /// <summary>The value, and its derivative by the objective of the program that the certificate checked.</summary>
    public static (double Value, double Slope) Of(PortfolioCandidate candidate)
    {
        Compiled compiled = candidate.Compiled;
        if (compiled.Problem.Goal is SumGoal sum)
        {
            double quantity = sum.Expression.ValueAt(candidate.Valuation);
            (double value, double slope) = sum.Reported(quantity);
            return (value, compiled.IsSquared ? slope / (2 * quantity) : slope);
        }

        var goal = (RatioGoal)compiled.Problem.Goal;
        double risk = goal.IsInverse ? candidate.Valuation.Volatility : candidate.Valuation.Risk;
        double divisor = compiled.ExposureUnit * compiled.Divisor!.Value(candidate.Solution.Point);
        (double shown, double byRatio) = goal.Reported(risk / divisor, compiled.Problem.Risk);
        return (shown, byRatio / (divisor * (compiled.IsSquared ? 2 * risk : 1)));
    }
}
