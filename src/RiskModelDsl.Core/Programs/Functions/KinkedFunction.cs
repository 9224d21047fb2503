using RiskModelDsl.Certificates;

namespace RiskModelDsl.Programs;

/// <summary>
/// A homogeneous function with kinks: the largest of the linear functions that a set of dual vectors gives.
/// At a kink a backend says which of them holds, with <see cref="Solution.WithDual"/>.
/// </summary>
public abstract class KinkedFunction : ConvexFunction
{
    private protected KinkedFunction(int dimension)
        : base(dimension)
    {
    }

    /// <inheritdoc/>
    public sealed override bool IsHomogeneous => true;

    /// <summary>The length of a dual vector.</summary>
    public abstract int DualLength { get; }

    /// <summary>Moves a vector into the dual set, so that whatever a backend sent, its linear function lies below f.</summary>
    internal abstract void Repair(Span<double> dual);

    /// <summary>Writes the coefficients of the linear function that a dual vector gives.</summary>
    internal abstract void Subgradient(ReadOnlySpan<double> dual, Span<double> gradient);

    /// <summary>The slope that the backend chose, with how far its linear function falls short of f at u.</summary>
    private protected Slope ChosenSlope(ReadOnlySpan<double> u, double[]? dual, double freedom)
    {
        double[] gradient = new double[Dimension];
        if (dual?.Length == DualLength && Array.TrueForAll(dual, double.IsFinite))
        {
            double[] repaired = [.. dual];
            Repair(repaired);
            Subgradient(repaired, gradient);
        }
        else
        {
            Gradient(u, gradient);
        }

        double value = Value(u);
        return new Slope(value, gradient) { Shortfall = Math.Max(value - Numerics.Vectors.Dot(gradient, u), 0), Freedom = freedom };
    }
}
