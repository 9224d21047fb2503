using System.Globalization;
using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>Prices or returns: a row for each date or label, a named column for each asset, and NaN where a value is missing.</summary>
public sealed class Table
{
    private readonly string[]? labels;
    private IReadOnlyList<string>? dateLabels;

    /// <summary>Keeps the arrays. Dates must ascend; without them there must be labels.</summary>
    internal Table(Labels names, Matrix values, DateTime[]? dates, string[]? labels)
    {
        Names = names;
        Values = values;
        Dates = dates is null ? null : Array.AsReadOnly(dates);
        this.labels = labels;
    }

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> Columns => Names;

    /// <summary>The number of rows.</summary>
    public int RowCount => Values.Rows;

    /// <summary>The date of each row, in ascending order, or null if the rows have labels only.</summary>
    public IReadOnlyList<DateTime>? Dates { get; }

    /// <summary>The label of each row. That of a dated row is 2024-01-31, or 2024-01-31 16:30:00 if it has a time.</summary>
    public IReadOnlyList<string> RowLabels =>
        labels is null ? dateLabels ??= [.. Enumerable.Range(0, RowCount).Select(LabelOf)] : Array.AsReadOnly(labels);

    /// <summary>What was left out or assumed when the table was read from a file. A market built from it repeats them.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal Labels Names { get; }

    /// <summary>False if the file had no headings, so that the columns are A1, A2, … and may be named by the user.</summary>
    internal bool HasNames { get; init; } = true;

    internal Matrix Values { get; }

    /// <summary>Says where the cell at a row and column stands in its file: "line 7 of prices.csv".</summary>
    internal Func<int, int, string>? Origin { get; init; }

    /// <summary>The value at a row and column, counted from 0; NaN if it is missing.</summary>
    public double this[int row, int column] => Values.Row(row)[column];

    /// <summary>The value at a row, counted from 0, in a named column; NaN if it is missing.</summary>
    public double this[int row, string column] => this[row, Names.IndexOf(column)];

    /// <summary>A copy of these values, with the rows put in date order.</summary>
    /// <param name="dates">The date of each row. None may occur twice.</param>
    /// <param name="columns">The name of each column.</param>
    /// <param name="values">A row for each date, with NaN for what is missing.</param>
    public static Table Dated(IEnumerable<DateTime> dates, IEnumerable<string> columns, ModelMatrix values)
    {
        DateTime[] sorted = [.. dates];
        int[] order = Vectors.Range(sorted.Length);
        Array.Sort(sorted, order);
        for (int row = 1; row < sorted.Length; row++)
        {
            if (sorted[row] == sorted[row - 1])
            {
                throw new ModelException($"The date {Text(sorted[row])} is listed twice.");
            }
        }

        var names = new Labels("column", columns);
        return new(names, values.ResolveRows(order, names), sorted, null);
    }

    /// <inheritdoc cref="Dated(IEnumerable{DateTime}, IEnumerable{string}, ModelMatrix)"/>
    public static Table Dated(IEnumerable<DateOnly> dates, IEnumerable<string> columns, ModelMatrix values) =>
        Dated(dates.Select(date => date.ToDateTime(TimeOnly.MinValue)), columns, values);

    /// <summary>A copy of these values, whose rows have no dates and are taken to be oldest first.</summary>
    /// <param name="columns">The name of each column.</param>
    /// <param name="values">A row for each period, with NaN for what is missing.</param>
    /// <param name="rowLabels">The label of each row; 1, 2, … by default.</param>
    public static Table Undated(IEnumerable<string> columns, ModelMatrix values, IEnumerable<string>? rowLabels = null)
    {
        var names = new Labels("column", columns);
        Labels rows = rowLabels is null ? Labels.Numbered("row", "", values.RowCount) : new("row", rowLabels);
        return new(names, values.ResolveRows(Vectors.Range(rows.Count), names), null, [.. rows]);
    }

    /// <summary>A copy of the columns of a data frame, or of any other source, with the rows put in date order.</summary>
    /// <param name="dates">One for each row: a <see cref="DateTime"/>, a <see cref="DateOnly"/> or a <see cref="DateTimeOffset"/>.</param>
    /// <param name="columns">The names of the columns to take.</param>
    /// <param name="cells">Gives a column's numbers by its name, with null or NaN for each that is missing.</param>
    public static Table FromColumns(
        System.Collections.IEnumerable dates, IEnumerable<string> columns, Func<string, System.Collections.IEnumerable> cells)
    {
        (DateTime[] days, string[] names) = (ColumnCells.Dates(dates), [.. columns]);
        double[][] byColumn = Array.ConvertAll(names, name => ColumnCells.Numbers(cells(name), name, days.Length));
        return Dated(days, names, new ModelMatrix([.. days.Select((_, row) => Array.ConvertAll(byColumn, column => column[row]))]));
    }

    internal static string Text(DateTime date) =>
        date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);

    internal string LabelOf(int row) => labels?[row] ?? Text(Dates![row]);

    /// <summary>"on 2024-01-31 (line 7 of prices.csv)", for messages.</summary>
    internal string Place(int row, int column) =>
        (Dates is null ? $"in row '{LabelOf(row)}'" : $"on {LabelOf(row)}") + (Origin is null ? "" : $" ({Origin(row, column)})");

    /// <summary>"from 2020-01-02 to 2024-12-31", for messages.</summary>
    internal string Extent() => RowCount == 0 ? "over no rows" : $"from {LabelOf(0)} to {LabelOf(RowCount - 1)}";

    /// <summary>The same table with other names for its columns.</summary>
    internal Table Renamed(Labels names) => new(names, Values, Dates?.ToArray(), labels) { Origin = Origin, Warnings = Warnings };

    /// <summary>The table of these rows, in ascending order, and these columns.</summary>
    internal Table Take(int[] rows, int[] columns) => rows.Length == RowCount && Submatrix.IsWhole(columns, Names.Count)
        ? this
        : Derived(rows, columns, Submatrix.Of(Values, rows, columns));

    /// <summary>Other values, with the names, dates and places of these rows and columns.</summary>
    internal Table Derived(int[] rows, int[] columns, Matrix values)
    {
        Labels names = Submatrix.IsWhole(columns, Names.Count) ? Names : new(Names.Kind, columns.Select(column => Names[column]));
        DateTime[]? dates = Dates is null ? null : Array.ConvertAll(rows, row => Dates[row]);
        Func<int, int, string>? origin = Origin;
        return new(names, values, dates, labels is null ? null : Array.ConvertAll(rows, row => labels[row]))
        {
            Origin = origin is null ? null : (row, column) => origin(rows[row], columns[column]),
        };
    }
}
