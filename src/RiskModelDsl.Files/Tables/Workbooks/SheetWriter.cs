using System.Globalization;
using System.Text;
using System.Xml;

namespace RiskModelDsl.Files.Tables;

/// <summary>
/// Writes a worksheet as tab-separated text, row n on line n, so that workbooks and text files are judged by the same code.
/// </summary>
internal sealed class SheetWriter
{
    public const byte Separator = (byte)'\t';

    private const int MostRows = 1_048_576;
    private const int MostColumns = 16_384;

    private readonly Workbook book;
    private readonly string name;
    private readonly long mostBytes;
    private byte[] buffer = new byte[4096];
    private int length;
    private int line = 1;
    private int written;
    private int filled;
    private bool hasNumber;

    public SheetWriter(Workbook book, string name, IEnumerable<XmlReader> elements, int mostRows, long mostBytes)
    {
        (this.book, this.name, this.mostBytes) = (book, name, mostBytes);
        (int rows, int row, int column, string? type, string? style) = (0, 0, -1, null, null);
        foreach (XmlReader element in elements.TakeWhile(_ => rows <= mostRows))
        {
            switch (element.LocalName)
            {
                case "row":
                    (rows, row, column) = (rows + 1, Integer(element.GetAttribute("r")) ?? row + 1, -1);
                    StartRow(row);
                    break;
                case "c":
                    (column, type, style) =
                        (ColumnOf(element.GetAttribute("r")) ?? column + 1, element.GetAttribute("t"), element.GetAttribute("s"));
                    break;
                case "v" when !element.IsEmptyElement && element.Read() && element.HasValue:
                    WriteValue(column, element.Value, type, style);
                    break;
                case "is":
                    WriteText(column, CellText.OfRuns(element));
                    break;
            }
        }

        EndRow();
    }

    public ArraySegment<byte> Text => new(buffer, 0, length);

    public int RowsWithNumbers { get; private set; }

    public int RowsWithPairs { get; private set; }

    private static int? Integer(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    private static int? ColumnOf(string? reference)
    {
        int number = 0;
        for (int i = 0; i < Math.Min(reference?.Length ?? 0, 4) && char.IsAsciiLetterUpper(reference![i]); i++)
        {
            number = (26 * number) + (reference[i] - 'A' + 1);
        }

        return number > 0 ? number - 1 : null;
    }

    // An exponent makes the point a decimal one, whichever mark the sheet's text cells use. A percentage gets its sign, so that a
    // heading such as "Weight (%)" does not scale it again.
    private static string NumberOf(string value, NumberStyle shown) => (shown, value.AsSpan().IndexOfAny('e', 'E')) switch
    {
        (NumberStyle.Percent, < 0) => value + "E2%",
        (NumberStyle.Percent, var e) when int.TryParse(value.AsSpan(e + 1), CultureInfo.InvariantCulture, out int exponent) =>
            FormattableString.Invariant($"{value[..e]}E{exponent + 2L}%"),
        (_, < 0) when value.Contains('.', StringComparison.Ordinal) => value + "E0",
        _ => value,
    };

    private void StartRow(int row)
    {
        if (row < line || row > MostRows)
        {
            throw new InvalidDataException($"Row {row} is out of place.");
        }

        EndRow();
        Reserve(row - line).Fill((byte)'\n');
        written = row > line ? 0 : written;
        line = row;
    }

    private void EndRow()
    {
        RowsWithNumbers += hasNumber ? 1 : 0;
        RowsWithPairs += filled > 1 ? 1 : 0;
        (filled, hasNumber) = (0, false);
    }

    private void WriteValue(int column, string value, string? type, string? style)
    {
        NumberStyle shown = book.Styles.ElementAtOrDefault(Integer(style) ?? -1);
        if (type is not (null or "n"))
        {
            WriteText(column, type switch
            {
                "s" => book.Strings.ElementAtOrDefault(Integer(value) ?? -1)
                    ?? throw new InvalidDataException($"A text in row {line} is lost."),
                "b" => value == "1" ? "TRUE" : "FALSE",
                _ => CellText.Unescaped(value),
            });
        }
        else if (shown == NumberStyle.Date && DateOf(value) is { } date)
        {
            Write(column, Table.Text(date));
        }
        else
        {
            Write(column, NumberOf(value, shown));
            hasNumber = true;
        }
    }

    private DateTime? DateOf(string serial) =>
        double.TryParse(serial, CultureInfo.InvariantCulture, out double days) && days is >= 0 and < 2_500_000
        ? NumericDates.OfSerial(days, book.Uses1904)
        : null;

    private void WriteText(int column, string text)
    {
        text = Words.Cleaned(text);
        hasNumber |= NumberText.TryParse(text, DecimalMark.Point, out _) || NumberText.TryParse(text, DecimalMark.Comma, out _);
        Write(column, $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");
    }

    private void Write(int column, string cell)
    {
        if (column < written + Math.Min(filled, 1) || column >= MostColumns)
        {
            throw new InvalidDataException($"A cell of row {line} is out of place.");
        }

        Reserve(column - written).Fill(Separator);
        Encoding.UTF8.GetBytes(cell, Reserve(Encoding.UTF8.GetByteCount(cell)));
        (written, filled) = (column, filled + 1);
    }

    private Span<byte> Reserve(int count)
    {
        if ((long)length + count > buffer.Length)
        {
            Array.Resize(ref buffer, (long)length + count <= mostBytes
                ? (int)Math.Min(mostBytes, 2 * ((long)length + count))
                : throw new ModelException($"{name} is too large: its cells unpack past the limit for a workbook of its size."));
        }

        length += count;
        return buffer.AsSpan(length - count, count);
    }
}
