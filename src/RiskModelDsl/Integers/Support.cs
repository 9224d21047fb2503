using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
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
        IsInteger(rule) && rule.Constraint is BoundedQuantity bounded
            && bounded.Quantity.Parts.Any(part => part.Atom is not CardinalityAtom);

    /// <summary>The first rule that the weights break, by its own definition.</summary>
    public static Rule? Broken(Mandate mandate, Valuation at, double tolerance) =>
        mandate.FirstOrDefault(rule => !rule.Constraint.Evaluate(at).Holds(tolerance));

    /// <summary>A continuous result, with a report for each of the problem's own rules. An integer rule has no shadow price.</summary>
    public static Result Reported(Problem problem, Result continuous)
    {
        ConstraintReport Report(Rule rule)
        {
            Standing standing = rule.Constraint.Evaluate(continuous.Valuation!);
            return IsInteger(rule)
                ? new ConstraintReport(rule.Name, standing.Value, standing.IsBinding, null)
                : continuous.Constraints.First(report => report.Name == rule.Name);
        }

        return continuous with { Details = new(() => (continuous.Objective ?? double.NaN, [.. problem.Mandate.Select(Report)])) };
    }

    public bool Holds(int asset) => Lower[asset] != 0 || Upper[asset] != 0;

    /// <summary>Solves and certifies the continuous problem. The journal stays that of the search for names.</summary>
    public Result Solve(Problem problem, SolveRun run, double[]? start)
    {
        IEnumerable<Rule> rules = problem.Mandate.Where(rule => !IsInteger(rule) || MixesCountsWithWeights(rule)).Select(rule =>
            rule.Constraint is BoundedQuantity bounded && IsInteger(rule)
                ? rule with { Constraint = Counted(bounded.Quantity, problem.Scope).Between(bounded.Min, bounded.Max) }
                : rule);

        // The choice comes first, so that a bound which it shares with a box of the user's is priced to that box.
        string name = problem.Mandate.LastOrDefault(rule => rule.Constraint is MinPositionConstraint)?.Name
            ?? problem.Mandate.FirstOrDefault(IsInteger)?.Name ?? "cardinality";
        var choice = new Rule(name, Quantities.EachWeight.Between(Lower, Upper), RuleKind.Further);
        SolveRun apart = IntegerCall.ForContinuous(
            run with { Journal = new Journal(run.Journal.Backend), Options = run.Options with { TimeLimit = run.TimeLeft } });
        Result result = Pipeline.SolveContinuous(
            problem with { Mandate = new Mandate([choice, .. rules]), Goal = GoalOn(problem) }, apart, start);
        if (apart.Named is null && result.HasPortfolio)
        {
            run.Journal.Note($"{IntegerCall.Backend(run).Name} chose the names, and {apart.Journal.Backend} found the weights on them.");
        }

        return result.Status == Status.LimitReached && run.IsOutOfTime ? run.OutOfTime.ToFailure() : result;
    }

    private static bool IsInteger(Rule rule) => rule.Constraint.Shape == Shape.Integer;

    private Goal GoalOn(Problem problem)
    {
        if (OptionalBudgets(problem.Goal) is not { } budgeting)
        {
            return problem.Goal is SumGoal sum ? sum with { Quantity = Counted(sum.Quantity, problem.Scope) } : problem.Goal;
        }

        double[] held = [.. budgeting.Budgets.Logarithms.Select((logarithm, asset) => Holds(asset) ? logarithm : double.NegativeInfinity)];
        return RatioGoal.ForBudgets(budgeting with { Budgets = Budgets.FromLogarithms(held) });
    }

    private Quantity Counted(Quantity quantity, Scope scope) => !quantity.Has(Shape.Integer) ? quantity : quantity.Constant + Quantity.Sum(
        quantity.Parts.Select(part => part.Weight * Counted(part.Atom, scope)));

    private Quantity Counted(Atom atom, Scope scope) =>
        atom is CardinalityAtom count ? Quantity.Of(count.Members(scope).Count(Holds)) : new Quantity(atom);
}
