using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Gives a backend that failed other programs with the same optimum, each free of one kind of degeneracy. None needs to be exact,
/// because every point is checked against the program as it was.
/// </summary>
/// <param name="program">The program as it was.</param>
/// <param name="solve">Solves a restatement, and checks its point against that program.</param>
/// <param name="budget">What is left for restatements.</param>
internal sealed class Restatement(ConvexProgram program, Func<Reduction, Attempt> solve, RetryBudget budget)
{
    private Attempt? settled;

    public ConvexProgram Program => program;

    /// <summary>What the backend gave for the program as it was.</summary>
    public Solution Failed { get; private set; } = new(StopReason.Failed);

    public Attempt Solve()
    {
        (Attempt plain, Solution? found) = Run(Reduction.None(program));
        if (plain.Status != Status.Failed || found is null || plain.Witness is not null)
        {
            return plain;
        }

        Failed = found;
        foreach (Action<Restatement> step in RecoveryPolicy.Restatements.TakeWhile(_ => settled is null))
        {
            step(this);
        }

        return settled ?? plain;
    }

    /// <summary>Solves one restatement. The solution is given only if it leaves the matter open, as a hint for the next.</summary>
    public Solution? Try(Reduction restated)
    {
        if (settled is not null || !budget.TrySpend())
        {
            return null;
        }

        (Attempt attempt, Solution? found) = Run(restated);
        settled = attempt.IsCertified || attempt is { IsFinal: true, Status: Status.LimitReached } ? attempt : null;
        return settled is null ? found : null;
    }

    private (Attempt, Solution?) Run(Reduction reduction)
    {
        Solution? found = null;
        Attempt attempt = solve(new Reduction(reduction.Program, reduction.MapStart, solution => found = reduction.MapBack(solution)));
        return (attempt, found);
    }
}
