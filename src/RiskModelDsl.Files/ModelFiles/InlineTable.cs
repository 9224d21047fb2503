using System.Globalization;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>A table inside the model file: its <c>columns</c>, and <c>rows</c> that each start with a date or a label.</summary>
internal static class InlineTable
{
    private static readonly string[] Keys = ["columns", "rows"];
    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyy-MM-dd HH:mm:ss.FFFFFFF"];

    public static bool IsOne(Entry entry) => entry.Children.Any(child => Keys.Contains(Entry.Fold(child.Key)));

    public static Table Read(Entry entry) => entry.Blame(() =>
    {
        Section keys = entry.Section(Keys);
        var columns = new Labels("column", keys.Required("columns").Names());
        Entry[] rows = [.. keys.Required("rows").Items];
        (Matrix values, string[] labels) = (new(rows.Length, columns.Count), new string[rows.Length]);
        var dates = new List<DateTime>();
        foreach ((int t, Entry row) in rows.Index())
        {
            Entry[] cells = [.. row.Items];
            labels[t] = cells.Length == 1 + columns.Count
                ? cells[0].Word ?? throw cells[0].Expected("a date or a label")
                : throw row.Error($"Each of 'rows' needs a date or a label, and then a number for each of the {columns.Count} 'columns'.");
            Array.ConvertAll(cells[1..], cell => cell.IsEmpty ? double.NaN : cell.Number()).CopyTo(values.Row(t));
            if (DateTime.TryParseExact(labels[t], DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime date))
            {
                dates.Add(dates.Count == 0 || date > dates[^1]
                    ? date
                    : throw row.Error($"The dates of 'rows' must rise, and {labels[t]} does not."));
            }
        }

        bool isDated = dates.Count == rows.Length;
        return new Table(columns, values, isDated ? [.. dates] : null, isDated ? null : labels)
        {
            Origin = (row, _) => FormattableString.Invariant($"line {rows[row].Line} of {entry.Origin.Name}"),
        };
    });
}
