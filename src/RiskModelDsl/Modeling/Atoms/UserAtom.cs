using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

/// <summary>A quantity that the user gave as code.</summary>
internal sealed record UserAtom(UserFunction Function) : Atom
{
    public override string Name => Function.Name;

    public override Shape Shape => Shape.Convex;

    public override void Check(Scope scope) => DerivativeCheck.AtSamples(Function, scope.Assets);

    public override void CheckAnswer(Valuation at) => DerivativeCheck.AtAnswer(Function, at.Scope.Assets, at.Weights);

    public override double Evaluate(Valuation at) => Function.Bind(at.Weights.Length).Value(at.Weights);

    public override double Unit(Valuation at)
    {
        ConvexSum sum = new(new Term(Function.Bind(at.Weights.Length)));
        return double.MaxNumber(at.Size * Scaling.SlopeSize(sum), Vectors.DotOfMagnitudes(sum.Gradient(at.Weights), at.Weights));
    }

    public override ConvexSum Compile(Compiler compiler)
    {
        if (Function.NeedsNonNegative)
        {
            compiler.RestrictDomain(_ => (0, double.PositiveInfinity));
        }

        if (compiler.DomainMargin is double margin && Function is SeparableUserFunction separable)
        {
            compiler.RestrictDomain(i => separable.Domain(i, 1.0 / compiler.AssetCount, margin));
        }

        return new ConvexSum(new Term(Function.Bind(compiler.AssetCount)));
    }

    public override Atom Rebind(Rebinding rebinding) => new UserAtom(rebinding.Map(Function));
}
