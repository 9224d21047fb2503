using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Solving;

/// <summary>
/// Answers the questions of a conflict search about subsets of the rules, with as little solving as it can. It keeps every proof and every
/// point, either of which may answer a later question, and gives a backend the <see cref="CostlyRows"/> only once they are broken.
/// </summary>
internal sealed class FeasibilityOracle(Problem problem, SolveRun run)
{
    private readonly List<Feasibility> proofs = [];
    private readonly List<Valuation> points = [];
    private readonly List<(Rule[] Rules, Feasibility Found)> tests = [];
    private readonly Dictionary<Rule, Feasibility> moves = new(ReferenceEqualityComparer.Instance);

    // A rule cannot be evaluated at a point that lacks the user's variables, so with those every question is solved whole.
    private readonly Rule[] costly = problem.Scope.Variables.IsEmpty ? CostlyRows.RulesOf(problem) : [];

    private bool? testsByLeastRisk;

    /// <summary>Whether a test is quick even with the costly rule, since that is a cap which <see cref="LeastRisk"/> takes.</summary>
    public bool TestsByLeastRisk => testsByLeastRisk ??=
        costly is [var cap] && LeastRisk.Of(Compiler.Compile(problem with { Goal = Problem.AnyWeights }), cap) is not null;

    public bool IsCostly(Rule rule) => costly.Contains(rule);

    /// <summary>A proof that these rules clash, or else weights that meet them; neither if no backend could tell.</summary>
    public Feasibility Test(IReadOnlyCollection<Rule> rules) =>
        KnownClash(rules) ?? (problem.Scope.Variables.IsEmpty && points.FindLast(at => Meets(at, rules)) is { } point
            ? new Feasibility(null, point)
            : Solve(rules, null));

    /// <summary>The weights that meet all other rules of the problem, and break this one least.</summary>
    public Feasibility Move(Rule rule) =>
        moves.TryGetValue(rule, out Feasibility? known) ? known : moves[rule] = Move(problem.Mandate, rule);

    /// <summary>The weights that meet the other rules of a set, and break this one least.</summary>
    public Feasibility Move(IReadOnlyCollection<Rule> rules, Rule rule) => KnownClash(Without(rules, rule)) ?? Solve(rules, rule);

    public static Rule[] Without(IEnumerable<Rule> rules, Rule rule) => [.. rules.Where(other => !ReferenceEquals(other, rule))];

    private static bool Meets(Valuation at, IEnumerable<Rule> rules) =>
        rules.All(rule => rule.Evaluate(at).Holds(SolverOptions.DefaultTolerance));

    private Feasibility? KnownClash(IEnumerable<Rule> rules)
    {
        var given = new HashSet<Rule>(rules, ReferenceEqualityComparer.Instance);
        return proofs.Where(proof => given.IsSupersetOf(proof.Suspects!)).MinBy(proof => proof.Suspects!.Length);
    }

    private Feasibility Solve(IReadOnlyCollection<Rule> rules, Rule? elastic)
    {
        Rule[] deferred = [.. rules.Where(IsCostly)];
        if (deferred.Length == 0 || deferred.Length == rules.Count || deferred.Contains(elastic))
        {
            return SolveWhole(rules, elastic);
        }

        // A relaxation that clashes, or whose optimum meets what was left out, has answered for the whole.
        Rule[] cheap = [.. rules.Except(deferred)];
        Feasibility relaxed = SolveWhole(cheap, elastic);
        bool hasAnswered = relaxed.Nearest is { } at && (elastic is not null || relaxed.Suspects is null)
            ? Meets(at, deferred)
            : relaxed.Suspects is not null && (elastic is null || Test(Without(cheap, elastic)).Suspects is not null);
        if (hasAnswered)
        {
            return relaxed;
        }

        // The cheap rules can be met, so the least violation of the one costly rule is a phase one too. Of the whole
        // problem it will be asked for anyway.
        bool isOwnMove = elastic is null && relaxed.Nearest is not null && deferred.Length == 1 && rules.Count == problem.Mandate.Count;
        Feasibility? least = isOwnMove ? Move(deferred[0]) : elastic is null && TestsByLeastRisk ? SolveWhole(rules, deferred[0]) : null;
        return least is { Suspects: not null } || (least?.Nearest is { } best && Meets(best, rules)) ? least : SolveWhole(rules, elastic);
    }

    private Feasibility SolveWhole(IReadOnlyCollection<Rule> rules, Rule? elastic)
    {
        if (elastic is null && tests.Find(test => test.Rules.SequenceEqual(rules)).Found is { } known)
        {
            return known;
        }

        Feasibility found = FeasibilityTest.Run(problem with { Mandate = problem.Mandate.With(rules) }, run, elastic);
        tests.AddRange(elastic is null ? [([.. rules], found)] : []);
        proofs.AddRange(found.Suspects is null ? [] : [found]);
        points.AddRange(found.Nearest is null || (elastic is null && found.Suspects is not null) ? [] : [found.Nearest]);
        return found;
    }
}
