using RiskModelDsl.Programs;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Integers;

/// <summary>Puts an integer program to the run's backend.</summary>
internal static class IntegerCall
{
    private static readonly TimeSpan LongestReserve = TimeSpan.FromSeconds(2);

    /// <summary>The backend that chooses the names.</summary>
    public static ISolver Backend(SolveRun run) => run.Named ?? Backends.Get(Backends.OrTools);

    /// <summary>Some of the time is kept back, to solve the continuous model on the names that were found.</summary>
    /// <param name="program">The program.</param>
    /// <param name="size">About what the magnitudes of its continuous variables sum to.</param>
    /// <param name="run">The way to the backend.</param>
    /// <param name="tolerance">The gap that counts as closed.</param>
    /// <param name="start">A point whose integers are a good choice.</param>
    /// <param name="watch">Is given the best point and bound so far.</param>
    public static Solution Solve(
        ConvexProgram program, double size, SolveRun run, double tolerance, double[]? start = null, Action<Solution>? watch = null)
    {
        ISolver backend = Backend(run);
        Reduction scaled = backend.NeedsUnscaledRows ? Reduction.None(program) : IntegerSizing.Apply(program, size).Then(Scaling.Apply);
        backend = watch is null ? backend : new Watched(backend, solution => watch(scaled.Undo(solution)));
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

    private sealed class Watched(ISolver backend, Action<Solution> watch) : ISolver
    {
        public string Name => backend.Name;

        public string? Refusal(ConvexProgram program) => backend.Refusal(program);

        public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
            backend.Solve(program, settings with { OnProgress = watch }, cancellation);
    }
}
