using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Files.Tables;

/// <summary>Reads a table with a row for each date and a column for each asset.</summary>
internal sealed class WideTable
{
    private readonly Sheet sheet;
    private readonly TableLayout layout;
    private readonly TableBody body;
    private readonly Headings headings;
    private readonly bool hasLabels;
    private readonly SideColumns side;
    private readonly int[] columns;
    private readonly int[] unnamed;
    private readonly int leastCells;
    private readonly bool isOneQuote;
    private readonly NumberReader numbers;

    // For each column, the first row whose cell is no number; −1 if there is none.
    private readonly int[] firstWord;

    public WideTable(Sheet sheet, TableLayout layout, TableBody body)
    {
        (this.sheet, this.layout, this.body, headings) = (sheet, layout, body, layout.Headings);
        Limits.RequirePeriods(sheet, body.Rows.Count);
        hasLabels = Periods.AreLabels(layout, body);
        side = new SideColumns(sheet, layout);
        columns = Array.FindAll(Vectors.Range(headings.Count), IsValueColumn);
        leastCells = columns.Length == 0 ? 0 : columns[^1] + 1;
        if (QuoteFields.OfOneTicker(sheet, Array.ConvertAll(columns, column => headings[column])) is { } field)
        {
            (columns, isOneQuote) = ([columns[field]], true);
        }

        unnamed = Array.FindAll(
            Vectors.Range(headings.Count), column => column > layout.LabelColumn && headings[column] == "" && !side.Contains(column));
        Limits.RequireCells(sheet, body.Rows.Count, headings.Count);
        numbers = new NumberReader(sheet, body.Rows, columns, headings.WithUnit) { IsHistory = true };
        firstWord = new int[columns.Length];
        Array.Fill(firstWord, -1);
    }

    public Table Read()
    {
        Labels names = Names();
        (Periods? periods, int[] targets) = Arrange();
        var values = new Matrix(targets.Length, columns.Length);
        int[] lines = new int[targets.Length], widths = new int[targets.Length];
        RowReader reader = sheet.Reader();
        for (int row = 0; row < targets.Length; row++)
        {
            ReadRow(reader.At(body.Rows[row]), row, values.Row(targets[row]));
            (lines[targets[row]], widths[row]) = (reader.Line, reader.Count);
        }

        JudgeShortRows(widths);
        int[] kept = WithoutWordColumns(values);
        string[]? labels = periods is null ? [.. Labels.Numbered("row", "", targets.Length)] : periods.Labels;
        string file = sheet.Name;
        return new(
            kept.Length == columns.Length ? names : new("column", kept.Select(k => names[k])),
            kept.Length == columns.Length ? values : Submatrix.OfColumns(values, kept),
            periods?.Dates,
            labels)
        {
            Origin = (row, _) => $"line {lines[row]} of {file}",
            Warnings = sheet.Warnings.AsReadOnly(),
            HasNames = headings.Line is not null,
        };
    }

    private bool IsValueColumn(int column) => column == layout.LabelColumn
        ? !hasLabels
        : headings[column] != "" && headings.IsChosen(column) && !side.Contains(column);

    private Labels Names()
    {
        string[] names = headings.Line is null ? [.. Labels.Numbered("column", "A", columns.Length)]
            : isOneQuote || (columns is [var only] && QuoteFields.IsTerminalField(headings[only])) ? [Ticker()]
            : Array.ConvertAll(columns, column => headings[column]);
        var seen = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        for (int k = 0; k < names.Length; k++)
        {
            if (!seen.TryAdd(names[k], columns[k]))
            {
                throw new ModelException(
                    $"The column {Words.Quoted(names[k])} is repeated on {sheet.Place(headings.Line!.Value)}: "
                    + $"it is listed twice, as columns {seen[names[k]] + 1} and {columns[k] + 1}. Remove one, or rename it.");
            }
        }

        if (QuoteFields.AreListedIn(names))
        {
            sheet.Warnings.Add(
                $"The columns of {sheet.Name} ({Spelling.List(names)}) look like the fields of one quote, but each is taken as an asset.");
        }

        return names.Length > 0
            ? new("column", names)
            : throw new ModelException($"{sheet.Name} has no column of values beside its dates or labels.");
    }

    // A terminal writes the ticker alone just above its fields, or after a word such as Security.
    private string Ticker()
    {
        bool isExport = QuoteFields.IsTerminalField(headings[columns[0]]);
        foreach (RowSketch row in layout.Above.Where(row => isExport && row.Start.Line < headings.Line))
        {
            switch (Array.FindAll(sheet.Reader().At(row.Start).Texts(), cell => cell != ""))
            {
                case [var label, var ticker] when Words.NameHeadingRank(label) >= 0:
                    return ticker;
                case [var ticker] when row.Start.Line == headings.Line - 1:
                    return ticker;
            }
        }

        return sheet.Stem;
    }

    /// <summary>The periods, and the one that each row of the file holds.</summary>
    private (Periods? Periods, int[] Targets) Arrange()
    {
        if (!hasLabels)
        {
            return (null, Vectors.Range(body.Rows.Count));
        }

        // A repeated day among daily rows is a mistake whatever its time. Rows are intraday when many share their day.
        var periods = new Periods(sheet, layout, body);
        periods = periods.HasTimes && periods.Count < 0.75 * body.Rows.Count ? new(sheet, layout, body, byDay: false) : periods;
        int[] targets = new int[body.Rows.Count], lines = new int[periods.Count];
        for (int row = 0; row < targets.Length; row++)
        {
            int target = targets[row] = periods.RowOf(body.LabelIds[row]);
            lines[target] = lines[target] == 0 ? body.Rows[row].Line : throw new ModelException(
                $"The {(periods.Dates is null ? "label" : "date")} {Words.Quoted(body.Labels[body.LabelIds[row]])} on "
                + $"{sheet.Place(body.Rows[row].Line)} "
                + $"is repeated: it is on line {lines[target]} too. Remove one of the rows.");
        }

        return (periods, targets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRow(RowReader reader, int row, Span<double> values)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (!numbers.TryRead(reader, columns[k], out values[k]))
            {
                values[k] = double.NaN;
                firstWord[k] = firstWord[k] < 0 ? row : firstWord[k];
            }
        }

        side.RequireOneDate(reader);
        foreach (int column in unnamed)
        {
            RequireNoValue(reader, column);
        }

        for (int column = headings.Count; column < reader.Count; column++)
        {
            RequireNoValue(reader, column);
        }
    }

    // A note beside the table does no harm, but a number there means that a name is lost or that the cells have shifted.
    private void RequireNoValue(RowReader reader, int column)
    {
        if (!reader[column].IsEmpty && Cells.KindOf(reader, column) is CellKind.Number or CellKind.Date)
        {
            string advice = sheet.Separator == ',' && column >= headings.Count ? " A number with a comma in it must be in quotes." : "";
            throw new ModelException(
                $"The value {Words.Quoted(reader.Text(column))} on {sheet.Place(reader.Line)} stands in column {column + 1}, "
                + "which has no name"
                + $"{(headings.Line is { } line ? $" on line {line}" : "")}: the row has too many cells, or a heading is lost.{advice}");
        }
    }

    // Some programs leave out a row's last empty cells. That shortens a run of rows; one short row alone has lost a cell somewhere.
    private void JudgeShortRows(int[] widths)
    {
        bool IsShort(int row) => row >= 0 && row < widths.Length && widths[row] < leastCells && widths[row] > layout.LabelColumn + 1;
        int[] rows = sheet.IsWorkbook ? [] : Array.FindAll(Vectors.Range(widths.Length), IsShort);
        foreach (int row in rows)
        {
            if (!IsShort(row - 1) && !IsShort(row + 1))
            {
                throw new ModelException(
                    $"The row on {sheet.Place(body.Rows[row].Line)} has {widths[row]} cells, but the table has {leastCells} columns, "
                    + $"so '{headings[leastCells - 1]}' has none. Keep the separator of a missing value.");
            }
        }

        if (rows.Length > 0)
        {
            sheet.Warnings.Add(
                $"{rows.Length} rows end early, the first on {sheet.Place(body.Rows[rows[0]].Line)}. "
                + "Their last values are taken as missing.");
        }
    }

    // A column of words alone holds remarks. A word among numbers is an error.
    private int[] WithoutWordColumns(Matrix values)
    {
        RowReader reader = sheet.Reader();
        int[] wordy = Array.FindAll(Vectors.Range(columns.Length), k => firstWord[k] >= 0);
        if (wordy.Length == 0)
        {
            return Vectors.Range(columns.Length);
        }

        foreach (int k in wordy.OrderBy(k => firstWord[k]))
        {
            string word = reader.At(body.Rows[firstWord[k]]).Text(columns[k]);
            if (word.Any(char.IsDigit) && !word.All(char.IsLetterOrDigit) || wordy.Length == columns.Length
                || !Array.TrueForAll(Submatrix.Column(values, k), double.IsNaN))
            {
                throw numbers.Refusal(reader, columns[k], Words.Quoted(headings[columns[k]]));
            }
        }

        sheet.Warnings.Add(
            $"Columns of {sheet.Name} that hold words and no numbers are left out: "
            + $"{Spelling.List(wordy.Select(k => headings[columns[k]]))}.");
        return Array.FindAll(Vectors.Range(columns.Length), k => firstWord[k] < 0);
    }
}
