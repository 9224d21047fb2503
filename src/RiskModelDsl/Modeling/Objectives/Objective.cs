using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>What the user asked to find, in the user's words.</summary>
internal abstract record Objective
{
    /// <summary>The objective's key in the model file.</summary>
    public abstract string Name { get; }

    /// <summary>The formula that the user gave, if any.</summary>
    public virtual Quantity? Quantity => null;

    /// <summary>The risk that the weights are levered to, if the objective has one. It is a rule, and frees the budget.</summary>
    public virtual double? RiskTarget => null;

    /// <summary>Throws if an argument does not fit the market.</summary>
    public virtual void Check(Scope scope)
    {
    }

    /// <summary>The side of each asset, if the objective fixes them.</summary>
    public virtual double[]? AssetSigns(Scope scope) => null;

    /// <summary>The same in mathematics.</summary>
    public abstract Goal ToGoal(Scope scope, Mandate mandate);

    public virtual Objective Rebind(Rebinding rebinding) => this;

    public sealed override string ToString() => Name;
}
