using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>Narrows convex rules that clash to a set with none spare, and finds how far each of those would have to move.</summary>
/// <param name="whole">The problem. Its goal, and its rules that are not convex, play no part.</param>
/// <param name="run">The way to the backend.</param>
internal sealed class ConflictSearch(Problem whole, SolveRun run)
{
    /// <summary>The least violation is found on the edge of the other rules, to a backend's accuracy.</summary>
    private const double NearlyMet = 1e-7;

    /// <summary>Most conflicts have no more rows than this, beside the budget.</summary>
    private const int FewRules = 3;

    /// <summary>From here a test of all the rules costs several of a few.</summary>
    private const int ManyRules = 50;

    private bool isMinimal = true;
    private string[] suspected = [];

    public Problem Whole => whole;

    private Problem Convex => field ??= whole with { Mandate = whole.Mandate.Only(rule => rule.Shape == Shape.Convex) };

    private FeasibilityOracle Oracle => field ??= new(Convex, run);

    private bool CanClash => Convex.Mandate.HasFurtherRules || Convex.Mandate.Budget?.Limit.MaxOf(0) < 0;

    /// <summary>Whether the rules that are quick to test clash. What this solves, <see cref="Run"/> need not.</summary>
    public bool IsPlain() =>
        CanClash && Proof(Convex.Mandate.Only(rule => !Oracle.IsCostly(rule) || Oracle.TestsByLeastRisk)) is not null;

    /// <summary>Takes a hint from a backend that gave up: names of rows, the likeliest to clash first.</summary>
    public void Suspect(string[] names) => suspected = names;

    /// <summary>Null unless a checked witness proves that the rules clash.</summary>
    public Result? Run()
    {
        using LongWork? step = LongWork.Step("finding a conflict");
        if (!CanClash || Proof(Convex.Mandate) is not { } proof)
        {
            return null;
        }

        proof = Infeasibility.UntilStopped(run, () => AmongWeightiest(proof), () => Infeasibility.Stopped(proof.Suspects!, run));
        Rule[] conflict = Infeasibility.Minimal(proof.Suspects!, run, step, ClashWithout);
        return Infeasibility.UntilStopped(run, () => Measured(conflict, step), () => Infeasibility.Unmeasured(conflict, isMinimal, run));
    }

    // Among many rules, a test of the few that are suspected is far cheaper than one of all.
    private Feasibility? Proof(Mandate rules)
    {
        bool IsAlwaysIn(Rule rule) => rule.Kind != RuleKind.Further || rule.Limit.Box is not null;
        ILookup<string, Rule> rows = rules.Where(rule => !IsAlwaysIn(rule)).ToLookup(rule => rule.Name);
        Rule[] likeliest = [.. suspected.SelectMany(name => rows[name]).Take(FewRules)];
        Rule[] guess = [.. rules.Where(rule => IsAlwaysIn(rule) || likeliest.Contains(rule))];
        return rules.Count >= ManyRules && likeliest.Length > 0 && Oracle.Test(guess) is { Suspects: not null } guessed ? guessed
            : Oracle.Test(rules) is { Suspects: not null } proof ? proof
            : null;
    }

    // A proof uses every rule that makes the clash worse, and most of those are spare. The few that weigh most in it often clash alone.
    private Feasibility AmongWeightiest(Feasibility proof)
    {
        Rule[] rows = [.. proof.ByWeight.Where(rule => rule.Kind != RuleKind.Budget)];
        for (int count = FewRules; 2 * count <= rows.Length; count *= 2)
        {
            if (Oracle.Test([.. proof.Suspects!.Except(rows[count..])]) is { Suspects: not null } smaller)
            {
                return smaller;
            }
        }

        return proof;
    }

    private Rule[]? ClashWithout(Rule[] others, Rule dropped)
    {
        // Where the test would be slow, the rule's relaxation is found first. If it has one, its point shows that the rule is needed.
        if (Array.Exists(others, Oracle.IsCostly) ? !Oracle.TestsByLeastRisk : dropped.Limit.Box is not null)
        {
            _ = Oracle.Move(dropped);
        }

        Feasibility found = Oracle.Test(others);
        isMinimal &= found is not (null, null);
        return found.Suspects;
    }

    private Result Measured(Rule[] conflict, LongWork? step)
    {
        Feasibility proof = Oracle.Test(conflict);
        return Infeasibility.ToResult([.. conflict.Select((rule, k) =>
        {
            step?.Tell(Invariant($"measuring rule {k + 1} of {conflict.Length}"));
            return Relaxed(rule, conflict) with { Elements = proof.ElementsOf(rule) };
        })], isMinimal);
    }

    private Clash Relaxed(Rule rule, Rule[] conflict)
    {
        if (Violation(Oracle.Move(rule), rule) is ({ } at, double enough))
        {
            bool meetsRest = whole.Stated.All(other => other == rule || other.Evaluate(at).Holds(NearlyMet));
            return new Clash(rule.Name, enough) { MakesFeasible = meetsRest ? true : null };
        }

        if (conflict.Length == Convex.Mandate.Count || Violation(Oracle.Move(conflict, rule), rule) is not (_, double partial))
        {
            return new Clash(rule.Name, null);
        }

        bool leavesAnother = Oracle.Test(FeasibilityOracle.Without(Convex.Mandate, rule)).Suspects is not null;
        return new Clash(rule.Name, partial) { MakesFeasible = leavesAnother ? false : null };
    }

    // In the user's units, because the violation is read off the rule itself. Null if no move of this rule alone is enough.
    private static (Valuation At, double Violation)? Violation(Feasibility moved, Rule rule) =>
        moved.Nearest is { } at && rule.Evaluate(at).Violation is > 0 and < double.PositiveInfinity and var violation
            ? (at, violation)
            : null;
}
