namespace RiskModelDsl.Files.Tables;

/// <summary>Finds the character between a text file's cells.</summary>
internal static class Separators
{
    private const int LeastRows = 8;
    private const int EnoughNumbers = 200;
    private const int EnoughBytes = 100_000;
    private const int CellsPerRow = 50;

    // A comma may also be a decimal mark, and a space part of a name, so they lose a tie.
    private static ReadOnlySpan<byte> Candidates => "\t;|, "u8;

    /// <summary>The separator that is given, or that a first line "sep=;" names, or else that sets the most numbers apart.</summary>
    public static byte Of(ArraySegment<byte> text, string name, char? given, bool holdsNumbers)
    {
        if (given is { } character)
        {
            return char.IsAscii(character) && !char.IsLetterOrDigit(character) && character is not ('"' or '\n' or '\r' or '\0')
                ? (byte)character
                : throw new ModelException(
                    $"'separator' must be a comma, a semicolon, a tab, a space or another ASCII mark, not '{character}'.");
        }

        if (Declared(text) is { } declared)
        {
            return declared;
        }

        (byte best, long most) = ((byte)',', 0);
        foreach (byte candidate in holdsNumbers ? Candidates : Candidates[..^1])
        {
            // Spaces split at tabs too, and would count the day or year of "25 Dec 2023" among the numbers.
            bool isOutdone = candidate == ' ' && best == '\t' && most >> 20 > 0;
            long score = !isOutdone && text.AsSpan(0, Math.Min(text.Count, 10 * EnoughBytes)).Contains(candidate)
                ? Score(text, candidate, most >> 20 > 0 ? best : null, name, holdsNumbers)
                : 0;
            (best, most) = score > most ? (candidate, score) : (best, most);
        }

        return best;
    }

    /// <summary>The separator in the line "sep=;" that Excel understands.</summary>
    public static byte? Declared(ReadOnlySpan<byte> text) =>
        text is [(byte)'s', (byte)'e', (byte)'p', (byte)'=', < 128 and not ((byte)'"' or (byte)'\r' or (byte)'\n') and var mark,
            (byte)'\r' or (byte)'\n', ..] ? mark : null;

    // Numbers for each line, and among equals the number of rows that are split at all. Where a rival that sets numbers apart is left
    // inside the cells, this candidate has only cut numbers such as 5,000,000 to pieces, and they do not count.
    private static long Score(ArraySegment<byte> text, byte candidate, byte? rival, string name, bool holdsNumbers)
    {
        var reader = new RowReader(text, candidate, name);
        (long numbers, int rows, int split) = (0, 0, 0);
        while (reader.Next(CellsPerRow) && (rows < LeastRows || (numbers < EnoughNumbers && reader.Start.Offset < EnoughBytes)))
        {
            rows++;
            split += reader.Count > 1 ? 1 : 0;
            IEnumerable<int> columns = Enumerable.Range(0, Math.Min(reader.Count, CellsPerRow)).Skip(1);
            bool isCut = rival is { } mark && columns.Any(column => reader[column] is [>= (byte)'0' and <= (byte)'9', ..] cell
                && cell.Contains(mark));
            numbers += holdsNumbers && !isCut ? columns.Count(column => Cells.IsNumber(reader[column])) : 0;
        }

        // By lines, because under a wrong separator quotes may join many lines into one row.
        long density = (numbers << 16) / Math.Max(reader.Line - 1, 1);
        return candidate == ' ' ? (density / 2) << 20 : (density << 20) + split;
    }
}
