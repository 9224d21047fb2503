using RiskModelDsl.Numerics;

namespace RiskModelDsl.Files.Tables;

/// <summary>Joins several files on their dates. A column that stands in more than one, as in a file for each year, is one.</summary>
internal static class JoinedTables
{
    /// <param name="files">The path and the table of each file.</param>
    public static Table Of(IReadOnlyList<(string Path, Table Table)> files)
    {
        if (files.Count == 0)
        {
            throw new ModelException("The list of files to read is empty.");
        }

        if (files.Count > 1 && files.FirstOrDefault(file => file.Table.Dates is null).Path is { } undated)
        {
            throw new ModelException($"Files are joined on their dates, but {Path.GetFileName(undated)} has none.");
        }

        Table[] tables = [.. files.Select(file => Named(file.Table, file.Path))];
        return tables.Length == 1 ? tables[0] : Joined(tables);
    }

    // In a file of its own, "Close" says what a column holds, and the file's name whose it is.
    private static Table Named(Table table, string path) =>
        table.Columns is [var only] && (!table.HasNames || QuoteFields.IsField(only))
            ? table.Renamed(new("column", [Sheet.StemOf(path)]))
            : table;

    private static string? PlaceOf(Table table, DateTime date, string name) =>
        table.Names.TryFind(name, out int column) && table.Dates!.ToList().BinarySearch(date) is >= 0 and var row
        && !double.IsNaN(table[row, column])
            ? table.Origin!(row, column)
            : null;

    private static Table Joined(Table[] tables)
    {
        DateTime[] dates = [.. tables.SelectMany(table => table.Dates!).Distinct().Order()];
        var names = new Labels("column", tables.SelectMany(table => table.Columns).Distinct(StringComparer.OrdinalIgnoreCase));
        long leastBytes = tables.Sum(table => (long)table.RowCount * (Limits.LeastDateBytes + table.Columns.Count));
        Limits.RequireCells("The joined table", dates.Length, names.Count, leastBytes);
        var values = new Matrix(dates.Length, names.Count);
        values.Entries.Fill(double.NaN);

        // The first file that gives a cell its value.
        string Origin(int row, int column) => tables
            .Select(table => PlaceOf(table, dates[row], names[column])).FirstOrDefault(place => place is not null)
            ?? $"no file has a value for '{names[column]}' there";

        foreach (Table table in tables)
        {
            int[] columns = [.. table.Columns.Select(names.IndexOf)];
            for (int row = 0; row < table.RowCount; row++)
            {
                int target = Array.BinarySearch(dates, table.Dates![row]);
                Span<double> own = table.Values.Row(row), joined = values.Row(target);
                for (int k = 0; k < columns.Length; k++)
                {
                    ref double cell = ref joined[columns[k]];
                    cell = double.IsNaN(cell) ? own[k] : double.IsNaN(own[k]) || own[k] == cell ? cell : throw new ModelException(
                        $"{Words.Quoted(table.Columns[k])} has two values on {Table.Text(dates[target])}: on {Origin(target, columns[k])} "
                        + $"and on {table.Origin!(row, k)}. If they are two assets, give them different names.");
                }
            }
        }

        return new(names, values, dates, null) { Origin = Origin, Warnings = [.. tables.SelectMany(table => table.Warnings).Distinct()] };
    }
}
