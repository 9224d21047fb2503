namespace RiskModelDsl.Files.Tables;

/// <summary>The largest data files that are read. Real use, 5,000 assets over 5,000 days, is a tenth of the cells.</summary>
internal static class Limits
{
    /// <summary>Of a file, and of a workbook's sheet once unpacked.</summary>
    public const int Bytes = 2_000_000_000;

    public const int Columns = 100_000;

    public const int Cells = 250_000_000;

    /// <summary>Distinct dates, or rows without them.</summary>
    public const int Periods = 5_000_000;

    /// <summary>A table may have this many cells for each byte of its file, so that memory stays linear in the file.</summary>
    public const int CellsPerByte = 8;

    /// <summary>The length of 20240131.</summary>
    public const int LeastDateBytes = 8;

    public static void RequirePeriods(Sheet sheet, int count)
    {
        if (count > Periods)
        {
            throw new ModelException(FormattableString.Invariant($"{sheet.Name} has too many rows: the limit is {Periods:N0} periods."));
        }
    }

    public static void RequireCells(Sheet sheet, int rows, int columns) => RequireCells(sheet.Name, rows, columns, sheet.Length);

    public static void RequireCells(string name, int rows, int columns, long bytes)
    {
        long cells = (long)rows * columns;
        if (columns > Columns || cells > Cells)
        {
            throw new ModelException(FormattableString.Invariant(
                $"{name} has {rows:N0} rows of {columns:N0} columns, past the limit of {Columns:N0} columns and {Cells:N0} cells."));
        }

        if (cells > 1_000_000 + (CellsPerByte * bytes))
        {
            throw new ModelException(FormattableString.Invariant(
                $"{name} spreads its few values over {rows:N0} rows and {columns:N0} columns, past the limit for so empty a table."));
        }
    }
}
