using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>Names the constraints that clash. Once they are proved to, a stop changes only how much is said.</summary>
internal static class Infeasibility
{
    private const int MostMoves = 12;
    private const int MostElements = 6;

    /// <summary>Null unless a checked witness proves that the convex rules clash.</summary>
    public static Result? Explain(Problem problem, SolveRun run) =>
        (run.Conflicts is { } begun && ReferenceEquals(begun.Whole, problem) ? begun : new ConflictSearch(problem, run)).Run();

    /// <summary>The deletion filter: drops each rule in turn, and keeps it out if the rest still clash.</summary>
    /// <param name="clashing">Rules that are proved to clash.</param>
    /// <param name="run">Says what counts as a stop.</param>
    /// <param name="step">Is told how many are left.</param>
    /// <param name="clashWithout">Given the rest and the rule that is dropped, those of the rest that are proved to clash, or null.</param>
    /// <exception cref="OutcomeException">The search was stopped. The result is infeasible, with the smallest set so far.</exception>
    public static Rule[] Minimal(Rule[] clashing, SolveRun run, LongWork? step, Func<Rule[], Rule, Rule[]?> clashWithout)
    {
        Rule[] conflict = clashing;
        foreach (Rule rule in clashing)
        {
            Rule[] others = FeasibilityOracle.Without(conflict, rule);
            if (others.Length > 0 && others.Length < conflict.Length)
            {
                step?.Tell(Invariant($"at most {conflict.Length} rules"));
                conflict = UntilStopped(run, () => clashWithout(others, rule), () => Stopped(conflict, run)) ?? conflict;
            }
        }

        return conflict;
    }

    public static Result ToResult(Clash[] conflict, bool isMinimal = true)
    {
        // Few would short an asset or change the budget before they move a limit of their own.
        conflict = [.. conflict.OrderBy(clash => clash.Name is "long_only" or "signs" or "budget")];
        string names = Spelling.List(conflict.Select(clash => $"'{clash.Name}'"));
        string Offer(bool? makesFeasible, string purpose)
        {
            string[] moves = [.. conflict
                .Where(clash => clash.Relaxation is not null && clash.MakesFeasible == makesFeasible)
                .Select(clash => Invariant($"'{clash.Name}' by {clash.Relaxation:G4}"))];
            return moves.Length == 0 ? "" : $" {purpose}, relax {string.Join(", or ", moves.Take(MostMoves))}.";
        }

        isMinimal |= conflict.Length == 1;
        string clashing = conflict.Length == 1 ? $"No portfolio meets {names}."
            : isMinimal ? $"No portfolio meets {names} together, though without any one of them the rest can be met."
            : $"No portfolio meets {names} together. It could not be shown that each is needed, so the set may not be minimal.";
        string offers = Offer(true, "To make the model feasible")
            + Offer(false, "To end only this clash, and leave another")
            + Offer(null, "To end this clash, though others may remain");
        string elements = string.Concat(conflict.Where(clash => clash is { Elements.Count: > 0, Name: not ("long_only" or "signs") })
            .Select(clash => $" '{clash.Name}' clashes at {Spelling.List(clash.Elements, MostElements)}."));
        return new Result(Status.Infeasible, clashing + elements + offers) { Conflict = conflict, ConflictIsMinimal = isMinimal };
    }

    public static T UntilStopped<T>(SolveRun run, Func<T> work, Func<Result> soFar)
    {
        try
        {
            return work();
        }
        catch (Exception stop) when (run.IsStop(stop))
        {
            throw new OutcomeException(soFar());
        }
    }

    public static Result Stopped(Rule[] rules, SolveRun run) => Unmeasured(rules, isMinimal: false, run) with
    {
        Message = $"No portfolio meets {Spelling.List([.. rules.Select(rule => $"'{rule.Name}'")], MostMoves)} together. "
            + $"{run.WhyStopped} before this set was narrowed down, so it may not be minimal.",
    };

    public static Result Unmeasured(Rule[] rules, bool isMinimal, SolveRun run)
    {
        Result bare = ToResult([.. rules.Select(rule => new Clash(rule.Name, null))], isMinimal);
        return bare with { Message = $"{bare.Message} {run.WhyStopped} before it was found how far each would have to move." };
    }
}
