namespace RiskModelDsl.Files.Tables;

/// <summary>One asset of a table in which each has dates of its own.</summary>
/// <param name="Name">The ticker.</param>
/// <param name="DateColumn">The column of its dates.</param>
/// <param name="ValueColumn">The column of its values.</param>
/// <param name="Heading">What stands above the values, which may state their unit.</param>
internal sealed record DatedColumn(string Name, int DateColumn, int ValueColumn, string Heading);

/// <summary>Finds blocks side by side, each a column of dates and then its values, with the ticker above either.</summary>
internal static class DatedColumns
{
    /// <summary>The assets; null if the table has one column of dates, or no row tells the blocks apart.</summary>
    public static DatedColumn[]? Find(Sheet sheet, TableLayout layout)
    {
        RowReader reader = sheet.Reader();
        List<string[]> above = layout.Above.ConvertAll(row => reader.At(row.Start).Texts());
        string[] fields = above.FindLast(row => Words.IsDateHeading(Cell(row, layout.LabelColumn))) ?? [];
        int width = Math.Max(layout.Width, fields.Length);
        int[] dates = [.. Enumerable.Range(0, width).Where(column =>
            layout.HoldsDates(column) || (Cell(fields, column) is [_, ..] heading && heading == Cell(fields, layout.LabelColumn)))];
        if (dates.Length < 2 || fields.Any(heading => Words.NameHeadingRank(heading) is 0 or 1))
        {
            return null;
        }

        bool HoldsValues(int column) => layout.HoldsNumbers(column) || (Cell(fields, column) != "" && !layout.HoldsWords(column));
        Block[] blocks = [.. dates.Zip([.. dates[1..], width], (first, end) =>
            new Block(first, end, [.. Enumerable.Range(first + 1, end - first - 1).Where(HoldsValues)]))];
        if (blocks.Any(block => block.Values.Length == 0) || Enumerable.Range(0, dates[0]).Any(layout.HoldsNumbers))
        {
            return null;
        }

        return above.Count == 0
            ? [.. blocks.SelectMany(block => block.Values.Select(column => (block.Dates, column)))
                .Select((pair, k) => new DatedColumn($"A{k + 1}", pair.Dates, pair.column, ""))]
            : above.Prepend(fields).Select(row => ByColumn(blocks, row) ?? ByBlock(sheet, blocks, row, fields))
                .FirstOrDefault(found => found is not null);
    }

    private static string Cell(string[] row, int column) => column < row.Length ? row[column] : "";

    private static bool AreTickers(string[] names) => !names.Contains("") && !names.All(QuoteFields.IsField)
        && names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == names.Length;

    // Date, Bonds, Date, Stocks.
    private static DatedColumn[]? ByColumn(Block[] blocks, string[] row)
    {
        DatedColumn[] columns = [.. blocks.SelectMany(
            block => block.Values.Select(column => new DatedColumn(Cell(row, column), block.Dates, column, Cell(row, column))))];
        return AreTickers(Array.ConvertAll(columns, column => column.Name)) ? columns : null;
    }

    // Bonds above Date, PX_LAST, PX_VOLUME.
    private static DatedColumn[]? ByBlock(Sheet sheet, Block[] blocks, string[] row, string[] fields)
    {
        string[] names = Array.ConvertAll(blocks, block => Enumerable.Range(block.Dates, block.End - block.Dates)
            .Select(column => Cell(row, column)).FirstOrDefault(cell => cell != "" && Words.NameHeadingRank(cell) < 0, ""));
        if (row == fields || !AreTickers(names) || (fields.Length == 0 && blocks.Any(block => block.Values.Length > 1)))
        {
            return null;
        }

        return [.. blocks.Select((block, k) =>
        {
            string[] offered = Array.ConvertAll(block.Values, column => Cell(fields, column));
            int chosen = fields.Length == 0 ? 0 : Array.IndexOf(offered, QuoteFields.Choose(sheet, offered));
            return new DatedColumn(names[k], block.Dates, block.Values[chosen], offered[chosen]);
        })];
    }

    private sealed record Block(int Dates, int End, int[] Values);
}
