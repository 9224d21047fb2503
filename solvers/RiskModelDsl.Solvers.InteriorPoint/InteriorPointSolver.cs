using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.InteriorPoint;

namespace RiskModelDsl.Solvers;

/// <summary>
/// A primal-dual interior-point method that takes every convex program without integer variables. An iteration costs O(n³) with a dense
/// covariance, O(nk²) with k factors and O(Tn²) with T scenarios. Variables at a bound come back exactly at it.
/// </summary>
public sealed class InteriorPointSolver : ISolver, IKnowsEveryMeasure
{
    private const int DefaultMaxIterations = 5000;
    private const int MostRounds = 8;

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
        return MeasureRounds.SolveInBlocks((form, limits) => SolveAsGiven(form, limits, cancellation), program, settings, cancellation);
    }

    private static Solution SolveAsGiven(ConvexProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        var guard = new IterationGuard(settings, DefaultMaxIterations, cancellation);
        return OnFewScenarios(program, settings, guard) ?? new Restarts(program, settings, guard).Solve();
    }

    // Whatever goes wrong with a subset of the scenarios, such as a minimum that only the others bound, the whole program decides.
    private static Solution? OnFewScenarios(ConvexProgram program, SolveSettings settings, IterationGuard guard)
    {
        ScenarioSubset[] tails = [.. program.Terms.Select(term => ScenarioSubset.For(term, settings.Start)).OfType<ScenarioSubset>()];
        for (int round = 0; round < MostRounds && tails.Length > 0; round++)
        {
            Solution narrow = PathFollower.Solve(program, settings, guard, tails, Strategy.InOrder.AsSpan(0, 1));
            bool hasConverged = narrow.Reason == StopReason.Converged;
            if (narrow.HitLimit || (hasConverged && tails.All(tail => tail.HoldsTail(narrow.Point))))
            {
                return narrow;
            }

            tails = hasConverged && tails.All(tail => tail.TryGrow(narrow.Point)) ? tails : [];
        }

        return null;
    }
}
