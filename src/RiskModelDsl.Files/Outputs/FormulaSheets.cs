using RiskModelDsl.Modeling;

namespace RiskModelDsl.Files.Outputs;

/// <summary>What formulas add to a result: the elements of rules, and the values of definitions and variables.</summary>
internal static class FormulaSheets
{
    /// <summary>The most elements that a reader is shown of one vector. Files have them all.</summary>
    private const int MostElements = 12;
    private const int MostNames = 5;

    /// <summary>The elements of every stated rule on a vector.</summary>
    public static Sheet Elements(Result result) => new(
        "elements",
        ["constraint", "name", "value", "binding", "shadow_price", "min", "max", "violation"],
        result.Constraints.Where(constraint => constraint.Name != "long_only").SelectMany(
            constraint => ResultSheets.Elements(constraint).Rows.Select(row => (object?[])[constraint.Name, .. row])));

    public static Sheet Values(string name, IReadOnlyDictionary<string, FormulaValue> values) => new(
        name,
        ["name", "element", "value"],
        values.SelectMany(entry => entry.Value.Elements?.Select(element => new object?[] { entry.Key, element.Key, element.Value })
            ?? [[entry.Key, null, entry.Value.Number]]));

    /// <summary>For a reader: a long vector has its largest elements only.</summary>
    public static Sheet Shortened(string heading, string valueHeading, IReadOnlyDictionary<string, FormulaValue> values)
    {
        static IEnumerable<KeyValuePair<string, double>> Shown(IReadOnlyDictionary<string, double> all) =>
            all.Count <= MostElements ? all : all.OrderByDescending(element => Math.Abs(element.Value)).Take(MostElements);
        return new("values", [heading, valueHeading], values.SelectMany(entry => entry.Value.Elements is { } all
            ? Shown(all).Select(element => new object?[] { $"{entry.Key}[{element.Key}]", Rounded(element.Value) })
            : [[entry.Key, Rounded(entry.Value.Number)]]))
        {
            Note = values.Values.Any(value => value.Elements?.Count > MostElements)
                ? $"A long vector shows its {MostElements} largest."
                : null,
        };
    }

    /// <summary>The elements that give way, or else those that bind; empty for a rule on one number.</summary>
    public static string Where(ConstraintReport constraint) => Names([.. constraint.Elements
        .Where(element => constraint.Violation > 0 ? element.Violation > 0 : element.Binding).Select(element => element.Name)]);

    public static string Names(IReadOnlyList<string> elements) => elements.Count == 0 ? "" : Spelling.List(elements, MostNames);

    /// <summary>The text of each rule that is a comparison of formulas, by the rule's name.</summary>
    public static Dictionary<string, string> Comparisons(Result result) => result.Model?.Mandate.All
        .Where(rule => rule.Constraint is FormulaConstraint).ToDictionary(rule => rule.Name, rule => rule.Constraint.ToString()) ?? [];

    /// <summary>A table whose rows start with a rule's name, with a further column if any rule has something to say in it.</summary>
    public static Sheet WithColumn(this Sheet sheet, string heading, Func<string, string> cell) =>
        sheet.Rows.All(row => cell((string)row[0]!) == "") ? sheet : sheet with
        {
            Columns = [.. sheet.Columns, heading],
            Rows = sheet.Rows.Select(row => (object?[])[.. row, cell((string)row[0]!)]),
        };

    /// <summary>Without the solver's last digits, so that 0 is not shown as 1e-17.</summary>
    public static double Rounded(double value) => Math.Round(value, 12);
}
