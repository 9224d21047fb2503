using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>Σ cᵢ|uᵢ| with c ≥ 0. A dual vector w has |wᵢ| ≤ 1 and gives the subgradient cᵢwᵢ.</summary>
public sealed class AbsoluteSum : KinkedFunction
{
    private const double RoundOffOfDual = 1e-10;

    private readonly double[] costs;

    internal AbsoluteSum(double[] costs)
        : base(costs.Length) => this.costs = costs;

    /// <summary>c.</summary>
    public ReadOnlySpan<double> Costs => costs;

    /// <inheritdoc/>
    public override int DualLength => Dimension;

    /// <inheritdoc/>
    public override bool IsPiecewiseLinear => true;

    internal override ReadOnlySpan<double> Spread => costs;

    /// <inheritdoc/>
    public override double Value(ReadOnlySpan<double> u) => Vectors.DotOfMagnitudes(costs, u);

    /// <inheritdoc/>
    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
    {
        for (int i = 0; i < Dimension; i++)
        {
            gradient[i] = u[i] == 0 ? 0 : Math.CopySign(costs[i], u[i]);
        }
    }

    /// <inheritdoc/>
    public override string ToString() => "absolute_sum";

    internal override ConvexFunction Reflected(double[] signs) => this;

    // A dual that misses ±1 by rounding would open a gap as large as the distance from the centre, however small the point is.
    internal override void Repair(Span<double> dual)
    {
        foreach (ref double entry in dual)
        {
            entry = Math.Abs(entry) > 1 - RoundOffOfDual ? Math.Sign(entry) : entry;
        }
    }

    internal override void Subgradient(ReadOnlySpan<double> dual, Span<double> gradient) =>
        System.Numerics.Tensors.TensorPrimitives.Multiply(dual, costs, gradient);
}
