using System.Globalization;

namespace RiskModelDsl.Files.Tables;

/// <summary>The columns of a table that count or date its rows beside the label column, and so are no assets.</summary>
internal sealed class SideColumns
{
    private const int LastYear = 2200;

    private readonly Sheet sheet;
    private readonly TableLayout layout;
    private readonly int[] dates;
    private readonly HashSet<int> all;

    public SideColumns(Sheet sheet, TableLayout layout)
    {
        (this.sheet, this.layout) = (sheet, layout);
        int[] others = [.. Enumerable.Range(0, layout.Headings.Count).Where(column => column != layout.LabelColumn)];
        string heading = layout.Headings[layout.LabelColumn];
        dates = Array.FindAll(others, column => column > layout.LabelColumn
            && (layout.HoldsDates(column) || (Words.IsDateHeading(heading) && layout.Headings[column] == heading)));
        int[] before = Array.FindAll(others, column => column < layout.LabelColumn && Words.IsLabelHeading(layout.Headings[column]));
        int[] counters = [.. others.Except(before).Except(dates).Where(CountsRows)];
        all = [.. dates, .. before, .. counters];
        if (counters.Length > 0)
        {
            string names = Spelling.List(counters.Select(column => layout.Headings[column]));
            sheet.Warnings.Add($"Columns of {sheet.Name} that only count the rows or the calendar are left out: {names}.");
        }
    }

    public bool Contains(int column) => all.Contains(column);

    /// <summary>Further columns of dates must agree with the first, or prices might land on the wrong days.</summary>
    public void RequireOneDate(RowReader row)
    {
        foreach (int column in dates)
        {
            if (!row[column].IsEmpty && !row[column].SequenceEqual(row[layout.LabelColumn]))
            {
                throw new ModelException(
                    $"The row on {sheet.Place(row.Line)} has two dates: {Words.Quoted(row.Text(layout.LabelColumn))}, and "
                    + $"{Words.Quoted(row.Text(column))} in column {column + 1}. Keep one column of dates, "
                    + "or give a row for each date and ticker.");
            }
        }
    }

    // DAY and STEP are tickers too, and a price may be called Index, so the values must be small whole numbers or a running count.
    private bool CountsRows(int column)
    {
        string heading = layout.Headings[column];
        bool isCalendar = heading != "" && Words.IsLabelHeading(heading), isIndex = Words.Key(heading) is "INDEX" or "ID";
        if (!isCalendar && !isIndex && column > layout.LabelColumn)
        {
            return false;
        }

        int[] counts = Array.ConvertAll(
            layout.FirstCells(column),
            cell => int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out int count) ? count : -1);
        bool runs = counts.Zip(counts.Skip(1), (a, b) => b - a).Distinct().ToArray() is [1 or -1];
        return counts.Length > 0 && counts.Min() >= 0
            && (isCalendar ? runs || counts.Max() <= LastYear : runs && (isIndex || counts.Min() <= 1));
    }
}
