using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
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
    private const int MostRescalings = 3;
    private const double HugePrice = 1e6;
    private const double FarOut = 30;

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
        return OnFewScenarios(program, settings, guard)
            ?? Rescaled(program, settings, guard, Tamed(program, settings, guard, Follow(program, settings, guard, [], Strategy.InOrder)));
    }

    private static Solution Follow(
        ConvexProgram program,
        SolveSettings settings,
        IterationGuard guard,
        ScenarioSubset[] subsets,
        ReadOnlySpan<Strategy> strategies,
        double scale = 1)
    {
        var lowering = new Lowering(program, subsets);
        return lowering.Reduction.Undo(new PathFollower(new StandardForm(lowering, scale), settings, guard).Solve(strategies));
    }

    // Whatever goes wrong with a subset of the scenarios, such as a minimum that only the others bound, the whole program decides.
    private static Solution? OnFewScenarios(ConvexProgram program, SolveSettings settings, IterationGuard guard)
    {
        ScenarioSubset[] tails = [.. program.Terms.Select(ScenarioSubset.For).OfType<ScenarioSubset>()];
        for (int round = 0; round < MostRounds && tails.Length > 0; round++)
        {
            Solution narrow = Follow(program, settings, guard, tails, Strategy.InOrder.AsSpan(0, 1));
            bool hasConverged = narrow.Reason == StopReason.Converged;
            if (narrow.HitLimit || (hasConverged && tails.All(tail => tail.HoldsTail(narrow.Point))))
            {
                return narrow;
            }

            tails = hasConverged && tails.All(tail => tail.TryGrow(narrow.Point)) ? tails : [];
        }

        return null;
    }

    private static Solution Tamed(ConvexProgram program, SolveSettings settings, IterationGuard guard, Solution plain)
    {
        if (plain.HitLimit || plain.Reason is StopReason.Failed || (plain.Reason == StopReason.Converged && !HasHugePrices(program, plain)))
        {
            return plain;
        }

        if (DependentRows.Freed(program) is { } independent
            && Follow(independent, settings, guard, [], Strategy.InOrder) is { Reason: StopReason.Converged } freed
            && !HasHugePrices(program, freed))
        {
            return freed;
        }

        foreach (Taming taming in Taming.InOrder)
        {
            Reduction tame = taming.Apply(program);
            Solution solution = tame.Undo(Follow(tame.Program, tame.Apply(settings), guard, [], Strategy.InOrder));
            if (solution.Reason == StopReason.Converged || (solution.HitLimit && plain.Reason != StopReason.Converged))
            {
                return solution;
            }

            plain = plain with { Iterations = solution.Iterations, Trace = solution.Trace };
        }

        return plain;
    }

    // A path that starts far from the optimum's size jams against its bounds on the way. It is started again at the size it reached,
    // or at that of the given start.
    private static Solution Rescaled(ConvexProgram program, SolveSettings settings, IterationGuard guard, Solution first)
    {
        static bool IsOver(Solution solution) => solution.HitLimit || solution.Reason is StopReason.Converged or StopReason.Failed;
        (Solution latest, double scale) = (first, 1);
        bool IsFar(double size) => size is > 1e-12 and < 1e20 && Math.Max(size / scale, scale / size) > FarOut;
        for (int round = 0; round < MostRescalings && !IsOver(latest); round++)
        {
            double[] sizes = [Vectors.SumOfMagnitudes(latest.Point), round == 0 ? Vectors.SumOfMagnitudes(settings.Start) : 0];
            if (!Array.Exists(sizes, IsFar))
            {
                break;
            }

            latest = Follow(program, settings, guard, [], Strategy.InOrder, scale = Array.Find(sizes, IsFar));
        }

        // The path measures a row's miss as if its slopes were near 1. At such sizes they need not be, and a stall may be the optimum.
        Solution kept = latest.Reason == StopReason.Stalled && !IsFar(Vectors.SumOfMagnitudes(latest.Point)) ? latest : first;
        if (!IsOver(latest) && (scale > 1 || IsFeasible(program, settings.Start)))
        {
            latest = Follow(program, settings, guard, [], [Strategy.Patient]);
        }

        return IsOver(latest) && latest.HasPoint ? latest : kept with { Iterations = latest.Iterations, Trace = latest.Trace };
    }

    private static bool IsFeasible(ConvexProgram program, double[]? point) => point is not null && program.Rows.All(row =>
        row.Body.Value(point) is var value && Math.Max(row.Lower - value, value - row.Upper) <= 1e-8 * Scaling.SlopeSize(row.Body));

    // Rows that depend on each other can be left with prices that cancel, and that magnify the rounding of the point.
    private static bool HasHugePrices(ConvexProgram program, Solution solution) =>
        program.Rows.Count > 1
        && Vectors.MaxMagnitude(solution.Multipliers) > HugePrice * Math.Max(Scaling.SlopeSize(program.Objective), 1);
}
