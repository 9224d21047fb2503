using System.Buffers;

namespace RiskModelDsl.Files.Tables;

/// <summary>
/// Tables that stand one below another in a file, each under its own headings. Headings that are only repeated, as on each page of a
/// report, start no new table.
/// </summary>
internal static class StackedTables
{
    private static readonly SearchValues<byte> NumberBytes = SearchValues.Create("0123456789.,-+eE%"u8);

    /// <summary>The table of dates that is asked for; else the first, with a warning if there are others.</summary>
    public static Sheet OfHistory(Sheet sheet)
    {
        List<Start> starts = Starts(sheet, areDated: true);
        if (starts.Count > 1 && sheet.Options.Table is null)
        {
            sheet.Warn($"{sheet.Name} holds {starts.Count} tables, and the first is read. Choose one with 'table': {Listed(starts)}.");
        }

        return starts.Count > 0 ? Chosen(sheet, starts) : OfFigures(sheet);
    }

    /// <summary>The vector or matrix that is asked for; else the whole file.</summary>
    public static Sheet OfFigures(Sheet sheet) => sheet.Options.Table is null ? sheet : Chosen(sheet, Starts(sheet, areDated: false));

    private static Sheet Chosen(Sheet sheet, List<Start> starts) => (sheet.Options.Table ?? 1) switch
    {
        1 when starts.Count <= 1 => sheet,
        >= 1 and var number when number <= starts.Count => sheet.Part(starts[number - 1].Top, starts.ElementAtOrDefault(number)?.Top),
        var number => throw new ModelException(FormattableString.Invariant($"There is no table {number} in {sheet.Name}: it holds ")
            + (starts.Count <= 1 ? "only one." : $"{starts.Count}, counted from 1: {Listed(starts)}.")),
    };

    private static string Listed(List<Start> starts) => Spelling.List(
        starts.Select((start, i) => $"{i + 1} on line {start.Line}" + (start.Title == "" ? "" : $" ({Words.Quoted(start.Title)})")), 8);

    private static List<Start> Starts(Sheet sheet, bool areDated)
    {
        const int CellsGlancedAt = 4;
        List<Start> starts = [];
        List<RowSketch> words = [];
        RowReader reader = sheet.Reader(), whole = sheet.Reader();
        (RowStart? top, int lastValues) = (null, 0);
        while (reader.Next(CellsGlancedAt))
        {
            top ??= reader.Start;
            RowSketch? row = words.Count == 0 && PlainlyHoldsValues(reader) ? null : new(whole.At(reader.Start));
            if (row is { Numbers: 0 } or { IsComment: true } && row[row.First] != CellKind.Date)
            {
                words.AddRange(row.Filled > 0 ? [row] : []);
                continue;
            }

            if (row is not null && Start.Of(sheet, words, row, areDated) is { } start
                && (starts.Count == 0 ? HasSecondRow(sheet, row) : IsAnother(starts[^1], start, start.Line > lastValues + 1, areDated)))
            {
                starts.Add(start with { Top = starts.Count == 0 ? top.Value : words[0].Start });
            }

            words.Clear();
            lastValues = reader.Line;
        }

        return starts;
    }

    // Most rows are told by their bytes, which keeps a long file quick.
    private static bool PlainlyHoldsValues(RowReader row)
    {
        for (int column = 1; column < Math.Min(row.Count, 4); column++)
        {
            if (row[column] is [.., >= (byte)'0' and <= (byte)'9'] && !row[column].ContainsAnyExcept(NumberBytes))
            {
                return true;
            }
        }

        return row.Count > 1 && row[0] is [>= (byte)'0' and <= (byte)'9', .., >= (byte)'0' and <= (byte)'9'];
    }

    // One row of numbers below words may be a note above the real headings.
    private static bool HasSecondRow(Sheet sheet, RowSketch first) =>
        sheet.Part(first.Start, null).Sketches(2).ToArray() is [_, var second] && (second.Numbers > 0 || second.Dates > 0);

    private static bool IsAnother(Start last, Start next, bool standsApart, bool areDated)
    {
        if (!areDated || !last.Headings.SequenceEqual(next.Headings, StringComparer.OrdinalIgnoreCase))
        {
            return standsApart;
        }

        // Under the same headings, the dates start again or are of another kind: 2015 after 201712. With tickers they start again anyway.
        static int Digits(string label) => label.All(char.IsAsciiDigit) ? label.Length : 0;
        return !(last.HasTickers && next.HasTickers)
            && (next.Label == last.Label || (Digits(next.Label) != Digits(last.Label) && standsApart));
    }

    /// <param name="Line">The line of its headings.</param>
    /// <param name="Title">The lone cell above them, or "".</param>
    /// <param name="Headings">The cells of that line that hold anything.</param>
    /// <param name="Label">The date of its first row.</param>
    /// <param name="HasTickers">Whether it may have a row for each date and ticker.</param>
    private sealed record Start(int Line, string Title, string[] Headings, string Label, bool HasTickers)
    {
        /// <summary>Where its titles begin.</summary>
        public RowStart Top { get; init; }

        /// <summary>The table that starts with this row of values below these rows of words; null if they are no headings.</summary>
        public static Start? Of(Sheet sheet, List<RowSketch> words, RowSketch first, bool areDated)
        {
            RowReader reader = sheet.Reader();
            RowSketch? headings = words.FindLast(row => !row.IsComment && row.End > 1 && row.Filled >= first.Filled - 1);
            string label = reader.At(first.Start).Text(first.First);
            if (headings is null || (areDated && first.Dates == 0 && NumericDates.Parse([label], isNamed: false) is null))
            {
                return null;
            }

            string[] cells = Array.FindAll(reader.At(headings.Start).Texts(), cell => cell != "");
            RowSketch? title = words.FindLast(row => row.Start.Line < headings.Start.Line);
            return new(
                headings.Start.Line,
                title is { Filled: 1 } ? reader.At(title.Start).Text(title.First) : "",
                cells,
                label,
                first.Texts > 0 || cells.Any(cell => Words.NameHeadingRank(cell) >= 0));
        }
    }
}
