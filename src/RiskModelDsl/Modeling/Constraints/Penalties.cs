using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>Charges the violations of the rules that have a penalty to the objective.</summary>
internal static class Penalties
{
    public static Goal Charged(Goal goal, Mandate mandate, string objective)
    {
        Rule[] rules = mandate.HasSoftRules ? [.. mandate.SoftRules.Where(rule => rule.Constraint.Softness!.Penalty is not null)] : [];
        if (rules.Length == 0 || goal is GivenGoal or ImpossibleGoal)
        {
            return goal;
        }

        return goal is SumGoal { ReportsExponential: false } sum
            ? sum with
            {
                Expression = Algebra.Sum(
                    [sum.Expression, .. rules.Select(rule => rule.Limit.Excess.Times(rule.Constraint.Softness!.Penalty!.Value))]),
            }
            : throw new ModelException(
                $"The rule '{rules[0].Name}' has a 'penalty', but {objective} is a ratio or an index, with no place for a charge. "
                + "Use soft: {priority: 1}, which works with every objective.");
    }
}
