using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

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

    /// <summary>The value at any weights, by its definition; null where it has none.</summary>
    public static double? At(Goal goal, Valuation at) => goal switch
    {
        SumGoal sum => sum.Reported(sum.Expression.ValueAt(at)).Value,
        RatioGoal { IsProportional: false } ratio when DenominatorAt(ratio.Denominator, at.Weights) is var below
            && (below > 0 || ratio.Maximises) =>
            ratio.Reported((ratio.IsInverse ? at.Volatility : at.Risk) / below, at.Measure).Value,
        _ => null,
    };

    private static double DenominatorAt(Denominator denominator, double[] weights)
    {
        switch (denominator)
        {
            case MeanDenominator { Budgeting: var mean }:
                var barrier = new Programs.Term(new Programs.PowerBarrier(mean.Budgets, mean.Q));
                return new Divisor(null, barrier).Value(mean.Exposures(weights));
            case HeldDenominator { Budgeting: var held }:
                double[] exposures = held.Exposures(weights);
                return held.BudgetedParts.Sum(part => exposures[part]);
            case FloorDenominator { Budgeting: var floor }:
                double[] levels = floor.Exposures(weights);
                return floor.BudgetedParts.Min(part => levels[part] / floor.Budgets.Values[part]);
            default:
                return Vectors.Dot(((LinearDenominator)denominator).Coefficients, weights);
        }
    }
}
