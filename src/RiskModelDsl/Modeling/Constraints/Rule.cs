using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

internal enum RuleKind
{
    /// <summary>Long-only, or the signs: which side each weight is on.</summary>
    Sides,

    /// <summary>What the weights add up to.</summary>
    Budget,
    Further,
}

/// <summary>A constraint in force, under the name that results give it.</summary>
/// <param name="Name">That name.</param>
/// <param name="Constraint">The constraint in the user's words.</param>
/// <param name="Limit">The same in mathematics.</param>
/// <param name="Kind">Its part in the mandate.</param>
/// <param name="IsDefault">Whether it holds without having been stated.</param>
internal sealed record Rule(string Name, Constraint Constraint, Limit Limit, RuleKind Kind, bool IsDefault = false)
{
    /// <summary>For the budget that stands for bounds on the cash, those bounds. Results show them.</summary>
    public Limit? Complement { get; init; }

    public Shape Shape => Limit.Value.Shape;

    /// <summary>A barrier's bound only sets the scale, so it is meant to give way when the weights are scaled.</summary>
    public bool OnlySetsScale => Limit.Value is QLogBarrier;

    /// <summary>How the weights stand to the rule, by its definition.</summary>
    public Residual Evaluate(Valuation at) => Limit.Evaluate(at);
}
