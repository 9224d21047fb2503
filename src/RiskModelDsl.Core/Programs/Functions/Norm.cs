using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// √(uᵀΣu), which has a kink where it is 0. With Σ = UᵀU + D as <see cref="SymmetricOperator.AsFactors"/> gives it, and G = [U; √D]
/// (just U where D is 0), a dual vector w has ‖w‖ ≤ 1 and gives the subgradient Gᵀw.
/// </summary>
public sealed class Norm : KinkedFunction
{
    // Below this share of the undiversified norm, the square root would magnify the rounding of uᵀΣu, and ‖Gu‖ is taken instead.
    private const double NearKink = 1e-4;

    internal Norm(SymmetricOperator matrix)
        : base(matrix.Dimension) => Operator = matrix;

    /// <summary>Σ.</summary>
    public SymmetricOperator Operator { get; }

    /// <inheritdoc/>
    public override int DualLength => Operator.AsFactors().RootLength;

    internal override ReadOnlySpan<double> Spread => Operator.RootDiagonal;

    /// <inheritdoc/>
    public override double Value(ReadOnlySpan<double> u) => Evaluate(u, Operator.Apply(u), new double[Dimension]);

    /// <inheritdoc/>
    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient) => Evaluate(u, Operator.Apply(u), gradient);

    /// <inheritdoc/>
    public override string ToString() => $"norm[{Quadratic.Describe(Operator)}]";

    internal override ConvexFunction Reflected(double[] signs) => new Norm(Quadratic.Reflect(Operator, signs));

    internal override void Repair(Span<double> dual) => Vectors.Scale(dual, 1 / Math.Max(1, Math.Sqrt(Vectors.Dot(dual, dual))));

    internal override void Subgradient(ReadOnlySpan<double> dual, Span<double> gradient) =>
        Operator.AsFactors().ApplyRootTransposed(dual, gradient);

    /// <summary>The norm and its gradient (0 at the kink), given Σu.</summary>
    internal double Evaluate(ReadOnlySpan<double> u, ReadOnlySpan<double> product, Span<double> gradient)
    {
        double value = Math.Sqrt(Vectors.Dot(u, product));
        if (value > NearKink * Vectors.DotOfMagnitudes(Spread, u))
        {
            Vectors.Scale(product, 1 / value, gradient);
            return value;
        }

        double[] image = new double[DualLength];
        Operator.AsFactors().ApplyRoot(u, image);
        value = Math.Sqrt(Vectors.Dot(image, image));
        Vectors.Scale(image, value > 0 ? 1 / value : 0);
        Subgradient(image, gradient);
        return value;
    }
}
