using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

internal sealed record VarianceAtom : Atom
{
    public override string Name => "variance";

    public override Shape Shape => Shape.Convex;

    public override double Evaluate(Valuation at) => Math.Max(Vectors.Dot(at.Weights, at.Covariances), 0);

    public override double Unit(Valuation at) => 2 * at.Size * at.MeanVolatility * Math.Max(at.Volatility, 1e-6 * at.MeanVolatility);

    public override ConvexSum Compile(Compiler compiler) => new(new Term(new Quadratic(compiler.Scope.Market.Covariance)));

    public override ConvexSum CompileRoot(Compiler compiler) => new(new Term(new Norm(compiler.Scope.Market.Covariance)));
}

/// <summary>σ(x − From): volatility, or tracking error.</summary>
internal sealed record VolatilityAtom(ModelVector? From) : Atom
{
    public override string Name => From is null ? "volatility" : "tracking_error";

    public override Shape Shape => Shape.Convex;

    public override void Check(Scope scope) => Origin.Of(From, scope);

    public override double Evaluate(Valuation at) => at.VolatilityOf(Origin.Distance(From, at));

    public override double[]? Centre(Scope scope) => Origin.Of(From, scope);

    public override double Unit(Valuation at) => at.Size * at.MeanVolatility;

    public override ConvexSum Compile(Compiler compiler) =>
        new(new Term(new Norm(compiler.Scope.Market.Covariance), center: Origin.Of(From, compiler.Scope)));

    public override Atom Rebind(Rebinding rebinding) => From is null ? this : new VolatilityAtom(rebinding.Map(From, VectorRole.Holdings));
}

internal sealed record RiskAtom : Atom
{
    public override string Name => "risk";

    public override Shape Shape => Shape.Convex;

    public override double Evaluate(Valuation at) => at.Risk;

    public override double Unit(Valuation at) => at.Size * Scaling.SlopeSize(at.Measure.ToSum());

    public override ConvexSum Compile(Compiler compiler) => compiler.Risk();
}
