namespace RiskModelDsl.Files.ModelFiles;

/// <summary>The words for a key that is not known where it stands. Often it is spelt well, and only indented wrongly.</summary>
internal static class Misplaced
{
    public static string Explain(Entry stray, string parent, string[] keys)
    {
        if (FormulaTraps.InKey(stray) is { } cut)
        {
            return cut;
        }

        string key = Entry.Fold(stray.Key);
        string advice = stray.IsEmpty && key.Contains(':', StringComparison.Ordinal) ? " Put a space after the colon."
            : stray.IsEmpty && key is [>= '0' and <= '9', ..] ? " Write numbers with a decimal point: a comma starts a new key."
            : Home(key) is { } home ? $" There is a key '{key}' {home}."
            : "";
        return $"{Spelling.Misspelt("key", stray.Key, keys)}{advice} The keys of '{parent}' are {Spelling.List(keys, keys.Length)}.";
    }

    private static string? Home(string key) =>
        ModelReader.Keys.Contains(key) ? "at the top of the file, not indented"
        : MarketReader.Keys.Contains(key) ? "under 'market'"
        : SolverReader.Keys.Contains(key) ? "under 'solver'"
        : QuantityReader.Forms.Find(key) is not null ? "in the list under 'constraints'"
        : ObjectiveReader.Forms.Find(key) is not null ? "under 'objective'"
        : ObjectiveReader.Forms.FirstOrDefault(form => form.Keys?.Contains(key) == true) is { } owner ? $"under 'objective: {owner.Name}'"
        : null;
}
