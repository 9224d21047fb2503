using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>Σ pᵢ exp(uᵢ), with p > 0.</summary>
internal sealed class ExponentialSum(double[] weights) : SeparableFunction(weights.Length)
{
    public override double Value(ReadOnlySpan<double> u)
    {
        double[] terms = new double[Dimension];
        Gradient(u, terms);
        return Vectors.Sum(terms);
    }

    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
    {
        TensorPrimitives.Exp(u, gradient);
        Vectors.Multiply(gradient, weights, gradient);
    }

    public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature) => Gradient(u, curvature);

    public override bool NeedsPositive(int index) => false;

    public override string ToString() => "exponential_sum";
}
