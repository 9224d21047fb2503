using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

internal sealed record SumOfSquaresAtom : Atom
{
    public override string Name => "sum_of_squares";

    public override Shape Shape => Shape.Convex;

    public override double Evaluate(Valuation at) => Vectors.Dot(at.Weights, at.Weights);

    public override double Unit(Valuation at) => 2 * at.Size * Math.Max(Math.Sqrt(Evaluate(at)), 1e-6);

    public override ConvexSum Compile(Compiler compiler) => new(new Term(new Quadratic(FactorOperator.Identity(compiler.AssetCount))));

    public override ConvexSum CompileRoot(Compiler compiler) => new(new Term(new Norm(FactorOperator.Identity(compiler.AssetCount))));
}

/// <summary>Σ Costs |x − From|: turnover, or gross exposure.</summary>
internal sealed record TurnoverAtom(ModelVector? From, ModelVector Costs) : Atom
{
    public override string Name => From is null ? "gross_exposure" : "turnover";

    public override Shape Shape => Shape.Convex;

    public override void Check(Scope scope)
    {
        Origin.Of(From, scope);
        CostsIn(scope);
    }

    public override double Evaluate(Valuation at) => Vectors.DotOfMagnitudes(CostsIn(at.Scope), Origin.Distance(From, at));

    public override double[]? Centre(Scope scope) => Origin.Of(From, scope);

    public override double Unit(Valuation at) => at.Size * Vectors.MaxMagnitude(CostsIn(at.Scope));

    public override ConvexSum Compile(Compiler compiler) =>
        new(new Term(new AbsoluteSum(CostsIn(compiler.Scope)), center: Origin.Of(From, compiler.Scope)));

    public override Atom Rebind(Rebinding rebinding) =>
        From is null ? this : new TurnoverAtom(rebinding.Map(From, VectorRole.Holdings), rebinding.Map(Costs, VectorRole.PerUnit));

    private double[] CostsIn(Scope scope) => Costs.ResolveNonNegative(scope.Assets, "costs");
}

/// <summary>The weights that turnover and tracking error are measured from.</summary>
internal static class Origin
{
    /// <summary>Null for 0.</summary>
    public static double[]? Of(ModelVector? from, Scope scope) =>
        from?.Resolve(scope.Assets, "from") is { } origin && origin.AsSpan().ContainsAnyExcept(0.0) ? origin : null;

    public static double[] Distance(ModelVector? from, Valuation at) =>
        Of(from, at.Scope) is { } origin ? [.. at.Weights.Zip(origin, (weight, start) => weight - start)] : at.Weights;
}
