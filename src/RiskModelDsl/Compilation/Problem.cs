using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Compilation;

/// <summary>A model with its names and its risk measure resolved. Outer loops vary its goal and its mandate.</summary>
internal sealed record Problem(Scope Scope, BoundRisk Risk, Mandate Mandate, Goal Goal)
{
    /// <summary>The goal of finding any weights that the mandate allows.</summary>
    public static Goal AnyWeights { get; } = new SumGoal(Algebra.Number(0));

    /// <summary>Every rule of the model, whichever of them an outer loop has left in <see cref="Mandate"/>.</summary>
    public Mandate Stated { get; } = Mandate;

    /// <summary>1 for a budget in weights. For one in money, a power of two near it, even if an outer loop has left it out.</summary>
    public double Unit { get; } =
        Mandate.Budget?.Limit is { } budget && Sizing.Distance(budget.MinOf(0), budget.MaxOf(0)) is > 0 and (< 0.25 or >= 4) and var size
            ? Sizing.UnitNear(size)
            : 1;

    /// <summary>If set, the ends of the domains of users' separable functions are sought, and become bounds this far inside.</summary>
    public double? DomainMargin { get; init; }

    /// <summary>What the hard rules bound, and what is minimised.</summary>
    public IEnumerable<Expression> Expressions =>
        Mandate.Select(rule => rule.Limit.Value).Concat(Goal is SumGoal sum ? [sum.Expression] : []);

    /// <summary>If set, the switches have these values, and the rules fix the integer variables.</summary>
    public IntegerChoice? Choice { get; init; }

    public bool IsInteger => Choice is null && (Mandate.IsInteger || Goal is SumGoal { Expression.Shape: Shape.Integer });

    /// <summary>Whether it is still open which assets are held, and a rule or the goal asks.</summary>
    public bool ChoosesNames =>
        IsInteger && Expressions.Any(expression => expression.Nodes().Any(node => node is SmallestPosition or Count { Assets: not null }));

    public bool IsNonConvex => Mandate.IsNonConvex || Goal is SumGoal { Expression.IsNonConvex: true };

    /// <summary>The same goal under the sides and the budget alone.</summary>
    public Problem Relaxed => this with { Mandate = Mandate.Only(rule => rule.Kind != RuleKind.Further) };
}
