using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// A convex function of a vector u. It is a <see cref="Quadratic"/>, a <see cref="SeparableFunction"/>, a <see cref="SmoothFunction"/>
/// or a <see cref="KinkedFunction"/>. A backend should refuse a kind that it does not know.
/// </summary>
public abstract class ConvexFunction
{
    private protected ConvexFunction(int dimension) => Dimension = dimension;

    /// <summary>The length of u.</summary>
    public int Dimension { get; }

    /// <summary>Whether f(su) = s·f(u) for all s > 0, as for a risk measure.</summary>
    public virtual bool IsHomogeneous => false;

    /// <summary>Whether f is the largest of finitely many linear functions. It can then be lowered to linear rows.</summary>
    public virtual bool IsPiecewiseLinear => false;

    /// <summary>The natural size of each entry of the gradient, such as volatilities; empty if nothing cancels in it.</summary>
    internal virtual ReadOnlySpan<double> Spread => [];

    /// <summary>f(u); +∞ or NaN outside the domain.</summary>
    public abstract double Value(ReadOnlySpan<double> u);

    /// <summary>Writes the gradient, or some subgradient at a kink.</summary>
    public abstract void Gradient(ReadOnlySpan<double> u, Span<double> gradient);

    /// <summary>The function's name in a printed program.</summary>
    public abstract override string ToString();

    /// <summary>The size of the slopes where the entries of u sum to 1.</summary>
    internal double SlopeSize()
    {
        if (Spread is { IsEmpty: false } spread)
        {
            double mean = Vectors.Sum(spread) / spread.Length;
            return this is Quadratic ? 2 * mean * mean : mean;
        }

        if (this is PowerBarrier or RelativeEntropy or PowerSum)
        {
            return 1;
        }

        // A user's function has no data to read, so ask it, at two uneven points in case one is its minimum.
        double[] gradient = new double[Dimension];
        double size = 0;
        foreach (double tilt in (ReadOnlySpan<double>)[0.5, -0.3])
        {
            Gradient(
                [.. Enumerable.Range(0, gradient.Length).Select(i => (1 + (i % 2 == 0 ? tilt : -tilt)) / gradient.Length)], gradient);
            size = double.MaxNumber(size, Vectors.SumOfMagnitudes(gradient) / gradient.Length);
        }

        return double.IsFinite(size) && size > 0 ? size : 1;
    }

    /// <summary>The function u ↦ f(signs ∘ u), for signs of ±1.</summary>
    internal abstract ConvexFunction Reflected(double[] signs);
}
