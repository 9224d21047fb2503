using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
using RiskModelDsl.Results;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Integers;

/// <summary>One choice of names and sides, which leaves a continuous problem.</summary>
/// <param name="Lower">The least that each weight may be under this choice.</param>
/// <param name="Upper">The most; both are 0 for an asset that is not held.</param>
internal sealed record Support(double[] Lower, double[] Upper)
{
    /// <summary>The budgets whose parts can be left out: those over assets, with 0 &lt; q.</summary>
    public static Budgeting? OptionalBudgets(Goal goal) =>
        goal is RatioGoal { Budgeting: { Split.IsOverAssets: true, Q: > 0 } budgeting } ? budgeting : null;

    /// <summary>These names, on either side and at any size.</summary>
    public static Support Open(bool[] held) => new(
        Array.ConvertAll(held, isHeld => isHeld ? double.NegativeInfinity : 0),
        Array.ConvertAll(held, isHeld => isHeld ? double.PositiveInfinity : 0));

    public static Mandate ContinuousRules(Mandate mandate) => mandate.Only(rule => !IsInteger(rule));

    public static bool MixesCountsWithWeights(Rule rule) =>
        IsInteger(rule) && rule.Limit.Value.Terms.Any(term => term.Node is not (Count or SmallestPosition));

    /// <summary>The first rule that the weights break, by its own definition.</summary>
    public static Rule? Broken(Mandate mandate, Valuation at, double tolerance) =>
        mandate.FirstOrDefault(rule => !rule.Evaluate(at).Holds(tolerance));

    public bool Holds(int asset) => Lower[asset] != 0 || Upper[asset] != 0;

    /// <summary>Solves and certifies the continuous problem. The journal stays that of the search for names.</summary>
    public Result Solve(Problem problem, SolveRun run, double[]? start)
    {
        IEnumerable<Rule> rules = problem.Mandate.Where(rule => !IsInteger(rule) || MixesCountsWithWeights(rule)).Select(rule =>
            IsInteger(rule) ? rule with { Limit = new Limit(Counted(rule.Limit.Value), rule.Limit.MinOf(0), rule.Limit.MaxOf(0)) } : rule);

        // The choice comes first, so that a bound which it shares with a box of the user's is priced to that box.
        string name = problem.Mandate.LastOrDefault(rule => rule.Constraint is MinPositionConstraint)?.Name
            ?? problem.Mandate.FirstOrDefault(IsInteger)?.Name ?? "cardinality";
        Rule choice = problem.Mandate.RuleOf(name, Quantities.EachWeight.Between(Lower, Upper));
        SolveRun apart = IntegerCall.ForContinuous(
            run with { Log = new SolveLog(run.Log.Backend), Options = run.Options with { TimeLimit = run.TimeLeft } });
        Result result = Pipeline.SolveContinuous(
            problem with { Mandate = problem.Mandate.With([choice, .. rules]), Goal = GoalOn(problem) }, apart, start);
        if (apart.Named is null && result.HasPortfolio)
        {
            run.Log.Note($"{IntegerCall.Backend(run).Name} chose the names, and {apart.Log.Backend} found the weights on them.");
        }

        return result.Status == Status.LimitReached && run.IsOutOfTime ? run.OutOfTime.ToFailure() : result;
    }

    private static bool IsInteger(Rule rule) => rule.Shape == Shape.Integer;

    private Goal GoalOn(Problem problem)
    {
        if (OptionalBudgets(problem.Goal) is not { } budgeting)
        {
            return problem.Goal is SumGoal sum ? sum with { Expression = Counted(sum.Expression) } : problem.Goal;
        }

        double[] held = [.. budgeting.Budgets.Logarithms.Select((logarithm, asset) => Holds(asset) ? logarithm : double.NegativeInfinity)];
        return RatioGoal.ForBudgets(budgeting with { Budgets = Budgets.FromLogarithms(held) });
    }

    private Expression Counted(Expression number) =>
        number.Shape != Shape.Integer ? number : number.Replaced(node => node is Count count ? Algebra.Number(count.Assets!.Count(Holds)) : node);
}
