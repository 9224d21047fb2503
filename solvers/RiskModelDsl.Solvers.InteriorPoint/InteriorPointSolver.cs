using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.InteriorPoint;

namespace RiskModelDsl.Solvers;

/// <summary>
/// A primal-dual interior-point method that takes every convex program without integer variables. An iteration costs O(n³) with a dense
/// covariance, O(nk²) with k factors and O(Tn²) with T scenarios. Variables at a bound come back exactly at it.
/// </summary>
public sealed class InteriorPointSolver : ISolver
{
    private const int DefaultMaxIterations = 5000;

    /// <inheritdoc/>
    public string Name => "interior_point";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program)
    {
        ArgumentNullException.ThrowIfNull(program);
        return program.Integers.Count > 0 ? "it takes no integer variables" : null;
    }

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentNullException.ThrowIfNull(settings);
        var guard = new IterationGuard(settings, DefaultMaxIterations, cancellation);
        var lowering = new Lowering(program);
        return lowering.Reduction.Undo(new PathFollower(new StandardForm(lowering), settings, guard).Solve());
    }
}
