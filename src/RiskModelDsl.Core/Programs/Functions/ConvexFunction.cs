using RiskModelDsl.Certificates;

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

    /// <summary>The natural size of each entry of the gradient, such as volatilities; empty if nothing cancels in it.</summary>
    internal virtual ReadOnlySpan<double> Spread => [];

    /// <summary>f(u); +∞ or NaN outside the domain.</summary>
    public abstract double Value(ReadOnlySpan<double> u);

    /// <summary>Writes the gradient, or some subgradient at a kink.</summary>
    public abstract void Gradient(ReadOnlySpan<double> u, Span<double> gradient);

    /// <summary>The function's name in a printed program.</summary>
    public abstract override string ToString();

    /// <summary>The function u ↦ f(signs ∘ u), for signs of ±1.</summary>
    internal abstract ConvexFunction Reflected(double[] signs);

    /// <summary>What the certificate needs to know at u.</summary>
    /// <param name="u">The argument.</param>
    /// <param name="probe">The point under test.</param>
    /// <param name="dual">The backend's choice of subgradient, if it made one.</param>
    internal virtual Slope SlopeAt(ReadOnlySpan<double> u, Probe probe, double[]? dual)
    {
        double[] gradient = new double[Dimension];
        Gradient(u, gradient);
        return new Slope(Value(u), gradient);
    }
}
