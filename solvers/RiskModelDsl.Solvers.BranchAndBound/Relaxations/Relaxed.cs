using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>The outcome of a node's relaxation.</summary>
/// <param name="Witness">What the proof is offered.</param>
/// <param name="Point">Where the solve ended.</param>
internal sealed record Relaxed(Witness Witness, double[] Point)
{
    /// <summary>The objective, if the point is feasible and optimal for the relaxation; else +∞.</summary>
    public double Value { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the objective seems to fall without limit.</summary>
    public bool IsUnbounded { get; init; }

    /// <summary>From where the active-set method can go on.</summary>
    public WarmStart? WarmStart { get; init; }

    /// <summary>No more than a place to start from.</summary>
    public static Relaxed At(double[] point) => new(new Witness(new Solution(StopReason.Stalled)), point);
}
