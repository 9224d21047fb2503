using RiskModelDsl.Files.Tables;

namespace RiskModelDsl.Files;

/// <summary>Tables of prices or returns, as people save them.</summary>
public static class TableFile
{
    /// <summary>
    /// Reads delimited text or an .xlsx workbook that has a row for each date and a column for each asset, or a row for each date and
    /// ticker. Titles, footers and empty rows are passed over, and the rows are put in date order.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="options">Settles what the file leaves ambiguous.</param>
    /// <exception cref="ModelException">
    /// The file is faulty or ambiguous. The message names the line, and the setting that would mend it.
    /// </exception>
    public static Table Read(string path, TableFileOptions? options = null)
    {
        Sheet sheet = Sheet.Open(path, options, []);
        var layout = new TableLayout(sheet);
        if (SplitDates.Joined(sheet, layout) is { } joined)
        {
            (sheet, layout) = (joined, new TableLayout(joined));
        }

        var body = new TableBody(sheet, layout);
        return LongTable.NameColumn(layout, body) is { } nameColumn
            ? new LongTable(sheet, layout, body, nameColumn).Read()
            : new WideTable(sheet, layout, body).Read();
    }
}
