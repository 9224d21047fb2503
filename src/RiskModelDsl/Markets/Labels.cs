using System.Collections;

namespace RiskModelDsl.Markets;

/// <summary>Distinct names in order, of assets, factors or groups. A look-up forgives letter case and spacing.</summary>
internal sealed class Labels : IReadOnlyList<string>
{
    private const int Ambiguous = -1;
    private readonly string[] names;
    private readonly Dictionary<string, int> exact;
    private Dictionary<string, int>? loose;

    /// <param name="kind">What the names are, for messages: "asset".</param>
    /// <param name="names">The names.</param>
    public Labels(string kind, IEnumerable<string> names)
    {
        Kind = kind;
        this.names = [.. names];
        exact = new(this.names.Length, StringComparer.Ordinal);
        foreach (string name in this.names)
        {
            if (string.IsNullOrWhiteSpace(name))
            {
                throw new ModelException($"The name of {kind} number {exact.Count + 1} is empty.");
            }

            if (!exact.TryAdd(name, exact.Count))
            {
                throw new ModelException($"The {kind} '{name}' is listed twice.");
            }
        }
    }

    public string Kind { get; }

    public int Count => names.Length;

    public string this[int index] => names[index];

    /// <summary>A1, A2, … for the prefix "A".</summary>
    public static Labels Numbered(string kind, string prefix, int count) =>
        new(kind, Enumerable.Range(1, count).Select(i => $"{prefix}{i}"));

    /// <summary>"there are 3 assets: A, B and C", for messages.</summary>
    public string Census() => $"there {(Count == 1 ? $"is 1 {Kind}" : $"are {Count} {Kind}s")}: {Spelling.List(names)}";

    public bool TryFind(string name, out int index) =>
        exact.TryGetValue(name, out index) || ((loose ??= LooseIndex()).TryGetValue(LooseKey(name), out index) && index != Ambiguous);

    public int IndexOf(string name) => TryFind(name, out int index) ? index : throw new ModelException(Spelling.Unknown(Kind, name, names));

    /// <summary>The index of each of the other names among these, or −1.</summary>
    public int[] PlacesOf(Labels others) => Array.ConvertAll(
        others.names,
        name => TryFind(name, out int index) && (names[index] == name || !others.exact.ContainsKey(names[index])) ? index : -1);

    public IEnumerator<string> GetEnumerator() => ((IEnumerable<string>)names).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    // What cannot be seen does not count, since files are read without it.
    private static string LooseKey(string name)
    {
        string seen = string.Concat(name.Where(letter => letter is not ('\uFEFF' or '\u200B' or '\u200E' or '\u200F'))
            .Select(letter => char.IsControl(letter) ? ' ' : letter));
        return Accents.Joined(string.Join(' ', seen.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)))
            .Replace('\u2019', '\'').Replace('\u2013', '-');
    }

    private Dictionary<string, int> LooseIndex()
    {
        var index = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        for (int i = 0; i < names.Length; i++)
        {
            string key = LooseKey(names[i]);
            index[key] = index.ContainsKey(key) ? Ambiguous : i;
        }

        return index;
    }
}
