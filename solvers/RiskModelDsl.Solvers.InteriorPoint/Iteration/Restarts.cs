using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Follows the path. If it is lost: without dependent rows, as an elastic relaxation, at another size, with patience.</summary>
internal sealed class Restarts(ConvexProgram program, SolveSettings settings, IterationGuard guard)
{
    private const int MostRescalings = 3;

    // Multipliers this many times the objective's slopes leave the certificate too few digits.
    private const double HugeMultiplier = 1e6;

    // A path copes with an optimum within this factor of the size at which it began.
    private const double FarOut = 30;

    // A point outside these sizes has collapsed or diverged, and says nothing of the optimum's size.
    private const double SmallestSize = 1e-12;
    private const double LargestSize = 1e20;

    // A start that violates no row by more than this share of its slopes shows that the program is feasible.
    private const double FeasibilityTolerance = 1e-8;

    public Solution Solve()
    {
        Solution plain = PathFollower.Solve(program, settings, guard, [], Strategy.InOrder);
        return plain.Reason == StopReason.Infeasible && WitnessCheck.ProvesInfeasible(program, plain) ? plain : Rescaled(Relaxed(plain));
    }

    private Solution Relaxed(Solution plain)
    {
        if (plain.HitLimit || plain.Reason is StopReason.Failed || (plain.Reason == StopReason.Converged && !HasHugeMultipliers(plain)))
        {
            return plain;
        }

        if (DependentRows.Freed(program) is { } independent
            && PathFollower.Solve(independent, settings, guard, [], Strategy.InOrder) is { Reason: StopReason.Converged } freed
            && !HasHugeMultipliers(freed))
        {
            return freed;
        }

        foreach (ElasticRelaxation relaxation in ElasticRelaxation.InOrder)
        {
            Reduction elastic = relaxation.Apply(program);
            Solution solution = elastic.Undo(PathFollower.Solve(elastic.Program, elastic.Apply(settings), guard, [], Strategy.InOrder));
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
    private Solution Rescaled(Solution first)
    {
        static bool IsOver(Solution solution) => solution.HitLimit || solution.Reason is StopReason.Converged or StopReason.Failed;
        (Solution latest, double scale) = (first, 1);
        bool IsFar(double size) => size is > SmallestSize and < LargestSize && Math.Max(size / scale, scale / size) > FarOut;
        for (int round = 0; round < MostRescalings && !IsOver(latest); round++)
        {
            double[] sizes = [Vectors.SumOfMagnitudes(latest.Point), round == 0 ? Vectors.SumOfMagnitudes(settings.Start) : 0];
            if (!Array.Exists(sizes, IsFar))
            {
                break;
            }

            latest = PathFollower.Solve(program, settings, guard, [], Strategy.InOrder, scale = Array.Find(sizes, IsFar));
        }

        // The path measures a row's miss as if its slopes were near 1. At such sizes they need not be, and a stall may be the optimum.
        Solution kept = latest.Reason == StopReason.Stalled && !IsFar(Vectors.SumOfMagnitudes(latest.Point)) ? latest : first;
        if (!IsOver(latest) && (scale > 1 || IsFeasible(settings.Start)))
        {
            latest = PathFollower.Solve(program, settings, guard, [], [Strategy.Patient]);
        }

        return IsOver(latest) && latest.HasPoint ? latest : kept with { Iterations = latest.Iterations, Trace = latest.Trace };
    }

    private bool IsFeasible(double[]? point) =>
        point is not null && program.Rows.All(row => row.Violation(point) <= FeasibilityTolerance * row.Body.SlopeSize());

    // Rows that depend on each other can be left with multipliers that cancel, and that magnify the rounding of the point.
    private bool HasHugeMultipliers(Solution solution) =>
        program.Rows.Count > 1
        && Vectors.MaxMagnitude(solution.Multipliers) > HugeMultiplier * Math.Max(program.Objective.SlopeSize(), 1);
}
