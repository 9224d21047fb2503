namespace RiskModelDsl;

/// <summary>Words for a key or name that is not known.</summary>
internal static class Spelling
{
    /// <summary>"Unknown asset 'Stoks'. Did you mean 'Stocks'?"</summary>
    public static string Unknown(string kind, string given, IEnumerable<string> valid) =>
        Nearest(given, valid) is { } nearest
            ? $"Unknown {kind} '{given}'. Did you mean '{nearest}'?"
            : $"Unknown {kind} '{given}'. There is none to choose from.";

    public static string? Nearest(string given, IEnumerable<string> valid) =>
        valid.MinBy(candidate => Distance(Folded(given), Folded(candidate)));

    /// <summary>"A, B and C", cut short where there are many.</summary>
    public static string List(IEnumerable<string> names, int most = 12)
    {
        string[] all = [.. names];
        return all.Length > most ? $"{string.Join(", ", all[..most])} and {all.Length - most} more"
            : all.Length > 1 ? $"{string.Join(", ", all[..^1])} and {all[^1]}"
            : string.Concat(all);
    }

    // Cut, so that a huge word costs no more than a long one.
    private static string Folded(string word) => word[..Math.Min(word.Length, 64)].ToUpperInvariant();

    // Edit distance, in which a swap of neighbours counts once.
    private static int Distance(string a, string b)
    {
        int[,] d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
                }
            }
        }

        return d[a.Length, b.Length];
    }
}
