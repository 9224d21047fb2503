namespace RiskModelDsl.Files.Tables;

/// <summary>A spreadsheet runs a cell of CSV that starts like a formula, in quotes or not. An apostrophe before it keeps it text.</summary>
internal static class FormulaGuard
{
    /// <summary>A leading tab or return gets a space instead, which reading drops with it.</summary>
    public static string Added(string text) => IsNeeded(text) ? $"'{text}" : text is ['\t' or '\r', ..] ? $" {text}" : text;

    /// <summary>The text of a cleaned cell without its guard.</summary>
    public static string Removed(string text) => text is ['\'', ..] && IsNeeded(text) ? text[1..].TrimStart() : text;

    // A name that looks guarded already gets a guard too, so that it reads back as it was.
    private static bool IsNeeded(string text) =>
        Words.Cleaned(text).AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@', ..];
}
