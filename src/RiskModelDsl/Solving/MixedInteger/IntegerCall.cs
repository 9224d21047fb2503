using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>Puts an integer program to the run's backend.</summary>
internal static class IntegerCall
{
    private static readonly TimeSpan LongestReserve = TimeSpan.FromSeconds(2);
    private static readonly ConvexProgram Plainest = new(new ConvexSum(Numerics.SparseVector.Unit(0)), [0], [1], []);

    /// <summary>The backend that chooses the names.</summary>
    public static ISolver Backend(SolveRun run) => run.Named ?? Backends.Get(Backends.BranchAndBound);

    /// <summary>Whether the backend takes no continuous programs, as branch_and_bound does not. auto then chooses for those.</summary>
    public static bool OnlyChoosesNames(SolveRun run) => run.Named is null || run.Named.Refusal(Plainest) is not null;

    /// <summary>The run for all but the search itself, which alone has its nodes counted by 'max_iterations'.</summary>
    public static SolveRun Aside(SolveRun run) =>
        OnlyChoosesNames(run) ? run with { Options = run.Options with { MaxIterations = null } } : run;

    public static SolveRun ForContinuous(SolveRun run) => OnlyChoosesNames(run) ? Aside(run) with { Named = null } : run;

    /// <summary>Some of the time is kept back, to solve the continuous model on the names that were found.</summary>
    /// <param name="program">The program.</param>
    /// <param name="size">About what the magnitudes of its continuous variables sum to.</param>
    /// <param name="run">The way to the backend.</param>
    /// <param name="tolerance">The gap that counts as closed.</param>
    /// <param name="start">A point whose integers are a good choice.</param>
    /// <param name="gap">The relative gap at which it may stop sooner.</param>
    /// <param name="watch">Is given the best point and bound so far.</param>
    public static Solution Solve(
        ConvexProgram program,
        double size,
        SolveRun run,
        double tolerance,
        double[]? start = null,
        double gap = 0,
        Action<Solution>? watch = null)
    {
        ISolver backend = Backend(run);
        Reduction scaled = backend.NeedsUnscaledRows
            ? Reduction.None(program)
            : IntegerSizing.Apply(program, size).Then(WholeLots.Apply).Then(Scaling.Apply);
        void Watch(Solution best) => watch(scaled.Undo(best with { Point = best.HasPoint ? best.Point[..program.VariableCount] : [] }));
        backend = new CheckedBackend(backend, gap, watch is null ? null : Watch);
        TimeSpan? reserve = run.TimeLeft / 8 > LongestReserve ? LongestReserve : run.TimeLeft / 8;
        SolveRun hurried = run with { Options = run.Options with { TimeLimit = run.Options.TimeLimit - reserve } };
        return scaled.Undo(hurried.Call(backend, scaled.Program, tolerance, start is null ? null : scaled.MapStart(start)));
    }

    /// <summary>The result of a call that gave no names.</summary>
    public static Result Failure(Solution solution, SolveRun run) => solution.Reason switch
    {
        StopReason.TimeLimit => run.OutOfTime.ToFailure(),
        StopReason.IterationLimit => new Result(
            Status.LimitReached, $"The backend {Backend(run).Name} found no portfolio within its iterations. Raise 'max_iterations'."),
        _ => new Result(Status.Failed, $"The backend {Backend(run).Name} failed: "
            + (solution.Message.Length > 0
                ? $"{solution.Message.TrimEnd('.')}."
                : $"it stopped with no point to check ({solution.Reason}).")),
    };
}
