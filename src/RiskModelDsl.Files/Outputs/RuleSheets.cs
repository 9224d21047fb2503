using System.Text.RegularExpressions;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Files.Outputs;

/// <summary>
/// Rules for people to read: each with its value, its limit, its headroom and its verdict, in the units that it is stated in.
/// </summary>
internal static partial class RuleSheets
{
    /// <summary>A rule on weights with a larger bound than this is in money.</summary>
    private const double LargestFraction = 20;

    /// <summary>How each rule's figures are shown, by its name.</summary>
    public static Dictionary<string, Style> Styles(Result result) =>
        result.Model?.Mandate.All.ToDictionary(rule => rule.Name, rule => IsFraction(rule) ? Style.Percent : Style.General) ?? [];

    /// <summary>The rules, with those that are broken first and then those that bind.</summary>
    public static IEnumerable<ConstraintReport> Ranked(Result result) =>
        result.Constraints.OrderByDescending(rule => rule.Violation > 0).ThenByDescending(rule => rule.Binding);

    public static string Verdict(ConstraintReport rule, Result result) =>
        result.Conflict.Any(clash => clash.Name == rule.Name) ? "broken" : rule.Violation > 0 ? "gave way" : rule.Binding ? "binds" : "met";

    /// <summary>The bounds of the rule, or of its element that has least headroom.</summary>
    public static (double? Min, double? Max) Bounds(ConstraintReport rule) =>
        rule.Elements.MinBy(element => element.Headroom ?? double.PositiveInfinity) is { } nearest ? (nearest.Min, nearest.Max)
            : (rule.Min, rule.Max);

    public static Sheet ForScreen(Result result)
    {
        Dictionary<string, Style> styles = Styles(result);
        object?[] Row(ConstraintReport rule)
        {
            Styled Shown(double? figure) => new(figure is double value ? FormulaSheets.Rounded(value) : null, styles[rule.Name]);
            return [rule.Name, Shown(rule.Value), Shown(Bounds(rule).Min), Shown(Bounds(rule).Max), Shown(rule.Headroom),
                Verdict(rule, result), FormulaSheets.Where(rule)];
        }

        return new("rules", ["rule", "value", "min", "max", "headroom", "verdict", "at"], Ranked(result).Select(Row));
    }

    /// <summary>A table of a file whose rows start with a rule's name, with the style that a workbook gives that rule's figures.</summary>
    public static Sheet InUnits(this Sheet sheet, Result result) => Styles(result) is var styles ? sheet with
    {
        StyleOf = (row, column) =>
            column is "value" or "min" or "max" or "violation" or "headroom" ? styles.GetValueOrDefault((string)row[0]!) : null,
    } : sheet;

    private static bool IsFraction(Rule rule) =>
        !new[] { rule.Limit.SharedMin, rule.Limit.SharedMax }.Any(bound =>
            Math.Abs(bound ?? 0) is > LargestFraction and < double.PositiveInfinity)
        && (IsFraction(rule.Limit.Value) || InPercent().IsMatch(rule.Constraint.ToString()));

    private static bool IsFraction(Expression value) => value switch
    {
        VariableBlock block => block.IsWeights,
        Deviation deviation => !deviation.IsSquared,
        RiskOf or SmallestPosition => true,
        Absolute or PositivePart or SumOfExtremes or Extremum or Shared => value.Arguments.All(IsFraction),
        Combination sum => sum.Parts.All(part => IsFraction(part.Argument))
            && (sum.Parts.Count == 0 || sum.Parts.Any(part => part.Rows.All(row => !row.Values.ContainsAnyExcept(1.0, -1.0)))),
        _ => false,
    };

    // A bound that is written as a percentage, or a word that is a return or a share.
    [GeneratedRegex(@"= *-?[\d.]+ *(%|bp) *$|^-?[\d.]+ *(%|bp) *[<>=]|(^|= )((expected|excess|total)_return|loss|(active_)?risk_share)\b")]
    private static partial Regex InPercent();
}
