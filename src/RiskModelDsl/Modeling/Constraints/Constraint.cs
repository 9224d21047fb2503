using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

/// <summary>A limit on the weights. Make one by bounding one of the <see cref="Quantities"/>.</summary>
public abstract class Constraint
{
    private protected Constraint()
    {
    }

    /// <summary>The name that the user gave, if any.</summary>
    internal string? Name { get; private set; }

    internal abstract string DefaultName { get; }

    /// <summary>Convex (which includes linear), non-convex or integer.</summary>
    internal abstract Shape Shape { get; }

    /// <summary>The same constraint under the name that results and conflicts will use.</summary>
    public Constraint Named(string name)
    {
        Require.That(!string.IsNullOrWhiteSpace(name), $"The name of the constraint '{this}' is empty.");
        var named = (Constraint)MemberwiseClone();
        named.Name = name;
        return named;
    }

    /// <summary>The constraint in the words of the model file.</summary>
    public abstract override string ToString();

    internal abstract void Check(Scope scope);

    /// <summary>How the weights stand to the constraint, by its definition.</summary>
    internal abstract Standing Evaluate(Valuation at);

    internal abstract void Compile(Compiler compiler);

    internal Constraint Rebind(Rebinding rebinding) => Name is null ? Rebound(rebinding) : Rebound(rebinding).Named(Name);

    private protected abstract Constraint Rebound(Rebinding rebinding);
}
