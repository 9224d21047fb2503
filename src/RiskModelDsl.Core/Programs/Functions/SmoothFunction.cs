using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>A twice differentiable function with no structure to exploit.</summary>
public abstract class SmoothFunction : ConvexFunction
{
    // Near the square root of the rounding, which balances it against the error of a forward difference.
    private const double RelativeStep = 1e-7;

    // An entry near 0 takes its step from this share of the mean one.
    private const double LeastShareOfMean = 1e-2;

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
            moved[i] += Math.CopySign(RelativeStep * Math.Max(Math.Abs(u[i]), LeastShareOfMean * typical), u[i]);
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
