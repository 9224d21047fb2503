using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>A model with its names and its risk measure resolved. Outer loops vary its goal and its mandate.</summary>
internal sealed record Problem(Scope Scope, BoundRisk Risk, Mandate Mandate, Goal Goal)
{
    /// <summary>The goal of finding any weights that the mandate allows.</summary>
    public static Goal AnyWeights { get; } = new SumGoal(0);

    /// <summary>Every rule of the model, whichever of them an outer loop has left in <see cref="Mandate"/>.</summary>
    public Mandate Stated { get; } = Mandate;

    /// <summary>1 for a budget in weights. For one in money, a power of two near it, even if an outer loop has left it out.</summary>
    public double Unit { get; } =
        Mandate.Budget?.Constraint is BoundedQuantity budget
        && Sizing.Distance(budget.Min, budget.Max) is > 0 and (< 0.25 or >= 4) and var size
            ? Sizing.UnitNear(size)
            : 1;

    /// <summary>If set, the ends of the domains of users' separable functions are sought, and become bounds this far inside.</summary>
    public double? DomainMargin { get; init; }

    public bool IsInteger => Mandate.IsInteger || (Goal is SumGoal sum && sum.Quantity.Has(Shape.Integer));

    public bool IsNonConvex => Mandate.IsNonConvex || (Goal is SumGoal sum && sum.Quantity.Has(Shape.NonConvex));

    /// <summary>The same goal under the sides and the budget alone.</summary>
    public Problem Relaxed => this with { Mandate = Mandate.Only(rule => rule.Kind != RuleKind.Further) };
}
