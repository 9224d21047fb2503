using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

internal abstract record LinearAtom : Atom
{
    public sealed override Shape Shape => Shape.Linear;

    public abstract SparseVector Coefficients(Scope scope);

    public sealed override void Check(Scope scope) => Coefficients(scope);

    public override double Evaluate(Valuation at) => Coefficients(at.Scope).Dot(at.Weights);

    public override double Unit(Valuation at) => at.Size * Vectors.MaxMagnitude(Coefficients(at.Scope).Values);

    public sealed override ConvexSum Compile(Compiler compiler) => new(Coefficients(compiler.Scope));
}

internal sealed record BudgetAtom : LinearAtom
{
    public override string Name => "budget";

    public override SparseVector Coefficients(Scope scope) => scope.Ones;

    public override double Evaluate(Valuation at) => Vectors.Sum(at.Weights);

    public override double Unit(Valuation at) => at.Size;
}

internal sealed record WeightAtom(IReadOnlyList<string> Of) : LinearAtom
{
    public override string Name { get; } = $"group {Spelling.List(Of, 3)}";

    public override SparseVector Coefficients(Scope scope) => Scope.Indicator(scope.AssetsOf(Of));

    public override double Unit(Valuation at) => at.Size;

    public override Atom Rebind(Rebinding rebinding) => this with { Of = rebinding.MapAssets(Of) };
}

internal sealed record CoefficientsAtom(ModelVector Vector) : LinearAtom
{
    public override string Name => "linear";

    public override SparseVector Coefficients(Scope scope) => SparseVector.FromDense(Vector.Resolve(scope.Assets, "coefficients"));

    public override Atom Rebind(Rebinding rebinding) => new CoefficientsAtom(rebinding.Map(Vector, VectorRole.PerUnit));
}

internal sealed record ExpectedReturnAtom : LinearAtom
{
    public override string Name => "expected_return";

    public override SparseVector Coefficients(Scope scope) => SparseVector.FromDense(Require.ExcessReturns(scope.Market, Name));
}

internal sealed record FactorExposureAtom(IReadOnlyList<string> Of) : LinearAtom
{
    public override string Name => $"factor_exposure {Spelling.List(Of, 3)}";

    public override SparseVector Coefficients(Scope scope)
    {
        double[] loadings = new double[scope.Assets.Count];
        foreach (int factor in scope.FactorsOf(Of, "factor_exposure"))
        {
            Vectors.AddScaled(loadings, 1, scope.Market.Factors!.Loadings.Row(factor));
        }

        return SparseVector.FromDense(loadings);
    }
}
