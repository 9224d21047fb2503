namespace RiskModelDsl.Files.Tables;

/// <summary>The fields that vendors give for each date and ticker, of which a table takes one.</summary>
internal static class QuoteFields
{
    private static readonly string[] Adjusted = ["ADJCLOSE", "ADJUSTEDCLOSE", "ADJUSTED", "CLOSEADJ"];

    // In the order of preference. The last ones are German, French and Spanish.
    private static readonly string[] Closes =
    [
        .. Adjusted, "CLOSE", "CLOSELAST", "CLOSEPRICE", "CLOSINGPRICE", "LAST", "LASTPRICE", "PRICE", "SCHLUSSKURS", "SCHLUSS", "ZULETZT",
        "CLÔTURE", "DERNIER", "CIERRE", "ÚLTIMO",
    ];

    private static readonly string[] Highs = ["HIGH", "HIGHPRICE", "HOCH", "PLUSHAUT", "MÁXIMO"];

    private static readonly string[] Incidental =
    [
        .. Highs, "OPEN", "LOW", "OPENPRICE", "LOWPRICE", "VOLUME", "VOL", "ADJOPEN", "ADJHIGH", "ADJLOW", "ADJVOLUME", "DIVIDENDS",
        "STOCKSPLITS", "CAPITALGAINS", "OPENINT", "ERÖFFN", "ERÖFFNUNG", "ERSTER", "TIEF", "VOLUMEN", "OUV", "OUVERTURE", "PLUSBAS",
        "APERTURA", "MÍNIMO",
    ];

    /// <summary>Whether these headings are fields of a quote rather than names of assets. LOW and OPEN alone are tickers too.</summary>
    public static bool AreListedIn(IEnumerable<string> headings)
    {
        HashSet<string> keys = [.. headings.Select(Key)];
        return keys.Overlaps(Closes)
            && (keys.Overlaps(Highs) || keys.Contains("VOLUME") || (keys.Contains("CLOSE") && keys.Overlaps(Adjusted)));
    }

    /// <summary>Whether a heading says what a column holds, and not whose it is.</summary>
    public static bool IsField(string heading) => Key(heading) is var key
        && (Closes.Contains(key) || IsTerminalField(heading) || key is "NAV" or "VALUE" or "RETURN" or "RETURNS");

    /// <summary>Whether it is a terminal's code for a field, such as PX_LAST.</summary>
    public static bool IsTerminalField(string heading) => heading.StartsWith("PX_", StringComparison.OrdinalIgnoreCase)
        || heading.StartsWith("TOT_RETURN_", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Where the headings are those of one ticker's quote, the index of the field that is asked for, or else of the (adjusted) close.
    /// </summary>
    public static int? OfOneTicker(Sheet sheet, string[] headings)
    {
        if (!AreListedIn(headings))
        {
            return null;
        }

        // Among many other names, even CLOSE and HIGH may be tickers.
        string[] keys = Array.ConvertAll(headings, Key);
        int known = keys.Count(key => Closes.Contains(key) || Incidental.Contains(key));
        return known < 4 && 2 * known <= keys.Length
            ? null
            : sheet.AskedColumn(headings) ?? Array.IndexOf(keys, Array.Find(Closes, keys.Contains));
    }

    /// <summary>The field that is asked for; else the only one; else, with a warning, the adjusted close or the only price.</summary>
    public static string Choose(Sheet sheet, string[] fields)
    {
        if (sheet.AskedColumn(fields) is { } asked)
        {
            return fields[asked];
        }

        if (fields.Length == 1)
        {
            return fields[0];
        }

        bool hasAdjusted = Array.Exists(fields, field => Adjusted.Contains(Key(field)));
        string[] likely =
            Array.FindAll(fields, field => Key(field) is var key && !Incidental.Contains(key) && !(hasAdjusted && key == "CLOSE"));
        if (likely.Length != 1)
        {
            throw new ModelException(fields.Length == 0
                ? $"{sheet.Name} has a row for each date and ticker, but no column of values."
                : $"{sheet.Name} has several values for each date and ticker: {Spelling.List(fields)}. Choose one with 'value_column'.");
        }

        sheet.Warn(
            $"{sheet.Name} has several values for each date and ticker, and '{likely[0]}' is read. Choose another with 'value_column'.");
        return likely[0];
    }

    // PX_HIGH and "2. high" are HIGH.
    private static string Key(string heading) => Words.Key(heading switch
    {
        [>= '1' and <= '9', '.', ' ', ..] or ['P' or 'p', 'X' or 'x', '_', ..] => heading[3..],
        _ => heading,
    });
}
