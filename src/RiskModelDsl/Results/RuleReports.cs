using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using static System.FormattableString;

namespace RiskModelDsl.Results;

/// <summary>How some weights stand to each rule, as results give it.</summary>
internal static class RuleReports
{
    /// <param name="rules">The rules, hard and soft.</param>
    /// <param name="at">The weights.</param>
    /// <param name="tolerance">A violation within it is none.</param>
    /// <param name="pricesOf">The price of each element of a rule; null where there are none.</param>
    public static ConstraintReport[] Of(IEnumerable<Rule> rules, Valuation at, double tolerance, Func<Rule, double[]?> pricesOf) =>
        [.. rules.Select(rule => Of(rule, at, tolerance, pricesOf(rule)))];

    /// <summary>A warning for each soft rule that gave way.</summary>
    public static IEnumerable<string> GaveWay(Mandate mandate, Valuation at, double tolerance) =>
        from rule in mandate.SoftRules
        let broken = Broken(rule, at, tolerance)
        let violation = rule.Limit.Violation(at, tolerance)
        where violation > 0
        select Invariant($"The soft rule '{rule.Name}' gave way by {violation:G4}")
            + (broken.Length > 0 ? $" in all, at {Spelling.List(broken, 5)}." : ".");

    /// <summary>The names of the elements that break a rule on a vector.</summary>
    public static string[] Broken(Rule rule, Valuation at, double tolerance) => rule.Limit.Value.Labels is { } labels
        ? [.. labels.Zip(rule.Limit.Elements(at)).Where(each => !each.Second.Holds(tolerance)).Select(each => each.First)]
        : [];

    private static ConstraintReport Of(Rule rule, Valuation at, double tolerance, double[]? prices)
    {
        (rule, prices) = rule.Complement is { } cash ? (rule with { Limit = cash }, prices is [var price] ? [0 - price] : null)
            : (rule, prices);
        (Limit limit, Residual whole) = (rule.Limit, rule.Evaluate(at));
        Residual[] each = limit.Elements(at);
        bool Binds(Residual residual) => residual.IsBinding && residual.Holds(tolerance);
        double? Price(int j) => prices is null ? null : each[j].IsBinding ? prices[j] : 0;

        return new ConstraintReport(rule.Name, whole.Value, Binds(whole), prices is null ? null
            : Enumerable.Range(0, each.Length).Sum(Price))
        {
            Rule = rule.Constraint.ToString(),
            Min = Figure.Of(limit.SharedMin),
            Max = Figure.Of(limit.SharedMax),
            Violation = each.Where(residual => !residual.Holds(tolerance)).Sum(residual => residual.Violation),
            Elements = limit.Value.Labels is not { } labels ? [] : [.. labels.Select((name, j) =>
                new ElementReport(name, each[j].Value, limit.MinOf(j), limit.MaxOf(j), Binds(each[j]), Price(j))
                {
                    Violation = each[j].Holds(tolerance) ? 0 : each[j].Violation,
                })],
        };
    }
}
