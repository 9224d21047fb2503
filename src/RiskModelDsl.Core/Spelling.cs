namespace RiskModelDsl;

/// <summary>Words for a key or name that is not known.</summary>
internal static class Spelling
{
    // Fewer letters than this turn up inside other words by chance.
    private const int LeastPart = 3;

    /// <summary>"Unknown asset 'Stoks'. Did you mean 'Stocks'?" Where no name is near, it lists the choices.</summary>
    public static string Unknown(string kind, string given, IEnumerable<string> valid)
    {
        string[] names = [.. valid];
        string choices = names.Length == 0 ? " There is none to choose from." : $" The choices are {List(names)}.";
        return Misspelt(kind, given, names) + (Nearest(given, names) is null ? choices : "");
    }

    /// <summary>As <see cref="Unknown"/>, for a caller that lists the choices itself.</summary>
    public static string Misspelt(string kind, string given, IEnumerable<string> valid) =>
        $"Unknown {kind} '{given}'." + (Nearest(given, valid) is { } nearest ? $" Did you mean '{nearest}'?" : "");

    /// <summary>The nearest of the names that are a slip of the hand away, or hold the given one or start it. Null if none is.</summary>
    public static string? Nearest(string given, IEnumerable<string> valid)
    {
        string typed = Folded(given);
        return valid.Where(name => IsNear(typed, Folded(name))).MinBy(name => Distance(typed, Folded(name)));
    }

    /// <summary>"A, B and C", cut short where there are many.</summary>
    public static string List(IEnumerable<string> names, int most = 12)
    {
        string[] all = [.. names];
        return all.Length > most ? $"{string.Join(", ", all[..most])} and {all.Length - most} more"
            : all.Length > 1 ? $"{string.Join(", ", all[..^1])} and {all[^1]}"
            : string.Concat(all);
    }

    // One edit in three letters; in a name of two letters, one.
    private static bool IsNear(string typed, string name)
    {
        int length = Math.Max(typed.Length, name.Length);
        return Distance(typed, name) <= (length == 2 ? 1 : length / 3)
            || (typed.Length >= LeastPart && name.Contains(typed, StringComparison.Ordinal))
            || (name.Length >= LeastPart && typed.StartsWith(name, StringComparison.Ordinal));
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
