using System.Collections;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>One of the things that a choice can be.</summary>
/// <param name="Name">Its word.</param>
/// <param name="Keys">Its options; null if it takes a value of another shape.</param>
/// <param name="Read">Makes it from its options.</param>
internal sealed record Form<T>(string Name, string[]? Keys, Func<Section, T> Read);

/// <summary>The things that a choice can be. A choice is a bare word, or a map of that word to its options.</summary>
/// <param name="kind">What is chosen, for messages: "risk measure".</param>
internal sealed class Forms<T>(string kind) : IEnumerable<Form<T>>
{
    private readonly List<Form<T>> forms = [];

    private string[] Names => [.. forms.Select(form => form.Name)];

    public void Add(string name, string[] keys, Func<Section, T> read) => forms.Add(new(name, keys, read));

    public void Add(string name, Func<Entry, T> read) => forms.Add(new(name, null, alone => read(alone.Required(name))));

    public Form<T>? Find(string word) => forms.Find(form => form.Name == word);

    public T Read(Entry choice)
    {
        (Form<T> form, Entry options, _) = Choose(choice, []);

        // A value of another shape is read as the one option of the map that holds it.
        return options.Blame(() => form.Read(form.Keys is null
            ? new Section(choice with { Node = new Mapping(choice.Line, []) }, [form.Name], [options])
            : options.Section(form.Keys)));
    }

    /// <summary>The form that is chosen, what follows its word, and the entries that stand beside it.</summary>
    public (Form<T> Form, Entry Options, Entry[] Beside) Choose(Entry choice, string[] besideKeys)
    {
        if (choice.Node is Sequence && besideKeys.Length > 0)
        {
            throw choice.Expected($"a formula or one {kind}", "Put a formula that starts with '- ' or '[' in double quotes.");
        }

        Entry[] entries = choice.Node is Mapping ? [.. choice.Children]
            : [new Entry(
                choice.Text($"one {kind}: a word, or a map of that word to its options"),
                choice.Line,
                new Scalar(choice.Line, ""),
                choice.Origin)];
        Entry[] beside = Array.FindAll(entries, entry => besideKeys.Contains(Entry.Fold(entry.Key)));
        Entry[] words = Array.FindAll(entries, entry => !besideKeys.Contains(Entry.Fold(entry.Key)));
        if (Array.Find(words, entry => Find(Entry.Fold(entry.Key)) is not null) is not { } chosen)
        {
            throw words.Length > 0 ? words[0].Error(FormulaTraps.InKey(words[0]) ?? Unknown(words[0], besideKeys.Length > 0))
                : choice.Error($"'{choice.Key}' names no {kind}. The choices are {Spelling.List(Names, forms.Count)}.");
        }

        Form<T> form = Find(Entry.Fold(chosen.Key))!;
        return Array.Find(words, entry => !ReferenceEquals(entry, chosen)) is { } extra
            ? throw extra.Error(FormulaTraps.InKey(extra) ?? Extra(form, extra.Key, besideKeys))
            : (form, chosen with { Key = form.Name }, beside);
    }

    public IEnumerator<Form<T>> GetEnumerator() => forms.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private string Unknown(Entry stray, bool isItem) => isItem && FormulaTraps.InItem(stray) is { } advice
        ? $"Unknown {kind} '{stray.Key}'. {advice}"
        : Entry.Unknown(kind, stray.Key, Names);

    private string Extra(Form<T> form, string key, string[] besideKeys) =>
        form.Keys?.Contains(Entry.Fold(key)) == true
            ? $"'{key}' is an option of '{form.Name}': indent it under that word, or write {form.Name}: {{{key}: …}}."
        : Find(Entry.Fold(key)) is not null
            ? $"'{form.Name}' and '{key}' are given together. "
                + $"{(besideKeys.Length > 0 ? "Make each a list item of its own, after a '-'." : $"Keep one {kind}.")}"
        : $"{Spelling.Unknown("key", key, [.. besideKeys, .. form.Keys ?? [], .. ModelReader.Keys])} It cannot stand beside '{form.Name}'.";
}
