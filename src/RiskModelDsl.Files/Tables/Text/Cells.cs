namespace RiskModelDsl.Files.Tables;

internal enum CellKind
{
    Empty,
    Missing,
    Number,
    Date,
    Text,
}

/// <summary>What a cell looks like, before the file's decimal mark and date order are known.</summary>
internal static class Cells
{
    public static bool IsNumber(ReadOnlySpan<byte> cell) =>
        NumberText.TryParse(cell, DecimalMark.Point, out _) || NumberText.TryParse(cell, DecimalMark.Comma, out _);

    public static CellKind KindOf(RowReader row, int column) => IsNumber(row[column]) ? CellKind.Number : row.Text(column) switch
    {
        "" => CellKind.Empty,
        var text when row.IsMissing(text) => CellKind.Missing,
        var text => DateText.Parse(text) is null ? CellKind.Text : CellKind.Date,
    };
}
