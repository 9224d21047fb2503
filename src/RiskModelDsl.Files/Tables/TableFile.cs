using RiskModelDsl.Files.Tables;

namespace RiskModelDsl.Files;

/// <summary>Tables of prices or returns, as people save them.</summary>
public static class TableFile
{
    /// <summary>
    /// Reads delimited text or an .xlsx workbook that has a row for each date and a column for each asset, or a row for each date and
    /// ticker. Titles, footers and empty rows are passed over, and the rows are put in date order. One ticker's open, high, low and close
    /// give its (adjusted) close, named after the file. Tickers with dates of their own are joined.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="options">Settles what the file leaves ambiguous.</param>
    /// <exception cref="ModelException">
    /// The file is faulty or ambiguous. The message names the line, and the setting that would mend it.
    /// </exception>
    public static Table Read(string path, TableFileOptions? options = null)
    {
        Sheet sheet = StackedTables.OfHistory(Sheet.Open(path, options, []));
        var layout = new TableLayout(sheet);
        if (DatedColumns.Find(sheet, layout) is { } assets)
        {
            return new SideBySideTable(sheet, layout, assets).Read();
        }

        if (SplitDates.Joined(sheet, layout) is { } joined)
        {
            (sheet, layout) = (joined, new TableLayout(joined));
        }

        var body = new TableBody(sheet, layout);
        return LongTable.NameColumn(layout, body) is { } nameColumn
            ? new LongTable(sheet, layout, body, nameColumn).Read()
            : new WideTable(sheet, layout, body).Read();
    }

    /// <summary>
    /// Reads several files and joins them on their dates, with NaN where a file lacks one. A file's only column is named after the file
    /// if it is headed "Close", "Price" or the like.
    /// </summary>
    /// <param name="paths">The files.</param>
    /// <param name="options">Settles what they leave ambiguous.</param>
    /// <exception cref="ModelException">A file is faulty or has no dates, or two give an asset different values on one date.</exception>
    public static Table ReadAll(IEnumerable<string> paths, TableFileOptions? options = null) =>
        JoinedTables.Of([.. paths.Select(path => (path, Read(path, options)))]);

    /// <summary>
    /// Reads a number for each name, such as an index's weights or a broker's positions, as a model file would. Titles, notes and a total
    /// are passed over. Among several columns of numbers, <see cref="TableFileOptions.ValueColumn"/> chooses.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="options">Settles what the file leaves ambiguous.</param>
    /// <param name="warn">Is told what was assumed, such as a unit that a heading states.</param>
    /// <exception cref="ModelException">The file is faulty or ambiguous. The message names the line.</exception>
    public static ModelVector ReadVector(string path, TableFileOptions? options = null, Action<string>? warn = null)
    {
        List<string> warnings = [];
        ModelVector vector = VectorFile.Read(path, options, warnings);
        warnings.ForEach(warning => warn?.Invoke(warning));
        return vector;
    }
}
