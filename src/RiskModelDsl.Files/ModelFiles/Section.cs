namespace RiskModelDsl.Files.ModelFiles;

/// <summary>A map whose keys are all known, and each given once. A key whose value is <c>null</c> counts as absent.</summary>
internal sealed class Section
{
    private readonly Dictionary<string, Entry> entries = [];

    /// <param name="entry">The map. Nothing at all is an empty map.</param>
    /// <param name="keys">The keys that it may have.</param>
    /// <param name="beside">Further entries that count as its own.</param>
    public Section(Entry entry, string[] keys, IEnumerable<Entry>? beside = null)
    {
        Entry = entry;
        if (entry.Node is not Mapping && !entry.IsEmpty)
        {
            throw keys.Length == 0
                ? TakesNothing(entry)
                : entry.Expected($"a map such as {{{keys[0]}: …}}", $"Its keys are {Spelling.List(keys, keys.Length)}.");
        }

        foreach (Entry child in beside is null ? entry.Children : entry.Children.Concat(beside))
        {
            string key = Entry.Fold(child.Key);
            if (Array.IndexOf(keys, key) < 0)
            {
                throw keys.Length == 0 ? TakesNothing(child) : child.Error(Misplaced.Explain(child, entry.Key, keys));
            }

            if (!entries.TryAdd(key, child with { Key = key }))
            {
                throw child.Error($"The key '{key}' is given twice; it is on line {entries[key].Line} too. Keep one.");
            }
        }
    }

    /// <summary>The whole map.</summary>
    public Entry Entry { get; }

    public Entry? this[string key] =>
        entries.TryGetValue(key, out Entry? entry) && entry.Node is not Scalar { IsNull: true } ? entry : null;

    public Entry Required(string key) => this[key] ?? throw Entry.Error($"'{Entry.Key}' needs '{key}'.");

    /// <summary>The one of these keys that is given, if any is.</summary>
    public Entry? AtMostOne(string reason, params string[] keys) => Given(keys) switch
    {
        [] => null,
        [var only] => only,
        var all => throw all[1].Error($"'{all[0].Key}' and '{all[1].Key}' do not go together: {reason}. Keep one."),
    };

    /// <summary>Throws if one of these keys is given.</summary>
    /// <param name="reason">What follows the key in the message: "needs a table".</param>
    /// <param name="keys">The keys.</param>
    public void Refuse(string reason, params string[] keys)
    {
        if (Given(keys) is [var first, ..])
        {
            throw first.Error($"'{first.Key}' {reason}.");
        }
    }

    private Entry[] Given(string[] keys) => [.. keys.Select(key => this[key]).OfType<Entry>()];

    private ModelException TakesNothing(Entry given) =>
        given.Error($"'{Entry.Key}' takes no options, but is given '{(given == Entry ? given.Word ?? "a list" : given.Key)}'.");
}
