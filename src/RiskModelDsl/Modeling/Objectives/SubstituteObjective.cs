using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>Another goal in place of a model's own, under the rules that its own objective brings: its sides and its target.</summary>
internal sealed record SubstituteObjective(Objective Stated, Func<Mandate, Goal> GoalUnder) : Objective
{
    public override string Name => Stated.Name;

    public override double? RiskTarget => Stated.RiskTarget;

    public override double[]? AssetSigns(Scope scope) => Stated.AssetSigns(scope);

    public override Goal ToGoal(Scope scope, Mandate mandate) => GoalUnder(mandate);
}
