using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>Finds the named constraints that clash, none of them spare, and how far each would have to move.</summary>
internal static class Infeasibility
{
    /// <summary>Null unless a checked witness proves that the convex rules clash.</summary>
    public static Result? Explain(Problem problem, SolveRun run)
    {
        problem = problem with { Mandate = problem.Mandate.Only(rule => rule.Constraint.Shape == Shape.Convex) };
        if ((!problem.Mandate.HasFurtherRules && !(problem.Mandate.Budget?.Constraint is BoundedQuantity { Max: < 0 }))
            || FeasibilityTest.Run(problem, run).Suspects is not { } suspects)
        {
            return null;
        }

        bool Clashes(IReadOnlyCollection<Rule> rules) => FeasibilityTest.Run(Under(problem, rules), run).Suspects is not null;
        List<Rule> conflict = Minimal(suspects.Length == problem.Mandate.Count || Clashes(suspects) ? suspects : problem.Mandate, Clashes);
        return ToResult(
            [.. conflict.Select(rule => new Clash(rule.Name, Move(problem, rule, run) ?? Move(Under(problem, conflict), rule, run)))]);
    }

    /// <summary>The deletion filter: drops each rule in turn, and keeps it out if the rest still clash.</summary>
    public static List<Rule> Minimal(IEnumerable<Rule> clashing, Func<IReadOnlyCollection<Rule>, bool> clashes)
    {
        List<Rule> conflict = [.. clashing];
        foreach (Rule rule in conflict.ToArray())
        {
            List<Rule> others = [.. conflict.Where(other => other != rule)];
            conflict = others.Count > 0 && clashes(others) ? others : conflict;
        }

        return conflict;
    }

    public static Result ToResult(Clash[] conflict)
    {
        string names = Spelling.List(conflict.Select(clash => $"'{clash.Name}'"));
        string[] moves = [.. conflict
            .Where(clash => clash.Relaxation is not null)
            .Select(clash => Invariant($"'{clash.Name}' by {clash.Relaxation:G4}"))];
        string message = conflict.Length == 1
            ? $"No portfolio meets {names}."
            : $"No portfolio meets {names} together, though without any one of them the rest can be met.";
        return new Result(
            Status.Infeasible, moves.Length == 0 ? message : $"{message} To end this clash, relax {string.Join(", or ", moves.Take(12))}.")
        {
            Conflict = conflict,
        };
    }

    private static Problem Under(Problem problem, IReadOnlyCollection<Rule> rules) =>
        problem with { Mandate = problem.Mandate.Only(rules.Contains) };

    // In the user's units, because the breach is read off the rule itself. Null if no move of this rule alone is enough.
    private static double? Move(Problem problem, Rule rule, SolveRun run) =>
        FeasibilityTest.Run(problem, run, rule).Nearest is { } weights
        && rule.Constraint.Evaluate(new Valuation(problem.Scope, problem.Risk, weights)).Breach
            is > 0 and < double.PositiveInfinity and var breach
            ? breach
            : null;
}
