using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>A distance of the weights x from a non-negative reference b.</summary>
internal abstract class Divergence(double[] reference) : ScalarExpression
{
    /// <summary>Do not write to it.</summary>
    public double[] Reference => reference;

    public override double[]? Centre => Vectors.Min(reference) > 0 ? reference : null;

    public override double Unit(Valuation at) => at.Size;

    /// <summary>Σ f(x, b) over b > 0.</summary>
    protected double SumOverSupport(Valuation at, Func<double, double, double> part) =>
        at.Weights.Zip(reference, (x, b) => b > 0 ? part(x, b) : 0).Sum();
}

/// <summary>−Σ b log_q(x/b).</summary>
internal sealed class QLogBarrier(double[] reference, double q) : Divergence(reference)
{
    public double Q => q;

    public override double[]? Centre => q == 0 ? null : base.Centre;

    public static double Checked(double q, string what) => q is >= 0 and < double.PositiveInfinity ? q : throw new ModelException(
        FormattableString.Invariant($"A {what} with q = {q} (alpha = {1 - (2 * q)}) ")
        + "is not convex, or not finite: it needs q ≥ 0, which is alpha ≤ 1.");

    public override double Value(Valuation at) =>
        q == 0 ? SumOverSupport(at, (x, b) => b - x) : new PowerBarrier(Budgets.Of(Reference), q).Value(at.Weights);

    // Its slope along x is 1 + (q − 1) × its value.
    public override double Unit(Valuation at) => at.Size + Math.Abs((q - 1) * Value(at));
}

internal sealed class ReverseKl(double[] reference) : Divergence(reference)
{
    public override double Value(Valuation at) => SumOverSupport(at, (x, b) => x == 0 ? 0 : x * Math.Log(x / b));
}

internal sealed class HellingerDistance(double[] reference) : Divergence(reference)
{
    public override Sign Sign => Sign.NonNegative;

    public override double Value(Valuation at) => at.Weights.Zip(Reference, (x, b) => Math.Pow(Math.Sqrt(b) - Math.Sqrt(x), 2)).Sum() / 2;
}

/// <summary>Amari's divergence for α ≠ 1. With q = (1 − α)/2 it is −Σ b log_q(x/b) / q.</summary>
internal sealed class AmariDivergence(double[] reference, double alpha) : Divergence(reference)
{
    public double Q => (1 - alpha) / 2;

    public static double Checked(double alpha) =>
        double.IsFinite(alpha) ? alpha : throw new ModelException("The 'alpha' of an amari divergence must be finite.");

    public override double Value(Valuation at) => Q > 0
        ? new PowerBarrier(Budgets.Of(Reference), Q).Value(at.Weights) / Q
        : 4 / (1 - (alpha * alpha)) * SumOverSupport(at, (x, b) => b * (1 - Math.Pow(x / b, 1 - Q)));

    public override double Unit(Valuation at) => (at.Size / Math.Abs(Q)) + Math.Abs((Q - 1) * Value(at));
}
