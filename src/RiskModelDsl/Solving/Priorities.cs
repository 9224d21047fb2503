using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Solving;

/// <summary>
/// Makes the total violation of each priority least in turn, by a certified solve of its own, and then holds it there as a hard rule.
/// </summary>
internal static class Priorities
{
    /// <summary>
    /// A total may grow by this share of the tolerance. The certified least may itself be too low by rounding, and a total that is
    /// held exactly at its least against a curved rule allows one point, with no finite price. Among piecewise linear rules it gets none:
    /// the face that they leave has finite prices, and is easier to solve on than a thin slab around it.
    /// </summary>
    private const double Room = 0.1;

    /// <summary>A curved rule with this much relative slack has no part in the least, whatever the backend's last digits.</summary>
    private const double ClearSlack = 1e-5;

    /// <summary>Dinkelbach's method for a ratio converges faster than linearly, and takes a handful of these.</summary>
    private const int MostRounds = 30;

    /// <summary>What the priorities come to.</summary>
    /// <param name="Problem">The problem with hard rules in their place.</param>
    /// <param name="IsGlobal">Whether every least is known to be global.</param>
    /// <param name="Sole">The answer, if they leave only one portfolio.</param>
    internal sealed record Settled(Problem Problem, bool IsGlobal, Result? Sole);

    /// <summary>Turns the priorities into hard rules.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="solve">Solves and certifies any problem.</param>
    /// <param name="tolerance">A violation within it is none.</param>
    /// <exception cref="OutcomeException">The hard rules clash, or a solve did not end in a portfolio.</exception>
    public static Settled Settle(Problem problem, Func<Problem, Result> solve, double tolerance)
    {
        bool allOptimal = true;
        Result? last = null;
        Valuation Least(Expression violation)
        {
            Result result = last = solve(problem with { Goal = new SumGoal(violation) });
            allOptimal &= result.Status == Status.Optimal;
            return result.Valuation ?? throw new OutcomeException(result with { IncumbentValuation = null, Bound = null, Gap = null });
        }

        foreach (Rule[] level in problem.Mandate.SoftRules.Where(rule => rule.Constraint.Softness!.Priority is not null)
            .GroupBy(rule => rule.Constraint.Softness!.Priority).OrderBy(level => level.Key).Select(level => level.ToArray()).ToArray())
        {
            Valuation at = Array.Exists(level, rule => rule.Limit.Value is Average)
                ? NearestAverage(level, Least, tolerance)
                : Least(Total(level));
            bool isLinear = problem.Mandate.Concat(level)
                .All(rule => IsPiecewiseLinear(rule.Limit.Value) || rule.Evaluate(at).RelativeViolation < -ClearSlack);
            problem = problem with { Mandate = problem.Mandate.With([.. problem.Mandate, .. Held(level, at, tolerance, isLinear)]) };
            if (SolePortfolio.Of(problem, level, last!) is { } sole)
            {
                return new(problem, allOptimal, sole);
            }
        }

        return new(problem, allOptimal, null);
    }

    private static Expression Total(Rule[] level) => Algebra.Sum([.. level.Select(rule => rule.Limit.Excess)]);

    private static bool IsPiecewiseLinear(Expression value) => value.Nodes().All(node =>
        node is Combination or VariableBlock or Shared or Average or Absolute or PositivePart or Extremum or SumOfExtremes);

    private static IEnumerable<Rule> Held(Rule[] level, Valuation at, double tolerance, bool isLinear)
    {
        Rule Hard(Rule rule, Limit limit) => new(rule.Name, rule.Constraint.Hardened(), limit, RuleKind.Further);

        if (Array.TrueForAll(level, rule => rule.Evaluate(at).Holds(Room * tolerance)))
        {
            return level.Select(rule => Hard(rule, rule.Limit));
        }

        if (level is [{ Limit: { Value.Labels: null } limit } only])
        {
            Residual residual = limit.Evaluate(at);
            double room = isLinear ? 0 : Room * tolerance * residual.Unit;
            return [Hard(only, residual.Value > limit.MaxOf(0)
                ? new Limit(limit.Value, limit.MinOf(0), residual.Value + room)
                : new Limit(limit.Value, residual.Value - room, limit.MaxOf(0)))];
        }

        Expression total = Total(level);
        double most = total.ValueAt(at) + (isLinear ? 0 : Room * tolerance * total.Units(at)[0]);
        string name = FormattableString.Invariant($"priority {level[0].Constraint.Softness!.Priority}");
        return [Hard(level[0], new Limit(total, double.NegativeInfinity, most)) with { Name = name }];
    }

    // An average is a ratio. Where it cannot reach its bound, each round asks how far above its last value it can be brought.
    private static Valuation NearestAverage(Rule[] level, Func<Expression, Valuation> least, double tolerance)
    {
        Expression Multiplied(Limit limit) => limit.Value is not Average average ? limit.Excess : Algebra.Sum(
        [
            limit.HasMin ? new PositivePart(average.Above(limit.MinOf(0)).Times(-1)) : Algebra.Number(0),
            limit.HasMax ? new PositivePart(average.Above(limit.MaxOf(0))) : Algebra.Number(0),
        ]);

        Valuation at = least(Algebra.Sum([.. level.Select(rule => Multiplied(rule.Limit))]));
        if (Array.TrueForAll(level, rule => rule.Evaluate(at).Holds(Room * tolerance)))
        {
            return at;
        }

        Rule rule = Array.Find(level, rule => rule.Limit.Value is Average)!;
        Require.That(
            level.Length == 1,
            $"The rules that share the 'priority' of '{rule.Name}' cannot all be met, and a total of violations with an average in it ",
            $"is not convex. Give '{rule.Name}' a priority of its own.");
        for (int round = 0; round < MostRounds; round++)
        {
            Residual before = rule.Evaluate(at);
            Valuation next = least(((Average)rule.Limit.Value).Above(before.Value).Times(before.Value > before.Bound ? 1 : -1));
            if (!(rule.Evaluate(next).Violation < before.Violation - (Room * tolerance * before.Unit)))
            {
                break;
            }

            at = next;
        }

        return at;
    }
}
