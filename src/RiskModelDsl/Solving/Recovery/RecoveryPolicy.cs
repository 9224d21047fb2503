using RiskModelDsl.Compilation;

namespace RiskModelDsl.Solving;

/// <summary>
/// What is tried when a convex problem fails with no cause. Each list is tried in order until a step settles the matter.
/// Restating every program that fails would slow down each refusal, since an infeasible program fails too.
/// </summary>
internal static class RecoveryPolicy
{
    /// <summary>What one retry may spend on restatements. It is counted in solves, so that no status depends on the clock.</summary>
    public const int MostSolves = 200;

    // A user's function may be infinite at the very end of its domain. A margin within the tolerance keeps it finite, and still certifies.
    private const double DomainMarginInTolerances = 0.3;

    /// <summary>For each program that fails in a retry.</summary>
    public static IReadOnlyList<Action<Restatement>> Restatements { get; } =
    [
        FixedZeros.Try,
        MeasureCuts.Try,
        WideBox.Try,
        RowPenalty.Try,
    ];

    /// <summary>For the problem as a whole. A step gives null or a failure if it settles nothing.</summary>
    private static IReadOnlyList<Func<Problem, SolveRun, double[]?, Result?>> Steps { get; } =
    [
        RetryFromFeasiblePoint,
        (problem, run, _) => UnattainedInfimum.Explain(problem, run),
    ];

    public static Result Solve(Problem problem, SolveRun run, double[]? start)
    {
        Result result = Pipeline.SolveContinuous(problem, run, start);
        for (int k = 0; k < Steps.Count && result.Status == Status.Failed && !problem.IsNonConvex; k++)
        {
            result = Steps[k](problem with { DomainMargin = DomainMarginInTolerances * run.Tolerance }, run, start) ?? result;
        }

        return result;
    }

    private static Result RetryFromFeasiblePoint(Problem problem, SolveRun run, double[]? start) =>
        Pipeline.SolveContinuous(problem, run.Retry, start ?? FeasibilityTest.Run(problem, run).Nearest?.Weights);
}
