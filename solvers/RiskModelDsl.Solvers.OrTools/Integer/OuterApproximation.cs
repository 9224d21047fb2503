using Google.OrTools.ModelBuilder;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// Integer programs, by outer approximation (Duran and Grossmann): SCIP chooses the integers and proves a bound, the continuous solver
/// finds the best point for that choice, and tangents there tighten the next round. Linear and quadratic programs need one round.
/// </summary>
internal sealed class OuterApproximation(ConvexProgram program, SolveContext context)
{
    // SCIP's own tolerances allow no smaller relative gap.
    private const double LeastGap = 1e-6;

    // SCIP writes infinity as 1e20.
    private const double NoBound = 1e19;

    // The one that SCIP is given, so that its own points pass.
    private const double FeasibilityTolerance = 1e-7;

    // SCIP cannot be interrupted. Where the caller may cancel and there is no time limit, it runs in growing slices,
    // so that an abandoned search ends by itself.
    private static readonly TimeSpan FirstSlice = TimeSpan.FromMinutes(1);

    private readonly double relativeGap = 0.3 * Math.Max(context.Settings.Tolerance, LeastGap);
    private readonly List<double[]> visited = [];
    private readonly HashSet<string> tried = [];
    private bool tangentsOnly;
    private Solution? incumbent;
    private double bound = double.NegativeInfinity;

    private double Best => incumbent is null ? double.PositiveInfinity : ValueOf(incumbent);

    public static Solution Solve(ConvexProgram program, SolveContext context) => new OuterApproximation(program, context).Run();

    private Solution Run()
    {
        if (LinearPrograms.FirstPoint(program, context) is not { } first)
        {
            return Finish(context.Guard.HasTime() ? StopReason.Infeasible : StopReason.TimeLimit);
        }

        visited.Add(first);
        if (context.Settings.Start is { } start)
        {
            Try(LinearPrograms.Clamped(program, start));
        }

        Engine engine = Engine.Scip(MasterProgram.Magnified * relativeGap / 3) with
        {
            LongestRun = context.CanBeCancelled && context.Guard.TimeLeft is null ? FirstSlice : null,
        };
        int repeats = 0;
        while (context.Guard.TryBeginIteration())
        {
            (NativeAnswer answer, bool isNew) = Round(engine, incumbent?.Point ?? first);
            if (incumbent is not null && Best - bound <= Math.Max(
                context.Settings.Gap * Math.Abs(Best), relativeGap * MasterProgram.SizeAt(program.Objective, incumbent.Point)))
            {
                return Finish(StopReason.Converged);
            }

            // SCIP now and then gives up on a quadratic row, where it has no trouble with tangents.
            if (answer.Status is SolveStatus.UNKNOWN_STATUS or SolveStatus.ABNORMAL && !tangentsOnly)
            {
                tangentsOnly = true;
                continue;
            }

            bool ranOut = answer.Status is SolveStatus.FEASIBLE or SolveStatus.NOT_SOLVED
                && (engine.LongestRun ?? context.Guard.TimeLeft) is not null;
            repeats = isNew || ranOut ? 0 : repeats + 1;
            engine = ranOut ? engine with { LongestRun = 4 * engine.LongestRun } : engine;
            if (!ranOut && (!answer.HasSolution || repeats > (incumbent is null ? 20 : 1)))
            {
                return Conclude(answer.Status);
            }
        }

        return Finish(StopReason.IterationLimit);
    }

    private (NativeAnswer Answer, bool IsNew) Round(Engine engine, double[] typical)
    {
        var master = new MasterProgram(program, typical, visited, tangentsOnly);
        if (incumbent is not null)
        {
            master.Native.Hint(program.Integers, incumbent.Point);
        }

        NativeAnswer answer = context.Solve(engine, master.Native);
        bound = answer.HasSolution && Math.Abs(answer.Bound) < NoBound ? Math.Max(bound, master.Unscaled(answer.Bound)) : bound;
        bool isNew = answer.HasSolution && Try(LinearPrograms.Clamped(program, answer.Point));
        context.Guard.Record(Best - bound);
        context.Settings.OnProgress?.Invoke(Finish(StopReason.Stalled));
        return (answer, isNew);
    }

    /// <summary>Finds the best point with these integers, unless they have been tried.</summary>
    private bool Try(double[] point)
    {
        visited.Add(point);
        if (!tried.Add(string.Join(',', program.Integers.Select(i => (long)Math.Round(point[i])))))
        {
            return false;
        }

        Solution solution = SequentialPrograms.Solve(FixedIntegers.Of(program, point), context.Inner());
        if (solution.HasPoint)
        {
            visited.Add(solution.Point);
        }

        // With no time left to refine it, SCIP's own point will do if it is feasible.
        Solution candidate = solution.HasPoint && IsFeasible(solution.Point) ? solution : new Solution(solution.Reason) { Point = point };
        incumbent = IsFeasible(candidate.Point) && ValueOf(candidate) < Best ? candidate : incumbent;
        return true;
    }

    private double ValueOf(Solution solution) => FixedIntegers.Of(program, solution.Point).Objective.Value(solution.Point);

    private bool IsFeasible(double[] point) => FixedIntegers.Of(program, point).Rows.All(row =>
    {
        (double value, double allowed) = (row.Body.Value(point), FeasibilityTolerance * Math.Max(1, MasterProgram.SizeAt(row.Body, point)));
        return value >= row.Lower - allowed && value <= row.Upper + allowed;
    });

    private Solution Conclude(SolveStatus status) => status switch
    {
        _ when !context.Guard.HasTime() || incumbent is not null || status == SolveStatus.OPTIMAL => Finish(StopReason.Stalled),
        SolveStatus.INFEASIBLE => Finish(StopReason.Infeasible),
        SolveStatus.UNBOUNDED => Finish(StopReason.Unbounded),
        _ => Finish(StopReason.Failed) with { Message = $"SCIP stopped with the status {status}." },
    };

    private Solution Finish(StopReason reason)
    {
        Solution counted = context.Guard.Finish(reason, [], []);
        return incumbent is null ? counted : incumbent with
        {
            Reason = reason == StopReason.Converged ? reason : counted.Reason,
            Iterations = counted.Iterations,
            Trace = counted.Trace,
            ObjectiveBound = double.IsFinite(bound) ? Math.Min(bound, Best) : null,
        };
    }
}
