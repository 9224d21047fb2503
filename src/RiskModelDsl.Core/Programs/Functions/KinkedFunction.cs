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
}
