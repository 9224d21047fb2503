using System.Numerics.Tensors;
using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>A twice differentiable function with no structure to exploit.</summary>
public abstract class SmoothFunction : ConvexFunction
{
    private const double AtKink = 1e-7;

    // A backend chooses where gradients are taken, so their magnitudes count for at most this many times the function's usual slope.
    private const double MostSteepness = 100;

    private protected SmoothFunction(int dimension)
        : base(dimension)
    {
    }

    /// <summary>Writes the Hessian, row after row. Unless the function knows it, it comes from differences of the gradient.</summary>
    public virtual void Hessian(ReadOnlySpan<double> u, Span<double> hessian)
    {
        int n = Dimension;
        double[] moved = [.. u];
        double[] here = new double[n];
        Gradient(u, here);
        double typical = Vectors.SumOfMagnitudes(u) is > 0 and var total ? total / n : 1;
        for (int i = 0; i < n; i++)
        {
            // Away from 0, where a domain is most likely to end.
            moved[i] += Math.CopySign(1e-7 * Math.Max(Math.Abs(u[i]), 1e-2 * typical), u[i]);
            Span<double> row = hessian.Slice(i * n, n);
            Gradient(moved, row);
            TensorPrimitives.Subtract(row, here, row);
            Vectors.Scale(row, 1 / (moved[i] - u[i]));
            moved[i] = u[i];
            for (int j = 0; j < i; j++)
            {
                row[j] = hessian[(j * n) + i] = 0.5 * (row[j] + hessian[(j * n) + i]);
            }
        }
    }

    internal override ConvexFunction Reflected(double[] signs) => new Reflection(this, signs);

    /// <summary>
    /// A homogeneous function has a kink where it is 0. Its dual there is a run of points v, and the subgradient is the mean of ∇f(v),
    /// weighted by Σ|v|. Whatever the points are, that linear function lies below f.
    /// </summary>
    internal override Slope SlopeAt(ReadOnlySpan<double> u, Probe probe, double[]? dual)
    {
        if (!IsHomogeneous || dual is not { Length: > 0 } || dual.Length % Dimension != 0)
        {
            return base.SlopeAt(u, probe, dual);
        }

        (double[] mean, double[] magnitudes, double[] gradient) = (new double[Dimension], new double[Dimension], new double[Dimension]);
        double total = Vectors.SumOfMagnitudes(dual);
        foreach (double[] point in dual.Chunk(Dimension))
        {
            double length = Vectors.SumOfMagnitudes(point);
            Gradient(Vectors.Scaled(point, 1 / length), gradient);
            Vectors.AddScaled(mean, length / total, gradient);
            Vectors.AddMagnitudes(magnitudes, length / total, gradient);
        }

        TensorPrimitives.Min(magnitudes, MostSteepness * Scaling.SlopeSize(new ConvexSum(new Term(this))), magnitudes);
        double value = Value(u);
        return Math.Abs(value) <= AtKink * Math.Max(probe.Size, 1) * Vectors.Sum(magnitudes) / Dimension
            ? new Slope(value, mean) { Shortfall = Math.Max(value - Vectors.Dot(mean, u), 0), Magnitudes = magnitudes }
            : base.SlopeAt(u, probe, dual);
    }

    private sealed class Reflection(SmoothFunction inner, double[] signs) : SmoothFunction(inner.Dimension)
    {
        public override bool IsHomogeneous => inner.IsHomogeneous;

        public override double Value(ReadOnlySpan<double> u) => inner.Value(Vectors.Product(u, signs));

        public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
        {
            inner.Gradient(Vectors.Product(u, signs), gradient);
            TensorPrimitives.Multiply(gradient, signs, gradient);
        }

        public override void Hessian(ReadOnlySpan<double> u, Span<double> hessian)
        {
            inner.Hessian(Vectors.Product(u, signs), hessian);
            for (int k = 0; k < Dimension * Dimension; k++)
            {
                hessian[k] *= signs[k / Dimension] * signs[k % Dimension];
            }
        }

        public override string ToString() => inner.ToString();
    }
}
