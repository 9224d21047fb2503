using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Files.Tables;

/// <summary>Reads a table with a row for each date and ticker. Its columns come in the order in which the tickers first appear.</summary>
internal sealed class LongTable(Sheet sheet, TableLayout layout, TableBody body, int nameColumn)
{
    private const int MostWordColumns = 20;

    private readonly Interner names = new();
    private readonly int[] nameIds = new int[body.Rows.Count];
    private readonly double[] readings = new double[body.Rows.Count];

    /// <summary>The column of tickers, or null if the table has a column for each asset.</summary>
    public static int? NameColumn(TableLayout layout, TableBody body)
    {
        bool datesRepeat = 3L * body.Labels.Count <= (2L * body.Rows.Count) + 3;
        int Rank(int column) => layout.Headings.Line is null ? -1 : Words.NameHeadingRank(layout.Headings[column]);
        bool HoldsNames(int column) => column != layout.LabelColumn
            && Rank(column) switch
            {
                0 or 1 => true,
                > 1 => datesRepeat || layout.HoldsWords(column),
                _ => datesRepeat && layout.HoldsWords(column),
            };

        // Where no heading tells, the tickers are the words that vary most, unlike a currency or a sector.
        int[] columns = Array.FindAll(Vectors.Range(layout.Headings.Count), HoldsNames);
        return columns.Length == 0 ? null
            : columns.Any(column => Rank(column) >= 0) ? columns.Where(column => Rank(column) >= 0).MinBy(Rank)
            : columns.Take(MostWordColumns).MaxBy(column => layout.FirstCells(column).Distinct().Count());
    }

    public Table Read()
    {
        ReadRows(ValueColumn());
        var periods = new Periods(sheet, layout, body);
        (Matrix values, int[] lines, int repeated) = Spread(periods);
        if (repeated >= 0 && periods.HasTimes)
        {
            periods = new(sheet, layout, body, byDay: false);
            (values, lines, repeated) = Spread(periods);
        }

        if (repeated >= 0)
        {
            throw new ModelException(
                $"The date {Words.Quoted(body.Labels[body.LabelIds[repeated]])} is repeated for "
                + $"{Words.Quoted(names.Texts[nameIds[repeated]])} "
                + $"on {sheet.Place(body.Rows[repeated].Line)}: it is on line {lines[Cell(periods, repeated)]} too. "
                + "Remove one of the rows.");
        }

        (string file, int width) = (sheet.Name, values.Columns);
        return new(new("column", names.Texts), values, periods.Dates, periods.Labels)
        {
            Origin = (row, column) => lines[(row * width) + column] is > 0 and var line ? $"line {line} of {file}" : $"no line of {file}",
            Warnings = sheet.Warnings.AsReadOnly(),
        };
    }

    private int ValueColumn()
    {
        Headings headings = layout.Headings;
        int[] others = Array.FindAll(
            Vectors.Range(headings.Count), column => column != nameColumn && column != layout.LabelColumn && headings[column] != "");
        int[] numeric = Array.FindAll(others, column =>
            !layout.HoldsWords(column) && !layout.HoldsDates(column) && !Words.IsLabelHeading(headings[column])
                && Words.NameHeadingRank(headings[column]) < 0);
        int[] fields = sheet.Options.ValueColumn is null && numeric.Length > 0 ? numeric : others;
        string chosen = QuoteFields.Choose(sheet, Array.ConvertAll(fields, column => headings[column]));
        return Array.Find(fields, column => headings[column] == chosen);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows(int valueColumn)
    {
        var numbers = new NumberReader(sheet, body.Rows, [valueColumn], layout.Headings.WithUnit) { IsHistory = true };
        RowReader reader = sheet.Reader();
        int width = layout.Headings.Count;
        for (int row = 0; row < readings.Length; row++)
        {
            string name = names.Texts[nameIds[row] = names.IdOf(reader.At(body.Rows[row]), nameColumn)];
            if (name == "" || (reader.Count > width && !reader[width].IsEmpty))
            {
                throw new ModelException($"The row on {sheet.Place(reader.Line)} has " + (name == ""
                    ? $"no ticker in column {nameColumn + 1}."
                    : $"more cells than the table's {width} columns. A number with the separator in it must be in quotes."));
            }

            if (!numbers.TryRead(reader, valueColumn, out readings[row]))
            {
                throw numbers.Refusal(reader, valueColumn, Words.Quoted(name));
            }
        }
    }

    private int Cell(Periods periods, int row) => (periods.RowOf(body.LabelIds[row]) * names.Texts.Count) + nameIds[row];

    /// <summary>The values and their lines, by period and ticker; and the first row of the file whose place was taken, or −1.</summary>
    private (Matrix Values, int[] Lines, int Repeated) Spread(Periods periods)
    {
        Limits.RequireCells(sheet, periods.Count, names.Texts.Count);
        var values = new Matrix(periods.Count, names.Texts.Count);
        int[] lines = new int[values.Rows * values.Columns];
        for (int period = 0; period < values.Rows; period++)
        {
            values.Row(period).Fill(double.NaN);
        }

        for (int row = 0; row < readings.Length; row++)
        {
            int cell = Cell(periods, row);
            if (lines[cell] > 0)
            {
                return (values, lines, row);
            }

            lines[cell] = body.Rows[row].Line;
            values[periods.RowOf(body.LabelIds[row]), nameIds[row]] = readings[row];
        }

        return (values, lines, -1);
    }
}
