using System.Text;

namespace RiskModelDsl.Files.Tables;

/// <summary>Names, and the words that tables use for their own parts.</summary>
internal static class Words
{
    private static readonly string[] MissingMarks =
    [
        "", "-", "--", "---", "\u2013", "\u2014", "\u2212", ".", "..", "...", "?", "NA", "N/A", "N.A.", "N.A", "NAN", "-NAN", ".NAN",
        "NULL", "NONE", "NIL", "ND", "N.D.", "N/D", "K.A.", "<NA>", "\\N", "MISSING", "#NA", "#NV", "#N/D", "#N/B", "#Н/Д",
    ];

    private static readonly string[] DateHeadings =
    [
        "DATE", "DATES", "DATETIME", "TIMESTAMP", "TIME", "DATUM", "FECHA", "DATA", "ASOF", "YEAR", "MONTH", "DAY", "PERIOD", "日期",
        "日付", "ДАТА",
    ];

    private static readonly string[] CounterHeadings =
        ["", "WEEK", "WEEKDAY", "QUARTER", "ROW", "OBS", "NO", "NR", "UNNAMED0", "SCENARIO", "STEP"];

    private static readonly string[] NameHeadings =
    [
        "TICKER", "SYMBOL", "TIC", "RIC", "ISIN", "CUSIP", "SEDOL", "PERMNO", "CODE", "ID", "ASSET", "SECURITY", "INSTRUMENT", "STOCK",
        "NAME", "FACTOR",
    ];

    private static readonly string[] Summaries =
    [
        "TOTAL", "TOTALS", "GRANDTOTAL", "SUM", "SUMME", "MEAN", "AVERAGE", "AVG", "MEDIAN", "MIN", "MAX", "STD", "STDEV", "STDDEV",
        "COUNT", "VOLATILITY",
    ];

    /// <summary>Without what cannot be seen: outer and repeated spaces, control characters and zero-width marks.</summary>
    public static string Cleaned(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            return text;
        }

        var cleaned = new StringBuilder(text.Length);
        foreach (char character in text)
        {
            bool blank = char.IsWhiteSpace(character) || char.IsControl(character);
            if (blank ? cleaned.Length > 0 && cleaned[^1] != ' ' : character is not ('\uFEFF' or '\u200B' or '\u200E' or '\u200F'))
            {
                cleaned.Append(blank ? ' ' : character);
            }
        }

        return Accents.Joined(cleaned.ToString().TrimEnd());
    }

    /// <summary>The letters and digits, in capitals: "Adj. Close" and "adj_close" are one word.</summary>
    public static string Key(string text)
    {
        var key = new StringBuilder();
        foreach (char character in text)
        {
            if (char.IsLetterOrDigit(character))
            {
                key.Append(char.ToUpperInvariant(character));
            }
        }

        return key.ToString();
    }

    /// <summary>The heading that is spelt so, or else has the same letters and digits; −1 if there is none.</summary>
    public static int IndexOfHeading(string[] headings, string asked) =>
        Array.FindIndex(headings, heading => heading.Equals(Cleaned(asked), StringComparison.OrdinalIgnoreCase)) is >= 0 and var exact
            ? exact
            : Array.FindIndex(headings, heading => heading != "" && Key(heading) == Key(asked));

    /// <summary>In quotes and cut short, for a message.</summary>
    public static string Quoted(string text) =>
        text.Length > 60 ? $"'{text[..(char.IsLowSurrogate(text[57]) ? 56 : 57)]}...'" : $"'{text}'";

    /// <summary>Whether it is a mark for no value, or a spreadsheet's error in any language, such as #DIV/0! or #WERT!.</summary>
    public static bool IsMissing(string text) =>
        Array.IndexOf(MissingMarks, text.ToUpperInvariant()) >= 0 || text is ['#', .., '!' or '?']
        || text.StartsWith("#N/A", StringComparison.OrdinalIgnoreCase);

    public static bool IsDateHeading(string text) =>
        Key(text) is var key && (Array.IndexOf(DateHeadings, key) >= 0 || key.EndsWith("DATE", StringComparison.Ordinal));

    /// <summary>Whether a column with this heading holds labels of rows.</summary>
    public static bool IsLabelHeading(string text) => IsDateHeading(text) || Array.IndexOf(CounterHeadings, Key(text)) >= 0;

    /// <summary>How surely a column with this heading holds names of assets, from 0 for most surely; −1 if it does not.</summary>
    public static int NameHeadingRank(string text) => Array.IndexOf(NameHeadings, Key(text));

    public static bool IsSummary(string text) => Array.IndexOf(Summaries, Key(text)) >= 0;
}
