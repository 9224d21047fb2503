using System.Numerics.Tensors;
using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>Σ fᵢ(uᵢ), with each fᵢ twice differentiable inside its domain.</summary>
public abstract class SeparableFunction : ConvexFunction
{
    private protected SeparableFunction(int dimension)
        : base(dimension)
    {
    }

    /// <summary>Writes the second derivatives.</summary>
    public abstract void Curvature(ReadOnlySpan<double> u, Span<double> curvature);

    /// <summary>Whether fᵢ ends at 0, where its derivatives may be infinite. The program then bounds that variable by 0.</summary>
    public abstract bool NeedsPositive(int index);

    internal override ConvexFunction Reflected(double[] signs) => new Reflection(this, signs);

    internal override Slope SlopeAt(ReadOnlySpan<double> u, Probe probe, double[]? dual)
    {
        double[] gradient = new double[Dimension];
        double[] curvature = new double[Dimension];
        ReadOnlySpan<double> lifted = Lifted(u, probe.Negligible);
        Gradient(lifted, gradient);
        Curvature(lifted, curvature);
        return new Slope(Value(u), gradient) { Curvature = curvature };
    }

    /// <summary>
    /// The slope at a negligible weight stands for the slope below it, so that a true weight under the smallest double may be 0.
    /// </summary>
    internal ReadOnlySpan<double> Lifted(ReadOnlySpan<double> u, double negligible)
    {
        if (Vectors.Min(u) >= negligible)
        {
            return u;
        }

        double[] lifted = [.. u];
        for (int i = 0; i < lifted.Length; i++)
        {
            lifted[i] = NeedsPositive(i) ? Math.Max(u[i], negligible) : u[i];
        }

        return lifted;
    }

    private sealed class Reflection(SeparableFunction inner, double[] signs) : SeparableFunction(inner.Dimension)
    {
        public override double Value(ReadOnlySpan<double> u) => inner.Value(Vectors.Product(u, signs));

        public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
        {
            inner.Gradient(Vectors.Product(u, signs), gradient);
            TensorPrimitives.Multiply(gradient, signs, gradient);
        }

        public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature) =>
            inner.Curvature(Vectors.Product(u, signs), curvature);

        public override bool NeedsPositive(int index) => signs[index] > 0 && inner.NeedsPositive(index);

        public override string ToString() => inner.ToString();
    }
}
