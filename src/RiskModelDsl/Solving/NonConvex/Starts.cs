using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>Where the local searches begin.</summary>
internal static class Starts
{
    public const int Usual = 16;
    private const int Seed = 20130701;

    /// <summary>
    /// The answer to the nearest convex problem: the risk budgets that an error is about, or the goal without the non-convex rules.
    /// </summary>
    public static Result? ConvexAnswer(Problem problem, SolveRun run)
    {
        Problem convex = problem with { Mandate = problem.Mandate.Only(rule => rule.Shape == Shape.Convex) };
        if (!convex.IsNonConvex)
        {
            return Pipeline.SolveContinuous(convex, run, null);
        }

        if (BudgetsOf(problem) is not { Split.Funds: null } budgeting)
        {
            return null;
        }

        double[] budgets = budgeting.Budgets.Values;
        Budgets shares = Budgets.Of(Vectors.Scaled(budgets, 1 / Vectors.Sum(budgets)));
        convex = convex with { Goal = RatioGoal.ForBudgets(budgeting with { Budgets = shares }) };
        return Certified(convex.Relaxed, run) ?? (convex.Mandate.HasFurtherRules ? Certified(convex, run) : null);
    }

    /// <summary>Over assets the convex answer is a good start. Over factors it often leads to a poor local optimum.</summary>
    public static int DefaultCount(Problem problem) =>
        BudgetsOf(problem)?.Split.IsOverAssets == true && !problem.Mandate.IsNonConvex ? 1 : Usual;

    /// <summary>The user's start, the convex answer, inverse volatility, then seeded draws without end.</summary>
    public static IEnumerable<double[]> For(Problem problem, double[]? given, double[]? convex)
    {
        foreach (double[] weights in new[] { given, convex }.OfType<double[]>().Where(weights => HasRisk(problem, weights)))
        {
            yield return weights;
        }

        ConvexProgram bounds = Compiler.Compile(problem.Relaxed with { Goal = Problem.AnyWeights }).Program;
        yield return Draw(problem, bounds, null);
        for (var random = new Random(Seed); ;)
        {
            yield return Draw(problem, bounds, random);
        }
    }

    private static bool HasRisk(Problem problem, double[] weights) =>
        Math.Abs(new Valuation(problem.Scope, problem.Risk, weights).Risk) > Riskless.Level(problem.Risk, weights);

    private static Budgeting? BudgetsOf(Problem problem) =>
        (problem.Goal as SumGoal)?.Expression.Terms.Select(term => (term.Node as ShareFunction)?.Budgets)
            .FirstOrDefault(budgets => budgets is not null);

    private static Result? Certified(Problem problem, SolveRun run) =>
        RatioSolve.Try(
            run.Log.Compiled = Compiler.Compile(problem), run, null) is { IsCertified: true, Candidate: PortfolioCandidate candidate }
            ? candidate.ToResult()
            : null;

    // Some draws are spread out and some sit near a corner, because factor shares have local optima in both.
    private static double[] Draw(Problem problem, ConvexProgram bounds, Random? random)
    {
        ReadOnlySpan<double> volatilities = problem.Scope.Market.Covariance.RootDiagonal;
        double least = 0.1 * Vectors.Sum(volatilities) / volatilities.Length;
        double power = random is null ? 0 : 1 + (2 * random.NextDouble());
        double[] weights = new double[volatilities.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            double size = Math.Pow(-Math.Log(1 - (random?.NextDouble() ?? 0)), power) / (Math.Max(volatilities[i], least) + double.Epsilon);
            bool isShort = bounds.Upper[i] <= 0 || (bounds.Lower[i] < 0 && random?.NextDouble() < 0.35);
            weights[i] = isShort ? -size : size;
        }

        // Risk shares do not depend on the scale or on the overall sign, so the draw is brought near the budget.
        double total = Vectors.Sum(weights);
        double gross = Vectors.SumOfMagnitudes(weights);
        bool hasSigns = bounds.Upper.Contains(0);
        double wanted = problem.Mandate.FixedBudget is not (null or 0) and double budget ? budget : 1;
        return Vectors.Scaled(weights, wanted / (hasSigns || Math.Abs(total) < 0.1 * gross ? gross : total));
    }
}
