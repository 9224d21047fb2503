namespace RiskModelDsl.Files.Tables;

/// <summary>The fields that vendors give for each date and ticker, of which a table takes one.</summary>
internal static class QuoteFields
{
    private static readonly string[] Adjusted = ["ADJCLOSE", "ADJUSTEDCLOSE", "ADJUSTED", "CLOSEADJ"];

    private static readonly string[] Incidental =
    [
        "OPEN", "HIGH", "LOW", "VOLUME", "VOL", "ADJOPEN", "ADJHIGH", "ADJLOW", "ADJVOLUME", "DIVIDENDS", "STOCKSPLITS", "CAPITALGAINS",
        "OPENINT",
    ];

    /// <summary>Whether these headings are fields of a quote rather than names of assets. LOW and OPEN alone are tickers too.</summary>
    public static bool AreListedIn(IEnumerable<string> headings)
    {
        HashSet<string> keys = [.. headings.Select(Words.Key)];
        return (keys.Contains("CLOSE") || keys.Overlaps(Adjusted))
            && (keys.Contains("HIGH") || keys.Contains("VOLUME") || (keys.Contains("CLOSE") && keys.Overlaps(Adjusted)));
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

        bool hasAdjusted = Array.Exists(fields, field => Adjusted.Contains(Words.Key(field)));
        string[] likely =
            Array.FindAll(fields, field => Words.Key(field) is var key && !Incidental.Contains(key) && !(hasAdjusted && key == "CLOSE"));
        if (likely.Length != 1)
        {
            throw new ModelException(fields.Length == 0
                ? $"{sheet.Name} has a row for each date and ticker, but no column of values."
                : $"{sheet.Name} has several values for each date and ticker: {Spelling.List(fields)}. Choose one with 'value_column'.");
        }

        sheet.Warnings.Add(
            $"{sheet.Name} has several values for each date and ticker, and '{likely[0]}' is read. Choose another with 'value_column'.");
        return likely[0];
    }
}
