namespace RiskModelDsl.Files.Tables;

/// <summary>Where a table stands in its file: its first row of values, its column of dates or labels, and its headings.</summary>
internal sealed class TableLayout
{
    private const int MostSampled = 1000;
    private const int EnoughNumberRows = 24;

    private readonly Sheet sheet;
    private readonly List<RowSketch> body;
    private RowReader[]? firstRows;

    public TableLayout(Sheet sheet)
    {
        this.sheet = sheet;
        List<RowSketch> rows = Sample(sheet);
        List<RowSketch> numeric = rows.FindAll(HoldsValues);
        if (numeric.Count == 0)
        {
            throw new ModelException(rows.Count == 0 ? $"{sheet.Name} is empty." : NoNumbers(sheet, rows[^1]));
        }

        int? dateColumn = DateColumn(numeric);
        HasDates = dateColumn is not null;
        LabelColumn = dateColumn ?? numeric.Min(row => row.First);
        int first = HasDates ? FirstDatedRow(rows) : FirstUndatedRow(rows);
        (Above, body) = (rows[..first], rows[first..]);
        Headings = new Headings(sheet, Above, body, LabelColumn);
        if (!HasDates && NamedDateColumn() is { } named && named != LabelColumn)
        {
            LabelColumn = named;
            Headings = new Headings(sheet, Above, body, LabelColumn);
        }
    }

    /// <summary>Whether the label column holds dates that are more than bare numbers.</summary>
    public bool HasDates { get; }

    public int LabelColumn { get; }

    public Headings Headings { get; }

    /// <summary>The rows above the values: titles, names, units.</summary>
    public List<RowSketch> Above { get; }

    /// <summary>One past the last column that holds anything in the first rows.</summary>
    public int Width => Math.Max(Headings.Count, body.Max(row => row.End));

    public RowStart FirstRow => body[0].Start;

    /// <summary>Whether, in the first rows, the column has words and no numbers.</summary>
    public bool HoldsWords(int column) => Count(column, CellKind.Text) > Count(column, CellKind.Number);

    public bool HoldsNumbers(int column) => Count(column, CellKind.Number) > 0;

    public bool HoldsDates(int column) => Count(column, CellKind.Date) > Count(column, CellKind.Number);

    /// <summary>The column's cells in the first rows.</summary>
    public string[] FirstCells(int column) =>
        Array.ConvertAll(firstRows ??= [.. body.Where(IsFull).Select(row => sheet.Reader().At(row.Start))], row => row.Text(column));

    private static bool HoldsValues(RowSketch row) => row.Numbers > 0 && !row.IsComment;

    private static List<RowSketch> Sample(Sheet sheet)
    {
        List<RowSketch> rows = [];
        int numeric = 0;
        foreach (RowSketch row in sheet.Sketches(MostSampled))
        {
            rows.Add(row);
            if (HoldsValues(row) && ++numeric == EnoughNumberRows)
            {
                break;
            }
        }

        return rows;
    }

    private static string NoNumbers(Sheet sheet, RowSketch last) =>
        $"{sheet.Name} has no rows of numbers: line {last.Start.Line} starts with "
        + $"{Words.Quoted(sheet.Reader().At(last.Start).Text(last.First))}. "
        + "A table needs a date or label and then a value for each asset. If its cells are split wrongly, set 'separator'.";

    // The column with the most dates, if they go with a third of the rows of numbers; the rest may be notes.
    private static int? DateColumn(List<RowSketch> rows)
    {
        int[] dates = new int[rows.Max(row => row.End)];
        foreach (RowSketch row in rows)
        {
            for (int column = 0; row.Dates > 0 && column < row.End; column++)
            {
                dates[column] += row[column] == CellKind.Date ? 1 : 0;
            }
        }

        int most = dates.Max();
        return 3 * most >= rows.Count ? Array.IndexOf(dates, most) : null;
    }

    private int Count(int column, CellKind kind) => body.Count(row => HoldsValues(row) && row[column] == kind);

    private bool IsFull(RowSketch row) => HoldsValues(row) && row[LabelColumn] == body[0][LabelColumn] && row.Texts <= body[0].Texts;

    // Dates such as 20240131 look like any number, so in a later column only their heading shows them. Of Year and Date, Date is finer.
    private int? NamedDateColumn() => Enumerable.Range(0, Headings.Count)
        .Where(column => Words.IsDateHeading(Headings[column]) && FirstCells(column) is [_, ..] cells
            && !cells.Any(cell => cell.Contains('.', StringComparison.Ordinal)) && NumericDates.Parse(cells, isNamed: true) is not null)
        .OrderByDescending(column => FirstCells(column)[0].Length)
        .Cast<int?>()
        .FirstOrDefault();

    // Rows just above the first dated values belong to the body if they look like its rows, so that a bad date there is reported.
    private int FirstDatedRow(List<RowSketch> rows)
    {
        // A short dated row above a full row of words is a note above the headings.
        bool IsDated(RowSketch row) => HoldsValues(row) && row[LabelColumn] == CellKind.Date;
        int first = rows.FindIndex(IsDated), width = rows.FindLast(IsDated)!.End;
        int headings = rows.FindIndex(row => row.Texts >= width - 1 && row.Numbers + row.Dates == 0);
        bool isNote = first < headings && rows[first..headings].TrueForAll(row => row.End < width) && rows[headings..].Exists(IsDated);
        first = isNote ? rows.FindIndex(headings, IsDated) : first;
        while (first > 0 && (rows[first - 1][LabelColumn] == CellKind.Date ? first > 1 : IsMisdated(rows, first - 1)))
        {
            first--;
        }

        return first;
    }

    // Headings may be numbers too, as tickers are in Tokyo, but then no other row above is as full.
    private bool IsMisdated(List<RowSketch> rows, int index)
    {
        RowSketch row = rows[index];
        string label = sheet.Reader().At(row.Start).Text(LabelColumn);
        bool belowHeadings = rows[..index].Exists(above => above.Filled >= row.Filled && above.Numbers == 0);
        return HoldsValues(row) && row.Numbers >= row.Texts
            && (label is [>= '0' and <= '9', ..] || (belowHeadings && !Words.IsDateHeading(label)));
    }

    private int FirstUndatedRow(List<RowSketch> rows)
    {
        int widest = rows.Where(HoldsValues).Max(row => row.Filled), last = rows.FindLastIndex(HoldsValues);
        int headings = rows.FindIndex(0, last, row =>
            row.Filled >= Math.Max(widest - 1, Math.Min(widest, 2)) && row.Texts + row.Dates > row.Numbers + (row.Numbers > 0 ? 1 : 0));
        if (headings >= 0 && rows[headings].Dates > Math.Max(1, rows[headings].Texts))
        {
            throw new ModelException(
                $"The dates run across {sheet.Place(rows[headings].Start.Line)}. Transpose the table: a row for each date, "
                + "and a column for each asset.");
        }

        int first = rows.FindIndex(headings + 1, HoldsValues);
        bool numbersAsHeadings = headings < 0 && first < last
            && Words.IsLabelHeading(sheet.Reader().At(rows[first].Start).Text(LabelColumn));
        return numbersAsHeadings ? first + 1 : first;
    }
}
