using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

/// <summary>A limit on the weights. Make one by bounding one of the <see cref="Quantities"/>, or from text.</summary>
public abstract class Constraint
{
    private protected Constraint()
    {
    }

    /// <summary>The name that the user gave, if any.</summary>
    internal string? Name { get; private set; }

    /// <summary>Null for a hard rule.</summary>
    internal Softness? Softness { get; private set; }

    /// <summary>What a return of 1, as the constraint was written, is on its market.</summary>
    internal double UnitOfReturns { get; private set; } = 1;

    internal abstract string DefaultName { get; }

    /// <summary>What it says, if that is a formula.</summary>
    internal virtual Formula? Formula => null;

    /// <summary>A comparison in text, such as <c>-2% &lt;= by(sector, active) &lt;= 2%</c>. Its names are looked up by the model.</summary>
    /// <exception cref="ModelException">The text is no comparison. The message gives the column.</exception>
    public static Constraint Parse(string rule) => FormulaConstraint.Of(rule);

    /// <summary>The same constraint under the name that results and conflicts will use.</summary>
    public Constraint Named(string name)
    {
        Require.That(!string.IsNullOrWhiteSpace(name), $"The name of the constraint '{this}' is empty.");
        return With(constraint => constraint.Name = name);
    }

    /// <summary>The same constraint as one that may give way. Give one of the two arguments.</summary>
    /// <param name="penalty">What each unit of violation costs in the objective.</param>
    /// <param name="priority">
    /// From 1. Violations are made least in the order of their priorities, before the objective is optimised.
    /// </param>
    public Constraint Soft(double? penalty = null, int? priority = null)
    {
        Require.That(penalty is null != priority is null, $"'soft' needs either a 'penalty' or a 'priority'.");
        Require.Positive(penalty ?? 1, "penalty");
        Require.That(priority is not < 1, $"'priority' counts from 1, the most important; it cannot be {priority}.");
        return With(constraint => constraint.Softness = new Softness(penalty, priority));
    }

    /// <summary>The constraint in the words of the model file.</summary>
    public abstract override string ToString();

    /// <exception cref="ModelException">A name or a vector does not fit, or the constraint is not convex.</exception>
    internal Limit Resolve(Context context) => Resolve(new Resolver(context) { UnitOfReturns = UnitOfReturns });

    internal abstract Limit Resolve(Resolver resolver);

    internal Constraint Rebind(Rebinding rebinding) =>
        Rebound(rebinding).With(rebound => (rebound.Name, rebound.Softness, rebound.UnitOfReturns) = (Name, Softness, UnitOfReturns));

    /// <summary>The constraint with the same meaning on a market whose returns are this many times as large.</summary>
    internal Constraint InUnits(double factor) => With(constraint => constraint.UnitOfReturns *= factor);

    internal Constraint Hardened() => With(constraint => constraint.Softness = null);

    private protected abstract Constraint Rebound(Rebinding rebinding);

    private Constraint With(Action<Constraint> change)
    {
        var copy = (Constraint)MemberwiseClone();
        change(copy);
        return copy;
    }
}

/// <summary>How a rule may give way: at a penalty for each unit of violation, or after the rules of an earlier priority.</summary>
internal sealed record Softness(double? Penalty, int? Priority);
