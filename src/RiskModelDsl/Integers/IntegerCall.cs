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
    public static Solution Solve(ConvexProgram program, SolveRun run, double tolerance, double[]? start = null)
    {
        ISolver backend = Backend(run);
        Reduction scaled = backend.NeedsUnscaledRows ? Reduction.None(program) : Scaling.Apply(program);
        TimeSpan? reserve = run.TimeLeft / 8 > LongestReserve ? LongestReserve : run.TimeLeft / 8;
        SolveRun hurried = run with { Options = run.Options with { TimeLimit = run.Options.TimeLimit - reserve } };
        return scaled.Undo(hurried.Call(backend, scaled.Program, tolerance, start));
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
