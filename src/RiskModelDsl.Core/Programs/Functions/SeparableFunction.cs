using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>Σ fᵢ(uᵢ), with each fᵢ differentiable inside its domain, and twice so at all but a few points.</summary>
public abstract class SeparableFunction : ConvexFunction
{
    private protected SeparableFunction(int dimension)
        : base(dimension)
    {
    }

    /// <summary>Whether the second derivatives are known to be continuous inside the domain. Those of |u|^1.5 are not.</summary>
    public bool HasContinuousCurvature => !MayHaveCusps;

    /// <summary>Whether a second derivative may leap or be infinite inside the domain. See <see cref="Cusps"/>.</summary>
    internal virtual bool MayHaveCusps => true;

    /// <summary>Writes the second derivatives.</summary>
    public abstract void Curvature(ReadOnlySpan<double> u, Span<double> curvature);

    /// <summary>Whether fᵢ ends at 0, where its derivatives may be infinite. The program then bounds that variable by 0.</summary>
    public abstract bool NeedsPositive(int index);

    internal override ConvexFunction Reflected(double[] signs) => new Reflection(this, signs);

    /// <summary>Whether u is in the domain, or only negligible weights away from it.</summary>
    internal virtual bool IsDefinedNear(ReadOnlySpan<double> u, double negligible) => double.IsFinite(Value(Lifted(u, negligible)));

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
        internal override bool MayHaveCusps => inner.MayHaveCusps;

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
