using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>One choice of names, sides, switches and whole numbers, which leaves a continuous problem.</summary>
/// <param name="Lower">The least that each weight may be under this choice.</param>
/// <param name="Upper">The most; both are 0 for an asset that is not held.</param>
internal sealed record Support(double[] Lower, double[] Upper)
{
    private OrderedDictionary<SwitchedSum, bool[]> Switches { get; init; } = [];

    private IReadOnlyDictionary<string, double[]>? Variables { get; init; }

    /// <summary>The budgets whose parts can be left out: those over assets, with 0 &lt; q, where names are chosen.</summary>
    public static Budgeting? OptionalBudgets(Problem problem) =>
        problem is { Goal: RatioGoal { Budgeting: { Split.IsOverAssets: true, Q: > 0 } budgeting }, ChoosesNames: true } ? budgeting : null;

    /// <summary>The rules that are not integer, and the convex side of those that have one.</summary>
    public static Mandate ContinuousRules(Mandate mandate) => mandate.With(mandate
        .Select(rule => rule.Limit is { Value: ExactGrossExposure gross } limit
            ? rule with { Limit = new Limit(gross.Convex, double.NegativeInfinity, limit.MaxOf(0)) }
            : rule)
        .Where(rule => !IsInteger(rule)));

    public static bool MixesNamesWithOthers(Rule rule) =>
        rule.Limit.Value.Nodes().Any(IsCountOfNames) && !rule.Limit.Value.AsCombination().Arguments.All(IsCountOfNames);

    /// <summary>The first rule that the weights break, by its own definition.</summary>
    public static Rule? Broken(Mandate mandate, Valuation at, double tolerance) =>
        mandate.FirstOrDefault(rule => !rule.Evaluate(at).Holds(tolerance));

    public bool Holds(int asset) => Lower[asset] != 0 || Upper[asset] != 0;

    /// <summary>The same names, on either side and at any size.</summary>
    public Support Opened() => this with
    {
        Lower = [.. Lower.Select((_, i) => Holds(i) ? double.NegativeInfinity : 0)],
        Upper = [.. Upper.Select((_, i) => Holds(i) ? double.PositiveInfinity : 0)],
    };

    /// <summary>With the switches and the integer variables that a point of the compiled program has.</summary>
    public Support With(Compiled compiled, double[] point) => this with
    {
        Switches = new((compiled.Switchboard?.Switches ?? []).Select(
            sum => KeyValuePair.Create(sum.Key, Array.ConvertAll(sum.Value, index => point[index] > 0.5)))),
        Variables = compiled.VariablesAt(point),
    };

    /// <summary>Solves and certifies the continuous problem. The log stays that of the search for names.</summary>
    public Result Solve(Problem problem, SolveRun run, double[]? start)
    {
        // The choice comes first, so that a bound which it shares with a box of the user's is priced to that box.
        string name = problem.Mandate.LastOrDefault(rule => rule.Constraint is MinPositionConstraint)?.Name
            ?? problem.Mandate.FirstOrDefault(IsInteger)?.Name ?? "cardinality";
        Rule names = problem.Mandate.RuleOf(name, Quantities.EachWeight.Between(Lower, Upper));
        Rule[] rules =
        [
            names,
            .. WholeNumbers(problem.Mandate.Context).Select(limit => names with { Limit = limit }),
            .. Switches.Select(sum => names with { Limit = LimitOf(sum.Key, sum.Value) }).Concat(problem.Mandate)
                .Where(rule => !IsInteger(rule) || IsContinuous(rule.Limit.Value)),
        ];
        var choice = new IntegerChoice([.. Lower.Select((_, i) => Holds(i))], Switches);
        SolveRun apart = IntegerCall.ForContinuous(run.Apart);
        Result result = Pipeline.SolveContinuous(
            problem with { Mandate = problem.Mandate.With(rules), Goal = GoalOn(problem), Choice = choice }, apart, start);
        if (apart.Named is null && result.HasPortfolio)
        {
            run.Log.Note($"{IntegerCall.Backend(run).Name} chose the names, and {apart.Log.Backend} found the weights on them.");
        }

        return result.Status == Status.LimitReached && run.IsOutOfTime ? run.OutOfTime.ToFailure() : result;
    }

    private static bool IsInteger(Rule rule) => rule.Shape == Shape.Integer;

    private static bool IsCountOfNames(Expression node) => node is Count { Assets: not null };

    // Whether it can still change once the choice is made.
    private static bool IsContinuous(Expression node) => node switch
    {
        Count or SmallestPosition => false,
        _ => node.Arguments.Count == 0 ? node.Shape != Shape.Integer : node.Arguments.Any(IsContinuous),
    };

    private static Limit LimitOf(SwitchedSum sum, bool[] switches) => new(
        sum.Vector,
        Array.ConvertAll(switches, isOn => sum.RangeWhile(isOn).Min),
        Array.ConvertAll(switches, isOn => sum.RangeWhile(isOn).Max));

    private IEnumerable<Limit> WholeNumbers(Context context) =>
        from variable in context.Scope.Variables
        where variable.Type != VariableType.Real
        let block = context.BlockOf(variable)
        let values = Array.ConvertAll(Variables?.GetValueOrDefault(variable.Name) ?? block.Idle, value => Math.Round(value) + 0.0)
        select new Limit(block, values, values);

    private Goal GoalOn(Problem problem)
    {
        if (OptionalBudgets(problem) is not { } budgeting)
        {
            return problem.Goal;
        }

        double[] held = [.. budgeting.Budgets.Logarithms.Select((logarithm, asset) => Holds(asset) ? logarithm : double.NegativeInfinity)];
        return RatioGoal.ForBudgets(budgeting with { Budgets = Budgets.FromLogarithms(held) });
    }
}
