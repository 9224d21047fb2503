using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

/// <summary>A distance of the weights from a non-negative reference b. Its domain becomes bounds of the program.</summary>
internal abstract record DivergenceAtom(ModelVector From) : Atom
{
    public override string Name => "divergence";

    public sealed override Shape Shape => Shape.Convex;

    public override void Check(Scope scope) => Reference(scope);

    public override double[]? Centre(Scope scope) => Reference(scope) is var reference && Vectors.Min(reference) > 0 ? reference : null;

    public sealed override Atom Rebind(Rebinding rebinding) => this with { From = rebinding.Map(From, VectorRole.Budgets) };

    protected static ConvexSum Barrier(Compiler compiler, double[] reference, double q)
    {
        // At q = 0 the logarithm has straightened out to t − 1.
        if (q == 0)
        {
            return new ConvexSum(SparseVector.FromDense([.. reference.Select(b => b > 0 ? -1.0 : 0)]), constant: Vectors.Sum(reference));
        }

        compiler.RestrictDomain(i => (reference[i] > 0 ? 0 : double.NegativeInfinity, double.PositiveInfinity));
        return new ConvexSum(new Term(new PowerBarrier(Budgets.Of(reference), q)));
    }

    /// <summary>Where the divergence grows without bound as b falls to 0, an asset with b = 0 cannot be held.</summary>
    protected static void KeepToSupport(Compiler compiler, double[] reference) =>
        compiler.RestrictDomain(i => (0, reference[i] > 0 ? double.PositiveInfinity : 0));

    protected virtual double[] Reference(Scope scope)
    {
        // No divergence is measured from nothing, so until something is held it has its default reference.
        double[] reference = (From == ModelVector.Current ? ModelVector.Equal : From).ResolveNonNegative(scope.Assets, "from");
        return Vectors.Sum(reference) > 0 ? reference : throw new ModelException("The reference 'from' of a divergence is all 0.");
    }

    /// <summary>Σ f(x, b) over b > 0.</summary>
    protected double SumOverSupport(Valuation at, Func<double, double, double> part) =>
        at.Weights.Zip(Reference(at.Scope), (x, b) => b > 0 ? part(x, b) : 0).Sum();
}

/// <summary>−Σ b log_q(x/b). As a barrier its budgets are rescaled to sum to 1; as a divergence its reference is taken as it is.</summary>
internal sealed record BarrierAtom(ModelVector From, double Q, bool IsDivergence) : DivergenceAtom(From)
{
    public double Q { get; } = Q is >= 0 and < double.PositiveInfinity ? Q : throw new ModelException(
        FormattableString.Invariant($"A {(IsDivergence ? "q divergence" : "barrier")} with q = {Q} (alpha = {1 - (2 * Q)}) ")
        + "is not convex, or not finite: it needs q ≥ 0, which is alpha ≤ 1.");

    public override string Name => IsDivergence ? base.Name : "barrier";

    public override double Evaluate(Valuation at) =>
        Q == 0 ? SumOverSupport(at, (x, b) => b - x) : new PowerBarrier(Budgets.Of(Reference(at.Scope)), Q).Value(at.Weights);

    public override double[]? Centre(Scope scope) => Q == 0 ? null : base.Centre(scope);

    // Its slope along x is 1 + (q − 1) × its value.
    public override double Unit(Valuation at) => at.Size + Math.Abs((Q - 1) * Evaluate(at));

    public override ConvexSum Compile(Compiler compiler) => Barrier(compiler, Reference(compiler.Scope), Q);

    protected override double[] Reference(Scope scope) => IsDivergence ? base.Reference(scope) : Require.Shares(From, scope.Assets);
}

internal sealed record ReverseKlAtom(ModelVector From) : DivergenceAtom(From)
{
    public override double Evaluate(Valuation at) => SumOverSupport(at, (x, b) => x == 0 ? 0 : x * Math.Log(x / b));

    public override ConvexSum Compile(Compiler compiler)
    {
        double[] reference = Reference(compiler.Scope);
        KeepToSupport(compiler, reference);
        return new ConvexSum(new Term(new RelativeEntropy(reference)));
    }
}

internal sealed record HellingerAtom(ModelVector From) : DivergenceAtom(From)
{
    public override double Evaluate(Valuation at) =>
        at.Weights.Zip(Reference(at.Scope), (x, b) => Math.Pow(Math.Sqrt(b) - Math.Sqrt(x), 2)).Sum() / 2;

    // The barrier at q = ½ is 2Σb − 2Σ√(bx), so twice the divergence is that barrier + Σx − Σb.
    public override ConvexSum Compile(Compiler compiler)
    {
        double[] reference = Reference(compiler.Scope);
        compiler.RestrictDomain(_ => (0, double.PositiveInfinity));
        var surplus = new ConvexSum(SparseVector.Filled(reference.Length, 1), constant: -Vectors.Sum(reference));
        return Barrier(compiler, reference, 0.5).Plus(surplus).Times(0.5);
    }
}

/// <summary>Amari's divergence for α ≠ 1. With q = (1 − α)/2 it is −Σ b log_q(x/b) / q.</summary>
internal sealed record AmariAtom(ModelVector From, double Alpha) : DivergenceAtom(From)
{
    public double Alpha { get; } = double.IsFinite(Alpha)
        ? Alpha
        : throw new ModelException("The 'alpha' of an amari divergence must be finite.");

    private double Q => (1 - Alpha) / 2;

    public override double Evaluate(Valuation at) => Q > 0
        ? new PowerBarrier(Budgets.Of(Reference(at.Scope)), Q).Value(at.Weights) / Q
        : 4 / (1 - (Alpha * Alpha)) * SumOverSupport(at, (x, b) => b * (1 - Math.Pow(x / b, 1 - Q)));

    public override double Unit(Valuation at) => (at.Size / Math.Abs(Q)) + Math.Abs((Q - 1) * Evaluate(at));

    public override ConvexSum Compile(Compiler compiler)
    {
        double[] reference = Reference(compiler.Scope);
        if (Q > 0)
        {
            return Barrier(compiler, reference, Q).Times(1 / Q);
        }

        KeepToSupport(compiler, reference);
        return new ConvexSum(SparseVector.Empty, [new Term(new PowerSum(reference, 1 - Q))], -Vectors.Sum(reference))
            .Times(1 / (Q * (Q - 1)));
    }
}
