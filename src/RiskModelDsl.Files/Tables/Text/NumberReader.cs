using System.Runtime.CompilerServices;

namespace RiskModelDsl.Files.Tables;

/// <summary>Reads a file's numbers under one decimal mark, which is decided from all of them.</summary>
internal sealed class NumberReader
{
    private readonly Sheet sheet;
    private readonly DecimalMark mark;

    /// <param name="sheet">The file.</param>
    /// <param name="rows">The rows that hold the numbers.</param>
    /// <param name="columns">The columns that hold them.</param>
    public NumberReader(Sheet sheet, List<RowStart> rows, int[] columns)
    {
        this.sheet = sheet;
        mark = sheet.Options.DecimalMark ?? Decide(rows, columns);
    }

    /// <summary>The cell's number, or NaN for a mark of a missing value. False if it holds anything else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(RowReader row, int column, out double value)
    {
        ReadOnlySpan<byte> cell = row[column];
        value = double.NaN;
        return cell.IsEmpty || UsualNumber.TryParse(cell, mark, out value) || TryReadUnusual(row, column, out value);
    }

    /// <summary>The error for a cell that <see cref="TryRead"/> refused.</summary>
    /// <param name="row">The cursor, at the cell's row.</param>
    /// <param name="column">The cell's column.</param>
    /// <param name="owner">Whose value it is: "'Stocks'".</param>
    public ModelException Refusal(RowReader row, int column, string owner)
    {
        string word = mark == DecimalMark.Point ? "point" : "comma";
        string cause = !Cells.IsNumber(row[column]) ? "which is not a number. Correct it, or leave a missing value empty"
            : sheet.Options.DecimalMark is null
                ? $"but other numbers there have a decimal {word}. Use one mark throughout, and name it with 'decimal'"
            : $"which is not a number under 'decimal: {word}'";
        return new($"{owner} has {Words.Quoted(row.Text(column))} on {sheet.Place(row.Line)}, {cause}.");
    }

    private bool TryReadUnusual(RowReader row, int column, out double value)
    {
        if (row[column][^1] <= '9' && NumberText.TryParse(row[column], mark, out value))
        {
            return true;
        }

        string text = row.Text(column);
        value = double.NaN;
        return Words.IsMissing(text) || NumberText.TryParse(text, mark, out value);
    }

    // The first number that only one mark can read decides. 1.234 and 1,234 can be read by both.
    private DecimalMark Decide(List<RowStart> rows, int[] columns)
    {
        RowReader reader = sheet.Reader();
        (string Text, int Line)? point = null, comma = null;
        bool hundreds = false;
        foreach (RowStart start in rows)
        {
            reader.At(start);
            foreach (int column in columns)
            {
                ReadOnlySpan<byte> cell = reader[column];
                if (!cell.ContainsAny((byte)'.', (byte)',') || cell.EndsWith("E0"u8))
                {
                    hundreds |= cell.Length == 3 && !cell.ContainsAnyExceptInRange((byte)'0', (byte)'9');
                    continue;
                }

                bool byPoint = NumberText.TryParse(cell, DecimalMark.Point, out double first);
                if (byPoint != NumberText.TryParse(cell, DecimalMark.Comma, out double second))
                {
                    return byPoint ? DecimalMark.Point : DecimalMark.Comma;
                }

                if (byPoint && first != second)
                {
                    (cell.Contains((byte)'.') ? ref point : ref comma) ??= (reader.Text(column), reader.Line);
                }
            }
        }

        return ByCustom(point, comma, hundreds);
    }

    // Where commas separate cells, points are decimal. Elsewhere 987 beside 1.012 suggests thousands, and that is not guessed.
    private DecimalMark ByCustom((string Text, int Line)? point, (string Text, int Line)? comma, bool hundreds) => (point, comma) switch
    {
        (null, null) => DecimalMark.Point,
        (_, null) when sheet.Separator == ',' || !hundreds => DecimalMark.Point,
        (null, _) when sheet.Separator == ',' && hundreds => DecimalMark.Point,
        (null, _) when sheet.Separator == ';' && !hundreds => DecimalMark.Comma,
        _ => throw Ambiguous((comma ?? point)!.Value),
    };

    private ModelException Ambiguous((string Text, int Line) cell) => new(
        $"The number {Words.Quoted(cell.Text)} on {sheet.Place(cell.Line)} is ambiguous: "
        + "its mark may stand before decimals or between thousands, "
        + "and no other number shows which. Set 'decimal' to 'point' or 'comma'.");
}
