using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>The <c>mm</c> backend on programs with bounds and linear rows.</summary>
internal static class ConstrainedMajorization
{
    private const int DefaultMaxIterations = 50_000;
    private const int Patience = 2000;
    private const int Rank = 32;

    public static string? Refusal(ConvexProgram program) =>
        Scope.Refusal(program)
        ?? (program.Objective.Terms.FirstOrDefault(term => term.Function is SmoothFunction) is { } smooth
            ? $"it knows no majoriser for {smooth.Function}"
            : null);

    public static Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        Refusal(program) is { } refusal
            ? throw new ArgumentException(refusal, nameof(program))
            : Workspace.Solve(program, settings, new IterationGuard(settings, DefaultMaxIterations, cancellation), Run);

    private static StopReason Run(Workspace work, bool isWarm, double tolerance, IterationGuard guard)
    {
        var majorization = new Majorization(work, new ModelSolver(work, guard), Rank);
        var progress = new Progress(work, tolerance, Patience);
        StopReason? verdict = null;
        for (; verdict is null && guard.TryBeginIteration(); isWarm = true)
        {
            StopReason inner = majorization.Step(progress.Target, isWarm);
            guard.Record(work.Residuals.Largest);
            verdict = progress.Verdict(inner);
        }

        return verdict ?? StopReason.Stalled;
    }
}
