using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

/// <summary>The number of non-zero weights among the assets named, or among all if Of is null.</summary>
internal sealed record CardinalityAtom(IReadOnlyList<string>? Of) : Atom
{
    public override string Name => Of is null ? "cardinality" : $"cardinality {Spelling.List(Of, 3)}";

    public override Shape Shape => Shape.Integer;

    public int[] Members(Scope scope) => Of is null ? Vectors.Range(scope.Assets.Count) : scope.AssetsOf(Of);

    public override void Check(Scope scope) => Members(scope);

    public override double Evaluate(Valuation at) => Members(at.Scope).Count(asset => at.Weights[asset] != 0);

    public override double Unit(Valuation at) => 1;

    public override ConvexSum Compile(Compiler compiler) =>
        new(Scope.Indicator([.. Members(compiler.Scope).Select(asset => compiler.FirstSwitch + asset)]));

    public override Atom Rebind(Rebinding rebinding) => Of is null ? this : new CardinalityAtom(rebinding.MapAssets(Of));
}
