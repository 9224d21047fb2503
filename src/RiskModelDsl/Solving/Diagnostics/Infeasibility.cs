using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>Finds the named constraints that clash, none of them spare, and how far each would have to move.</summary>
internal static class Infeasibility
{
    /// <summary>The least violation is found on the edge of the other rules, to a backend's accuracy.</summary>
    private const double NearlyMet = 1e-7;
    private const int MostMoves = 12;
    private const int MostElements = 6;

    /// <summary>Null unless a checked witness proves that the convex rules clash.</summary>
    public static Result? Explain(Problem problem, SolveRun run)
    {
        problem = problem with { Mandate = problem.Mandate.Only(rule => rule.Shape == Shape.Convex) };
        if ((!problem.Mandate.HasFurtherRules && !(problem.Mandate.Budget?.Limit.MaxOf(0) < 0))
            || FeasibilityTest.Run(problem, run).Suspects is not { } suspects)
        {
            return null;
        }

        // A proof within a set names a smaller one. Once that is seen to clash, every set that holds it does.
        IReadOnlyCollection<Rule> known = problem.Mandate;
        bool Test(IReadOnlyCollection<Rule> rules) => FeasibilityTest.Run(Under(problem, rules), run).Suspects is not null;
        bool Clashes(IReadOnlyCollection<Rule> rules)
        {
            if (!known.Except(rules).Any())
            {
                return true;
            }

            Rule[]? used = FeasibilityTest.Run(Under(problem, rules), run).Suspects;
            known = used?.Length < rules.Count - 1 && Test(used) ? used : known;
            return used is not null;
        }

        known = suspects.Length == known.Count || UntilStopped(() => Test(suspects), () => Stopped(known)) ? suspects : known;
        List<Rule> conflict = Minimal(known, Clashes);
        Clash Relaxed(Rule rule)
        {
            if (Move(problem, rule, run) is ({ } at, double enough))
            {
                bool meetsRest = problem.Stated.All(other => other == rule || other.Evaluate(at).Holds(NearlyMet));
                return new Clash(rule.Name, enough) { MakesFeasible = meetsRest ? true : null };
            }

            return conflict.Count < problem.Mandate.Count && Move(Under(problem, conflict), rule, run) is (_, double partial)
                ? new Clash(rule.Name, partial) { MakesFeasible = Test([.. problem.Mandate.Except([rule])]) ? false : null }
                : new Clash(rule.Name, null);
        }

        Result Described()
        {
            bool hasVectors = conflict.Exists(rule => rule.Limit.Value.Length > 1);
            Feasibility? proof = hasVectors ? FeasibilityTest.Run(Under(problem, conflict), run) : null;
            return ToResult([.. conflict.Select(rule => Relaxed(rule) with { Elements = proof?.ElementsOf(rule) ?? [] })]);
        }

        return UntilStopped(Described, () => Unmeasured(conflict));
    }

    /// <summary>The deletion filter: drops each rule in turn, and keeps it out if the rest still clash.</summary>
    public static List<Rule> Minimal(IEnumerable<Rule> clashing, Func<IReadOnlyCollection<Rule>, bool> clashes)
    {
        List<Rule> conflict = [.. clashing];
        foreach (Rule rule in conflict.ToArray())
        {
            List<Rule> others = [.. conflict.Where(other => other != rule)];
            conflict = others.Count > 0 && UntilStopped(() => clashes(others), () => Stopped(conflict)) ? others : conflict;
        }

        return conflict;
    }

    public static Result ToResult(Clash[] conflict)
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

        string clashing = conflict.Length == 1
            ? $"No portfolio meets {names}."
            : $"No portfolio meets {names} together, though without any one of them the rest can be met.";
        string offers = Offer(true, "To make the model feasible")
            + Offer(false, "To end only this clash, and leave another")
            + Offer(null, "To end this clash, though others may remain");
        string elements = string.Concat(conflict.Where(clash => clash is { Elements.Count: > 0, Name: not ("long_only" or "signs") })
            .Select(clash => $" Of '{clash.Name}', the clash takes {Spelling.List(clash.Elements, MostElements)}."));
        return new Result(Status.Infeasible, clashing + elements + offers) { Conflict = conflict };
    }

    // The rules are known to clash by now, so a time limit changes only how much is said.
    private static T UntilStopped<T>(Func<T> work, Func<Result> soFar)
    {
        try
        {
            return work();
        }
        catch (OutcomeException stop) when (stop.Result.Status == Status.LimitReached)
        {
            throw new OutcomeException(soFar());
        }
    }

    private static Result Stopped(IReadOnlyCollection<Rule> rules) => Unmeasured(rules) with
    {
        Message = $"No portfolio meets {Spelling.List([.. rules.Select(rule => $"'{rule.Name}'")], MostMoves)} together. "
            + "The 'time_limit' ran out before this set was narrowed down, so it may not be minimal.",
    };

    private static Result Unmeasured(IReadOnlyCollection<Rule> rules)
    {
        Result bare = ToResult([.. rules.Select(rule => new Clash(rule.Name, null))]);
        return bare with { Message = $"{bare.Message} The 'time_limit' ran out before it was found how far each would have to move." };
    }

    private static Problem Under(Problem problem, IReadOnlyCollection<Rule> rules) =>
        problem with { Mandate = problem.Mandate.Only(rules.Contains) };

    // In the user's units, because the violation is read off the rule itself. Null if no move of this rule alone is enough.
    private static (Valuation At, double Violation)? Move(Problem problem, Rule rule, SolveRun run) =>
        FeasibilityTest.Run(problem, run, rule).Nearest is { } at
        && rule.Evaluate(at).Violation is > 0 and < double.PositiveInfinity and var violation
            ? (at, violation)
            : null;
}
