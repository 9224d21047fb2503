using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace RiskModelDsl.Files.Tables;

/// <summary>Where a row starts: its byte, and its line from 1.</summary>
internal readonly record struct RowStart(int Offset, int Line);

/// <summary>
/// A cursor over the rows of delimited UTF-8, which can return to any row. Quotes are those of RFC 4180, except that one which does not
/// enclose a whole cell is an ordinary character: an inch mark in a title must not swallow the lines below it.
/// </summary>
internal sealed class RowReader(ArraySegment<byte> text, byte separator, string name)
{
    private const byte Quote = (byte)'"';

    // A few milliseconds of reading, after which it looks whether it should stop.
    private const int BytesBetweenLooks = 1 << 18;

    private readonly byte[] bytes = text.Array!;
    private readonly int end = text.Offset + text.Count;
    private int position = text.Offset;
    private int line = 1;
    private int lookedAt;
    private int[] starts = new int[64];
    private int[] ends = new int[64];

    /// <summary>Whether the text is what <see cref="SheetWriter"/> made of a workbook.</summary>
    public bool IsWorkbook { get; init; }

    /// <summary>The user's own marks for a missing value.</summary>
    public string[] MissingMarks { get; init; } = [];

    public RowStart Start { get; private set; }

    public int Line => Start.Line;

    /// <summary>The number of cells that were split off the row.</summary>
    public int Count { get; private set; }

    /// <summary>A cell without its outer spaces and quotes; empty beyond the end of the row.</summary>
    public ReadOnlySpan<byte> this[int column] => column < Count ? bytes.AsSpan(starts[column], ends[column] - starts[column]) : [];

    /// <summary>A cell as cleaned text. A workbook's number is spelt in the fewest digits that give it.</summary>
    public string Text(int column)
    {
        ReadOnlySpan<byte> cell = this[column];
        if (IsNumberCell(column) && cell.Contains((byte)'E') && NumberText.TryParse(cell, DecimalMark.Point, out double number))
        {
            return number.ToString(CultureInfo.InvariantCulture);
        }

        string text = cell.IsEmpty ? "" : Words.Cleaned(Encoding.UTF8.GetString(cell).Replace("\"\"", "\"", StringComparison.Ordinal));
        return IsWorkbook ? text : FormulaGuard.Removed(text);
    }

    /// <summary>Whether the cell is a workbook's number or date, which unlike its texts stand in no quotes.</summary>
    public bool IsNumberCell(int column) =>
        IsWorkbook && !this[column].IsEmpty && (starts[column] == 0 || bytes[starts[column] - 1] != Quote);

    /// <summary>Whether a cell's text is a usual mark for a missing value, or one of the user's.</summary>
    public bool IsMissing(string cell) => Words.IsMissing(cell) || MissingMarks.Contains(cell, StringComparer.OrdinalIgnoreCase);

    public string[] Texts()
    {
        string[] texts = new string[Count];
        for (int column = 0; column < Count; column++)
        {
            texts[column] = Text(column);
        }

        return texts;
    }

    /// <summary>Makes this the row that <see cref="Next"/> reads.</summary>
    public void Seek(RowStart start) => (position, line) = start;

    /// <summary>Reads the row that starts here.</summary>
    public RowReader At(RowStart start)
    {
        Seek(start);
        Next();
        return this;
    }

    /// <summary>Reads the next row, of which at least the wanted number of cells are split off. False at the end of the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next(int wanted = int.MaxValue)
    {
        Start = new(position, line);
        Count = 0;
        if (position >= end)
        {
            return false;
        }

        if (Math.Abs(position - lookedAt) > BytesBetweenLooks)
        {
            lookedAt = position;
            LongWork.ThrowIfStopped();
        }

        int at = ReadCell(position);
        while (at < end && bytes[at] is not ((byte)'\n' or (byte)'\r'))
        {
            at = Count == wanted && PlainLineEnd(at) is >= 0 and var lineEnd ? lineEnd : ReadCell(at + 1);
        }

        position = at + (at + 1 < end && bytes[at] == '\r' && bytes[at + 1] == '\n' ? 2 : 1);
        line++;
        return true;
    }

    /// <summary>Returns where the cell's separator or line end stands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadCell(int from)
    {
        byte[] source = bytes;
        byte stop = separator, otherStop = separator == ' ' ? (byte)'\t' : separator;
        from = AfterBlanks(from);
        if (from < end && source[from] == Quote && ReadQuoted(from + 1) is >= 0 and var after)
        {
            return after;
        }

        int at = from;
        while (at < end && source[at] is var character && character != stop
            && (character > '\r' || (character is not ((byte)'\n' or (byte)'\r') && character != otherStop)))
        {
            at++;
        }

        Add(from, at);
        return at;
    }

    private int ReadQuoted(int from)
    {
        int close = from;
        while (bytes.AsSpan(close, end - close).IndexOf(Quote) is >= 0 and var distance)
        {
            close += distance;
            if (close + 1 < end && bytes[close + 1] == Quote)
            {
                close += 2;
                continue;
            }

            int after = separator == ' ' ? close + 1 : AfterBlanks(close + 1);
            if (after < end && bytes[after] != separator && bytes[after] is not ((byte)'\n' or (byte)'\r' or (byte)'\t'))
            {
                break;
            }

            ReadOnlySpan<byte> inside = bytes.AsSpan(from, close - from);
            line += inside.ContainsAny((byte)'\n', (byte)'\r') ? Math.Max(inside.Count((byte)'\n'), inside.Count((byte)'\r')) : 0;
            Add(Math.Min(AfterBlanks(from), close), close);
            return after;
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AfterBlanks(int at)
    {
        while (at < end && (bytes[at] == ' ' || (bytes[at] == '\t' && separator != '\t')))
        {
            at++;
        }

        return at;
    }

    // −1 if a quote comes first, since it may hide a line break.
    private int PlainLineEnd(int from)
    {
        int distance = bytes.AsSpan(from, end - from).IndexOfAny((byte)'\n', (byte)'\r', Quote);
        return distance < 0 ? end : bytes[from + distance] == Quote ? -1 : from + distance;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int from, int to)
    {
        while (to > from && bytes[to - 1] <= ' ')
        {
            to--;
        }

        if (Count == starts.Length)
        {
            Grow();
        }

        starts[Count] = from;
        ends[Count++] = to;
    }

    private void Grow()
    {
        if (Count > Limits.Columns + 1)
        {
            throw new ModelException(
                FormattableString.Invariant($"Line {Line} of {name} has too many columns: the limit is {Limits.Columns:N0}."));
        }

        Array.Resize(ref starts, Math.Min(2 * Count, Limits.Columns + 2));
        Array.Resize(ref ends, starts.Length);
    }
}
