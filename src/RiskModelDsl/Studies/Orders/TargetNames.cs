using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Studies;

/// <summary>Convex rules that keep orders to the target's integer choices, for when the nearest orders break an integer rule.</summary>
internal static class TargetNames
{
    public static IEnumerable<Rule> RulesOf(Result target, Mandate mandate)
    {
        double[] aim = target.Valuation!.Weights;
        double least = mandate.Select(rule => rule.Limit.Value).OfType<SmallestPosition>().Select(each => each.Size).DefaultIfEmpty().Max();
        double[] lower = Array.ConvertAll(aim, weight => weight < 0 ? double.NegativeInfinity : weight > 0 ? least : 0);
        double[] upper = Array.ConvertAll(aim, weight => weight > 0 ? double.PositiveInfinity : weight < 0 ? -least : 0);

        // The target was certified under convex rules that imply its integer ones.
        IEnumerable<Rule> implied = target.Candidate?.Compiled.Problem.Mandate.Except(mandate).Where(rule => rule.Shape == Shape.Convex)
            ?? [];
        return [mandate.RuleOf("the target's names", Quantities.EachWeight.Between(lower, upper)), .. implied];
    }
}
