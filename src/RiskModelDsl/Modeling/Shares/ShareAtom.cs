using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

/// <summary>A convex function of a <see cref="ShareMap"/>. The map alone is what makes it non-convex.</summary>
internal abstract record ShareAtom : Atom
{
    public sealed override Shape Shape => Shape.NonConvex;

    public abstract ShareMap Map(Scope scope);

    public override void Check(Scope scope) => Map(scope);

    /// <summary>The atom as a weighted sum of squares, if it is one.</summary>
    public virtual SquaresLink? AsSquares(Scope scope) => null;

    /// <summary>The budgets whose convex answer is the natural start, if there are any.</summary>
    public virtual Budgeting? Budgets(Scope scope) => null;

    /// <summary>How far the shares are from where the atom is least, on the scale of a share; null if it has no such place.</summary>
    public virtual double? Error(Valuation at) => null;
}

/// <summary>The risk share of some assets, or of some factors.</summary>
internal sealed record RiskShareAtom(IReadOnlyList<string> Of) : ShareAtom
{
    public override string Name => $"risk_share {Spelling.List(Of, 3)}";

    public override ShareMap Map(Scope scope) => new(Split.OfOne(scope, Of, "risk_share"), ErrorForm.Relative);

    public override double Evaluate(Valuation at) => Map(at.Scope).Value(at)[0];

    public override double Unit(Valuation at) => 1;

    public override ConvexSum Compile(Compiler compiler) => new(SparseVector.Unit(compiler.Link(Map(compiler.Scope), 1)));

    public override Atom Rebind(Rebinding rebinding) =>
        Of.Count > 0 && rebinding.Source.NamesFactors(Of[0]) ? this : new RiskShareAtom(rebinding.MapAssets(Of));
}
