using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// The constraints allow portfolios, but none at which the objective is defined: a logarithm of 0, or no positive denominator.
/// </summary>
internal static class EmptyDomain
{
    /// <summary>A row over many weights may be broken by several times the tolerance of one.</summary>
    private const double TolerancesFromZero = 100;

    // What a polished solution leaves of a 0, in a variable and in a multiplier.
    private const double ZeroTolerance = 1e-10;
    private const double NegligibleMultiplier = 1e-7;

    /// <summary>What stands for a solve that <see cref="IsPlain"/> made needless.</summary>
    public static Attempt Attempt { get; } = new(Status.Failed, null, "The bounds leave no weights at which the model is defined.");

    /// <summary>Whether the bounds alone show it: they cross, or hold at 0 a weight whose barrier is infinite there.</summary>
    public static bool IsPlain(Compiled compiled)
    {
        ReadOnlySpan<double> lower = compiled.Program.Lower, upper = compiled.Program.Upper;
        if (Vectors.AllEqual(upper, double.PositiveInfinity))
        {
            return false;
        }

        for (int i = 0; i < lower.Length; i++)
        {
            if (lower[i] > upper[i]
                || (upper[i] == 0 && compiled.Program.Terms.Append(compiled.Divisor?.Barrier).Any(term => IsInfiniteAtZero(term, i))))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// A rule that holds a budgeted exposure at 0 is met, within the tolerance, by one that is just above it. So an answer with such an
    /// exposure stands only if the rules allow more; this gives the cause if they do not.
    /// </summary>
    public static Result? Behind(PortfolioCandidate candidate, SolveRun run)
    {
        Problem problem = candidate.Compiled.Problem with { Mandate = candidate.Mandate };
        if (!problem.Mandate.HasFurtherRules || problem.Goal.Budgeting is not { Q: >= 1 } budgeting)
        {
            return null;
        }

        double[] exposures = budgeting.Exposures(candidate.Weights);
        double negligible = TolerancesFromZero * run.Tolerance * Vectors.SumOfMagnitudes(exposures);
        return budgeting.BudgetedParts.Any(part => exposures[part] <= negligible) ? Explain(problem, run) : null;
    }

    /// <summary>Null unless a certified program shows that the objective is defined nowhere.</summary>
    public static Result? Explain(Problem problem, SolveRun run)
    {
        Compiled rules = Compiler.Compile(
            problem with { Goal = Problem.AnyWeights, Mandate = problem.Mandate.Only(rule => rule.Shape == Shape.Convex) });
        Labels assets = problem.Scope.Assets;
        if (problem.Goal is RatioGoal { Denominator: LinearDenominator linear })
        {
            return NotPositive(rules, [SparseVector.FromDense(linear.Coefficients)], run, strictly: true) is null ? null
                : new Result(Status.NoSolution, $"No allowed portfolio has a positive {linear.Description}, so there is no best ratio.");
        }

        if (problem.Goal.Budgeting is { } budgeting && problem.Goal is RatioGoal)
        {
            int[] parts = [.. budgeting.BudgetedParts];
            SparseVector[] exposures = Array.ConvertAll(parts, budgeting.ExposureRow);
            int[]? stuck = NotPositive(rules, exposures, run, strictly: budgeting.Q >= 1)
                ?? (budgeting.Q < 1 && NotPositive(rules, [Total(exposures, assets.Count)], run, strictly: true) is not null
                    ? Vectors.Range(parts.Length)
                    : null);
            string remedy = budgeting.Split.Factors is null
                ? "Give it a budget of 0, or relax the constraints."
                : "Set 'signs', give a budget of 0, allow short positions, or use 'fit: closest'.";
            return stuck is null
                ? null
                : new Result(
                    Status.NoSolution,
                    "A risk budget needs a positive exposure, "
                        + $"and no allowed portfolio has one to {Each(stuck.Select(k => budgeting.Split.Names[parts[k]]))}. {remedy}");
        }

        return problem.Goal is SumGoal ? OutsideOfDivergence(problem, rules, run) : null;
    }

    private static Result? OutsideOfDivergence(Problem problem, Compiled rules, SolveRun run)
    {
        ConvexProgram domain = Compiler.Compile(problem with { Mandate = problem.Mandate.With([]) }).Program;
        Labels assets = problem.Scope.Assets;
        int[] logged = [.. Enumerable.Range(0, assets.Count).Where(i => domain.Terms.Any(term => IsInfiniteAtZero(term, i)))];
        int[] floored = [.. Enumerable.Range(0, assets.Count).Where(i => domain.Lower[i] == 0)];
        int[] capped = [.. Enumerable.Range(0, assets.Count).Where(i => domain.Upper[i] == 0)];
        int[] bounded = [.. floored, .. capped];
        SparseVector[] sides = [.. floored.Select(i => SparseVector.Unit(i)), .. capped.Select(i => SparseVector.Unit(i, -1))];
        IEnumerable<int>? stuck = NotPositive(rules, sides, run, strictly: false)?.Select(k => bounded[k])
            ?? NotPositive(rules, [.. logged.Select(i => SparseVector.Unit(i))], run, strictly: true)?.Select(k => logged[k]);
        return stuck is null ? null : new Result(
            Status.NoSolution,
            "The objective is infinite on every allowed portfolio: "
                + $"the constraints keep {Spelling.List(stuck.Distinct().Select(i => assets[i]))} outside the domain of its barrier or "
                + "divergence.");
    }

    private static string Each(IEnumerable<string> names) => names.Count() > 1 ? $"{Spelling.List(names)} at once" : names.Single();

    private static SparseVector Total(SparseVector[] rows, int length)
    {
        double[] total = new double[length];
        Array.ForEach(rows, row => row.AddTo(total, 1));
        return SparseVector.FromDense(total);
    }

    private static bool IsInfiniteAtZero(Term? term, int variable) => term is { Function: PowerBarrier { Q: >= 1 } barrier }
        && variable >= term.Start && variable < term.Start + term.Dimension && barrier.NeedsPositive(variable - term.Start);

    /// <summary>
    /// Maximises the least of the linear functions. If it stays below 0 (or at 0, strictly), returns those that hold it there.
    /// </summary>
    private static int[]? NotPositive(Compiled rules, SparseVector[] functions, SolveRun run, bool strictly)
    {
        if (functions.Length == 0)
        {
            return null;
        }

        var builder = new ProgramBuilder(Sizing.Apply(rules.Program).Program);
        int least = builder.AddVariables(1, double.NegativeInfinity, 1);
        int[] rows = Array.ConvertAll(functions, function =>
            builder.AddRow("objective", function.Plus(least, Vectors.MaxMagnitude(function.Values) is > 0 and var size ? -size : -1), 0));
        ConvexProgram program = builder.Build(new ConvexSum(SparseVector.Unit(least, -1)));
        if (run.Diagnostic.Solve(program) is not { IsCertified: true, Candidate: { } found }
            || found.Solution.Point[least] > (strictly ? ZeroTolerance : -ZeroTolerance))
        {
            return null;
        }

        bool IsPriced(int row) => found.Report.RowMultipliers[row] * builder.Rows[row].Body.Linear.Values[^1] > NegligibleMultiplier;
        return [.. Enumerable.Range(0, rows.Length).Where(k => IsPriced(rows[k]))];
    }
}
