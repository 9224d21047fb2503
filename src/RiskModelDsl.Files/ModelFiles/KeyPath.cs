using System.Globalization;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>
/// The way to one number of a model file, as keys joined by points: <c>objective.risk_budget.alpha</c>. A list item goes by its index
/// from 0, its <c>name</c>, or its quantity. Absent keys are added, and the word of a choice that the file has made may be left out.
/// </summary>
internal sealed class KeyPath
{
    private static readonly string[] BesideQuantity = ["name", "weight", "min", "max"];

    // The keys of these maps are the user's own names, so one that is absent is misspelt, and adding it would change nothing.
    private static readonly string[] OwnNames = ["parameters", "define", "variables", "markets", "attributes"];
    private readonly string path;
    private readonly Scalar number;

    private KeyPath(string path, double value) =>
        (this.path, number) = (path, new Scalar(0, value.ToString("R", CultureInfo.InvariantCulture)));

    /// <summary>A copy of the tree that shares every node off the path.</summary>
    public static Node Replace(Node root, string path, double value)
    {
        string[] steps = path.Replace('[', '.').Replace("]", "", StringComparison.Ordinal).Split('.', StringSplitOptions.TrimEntries);
        var keyPath = new KeyPath(path, value);
        return steps.Contains("")
            ? throw keyPath.Error("write keys joined by points, such as objective.risk_budget.alpha")
            : keyPath.Set(root, "", steps);
    }

    private static bool Same(string left, string right) => Entry.Fold(left) == Entry.Fold(right);

    /// <summary>How many of the steps spell this name, which may hold points itself; 0 if they do not.</summary>
    private static int Spelt(string name, string[] steps)
    {
        int count = name.AsSpan().Count('.') + 1;
        return count <= steps.Length && Same(name, string.Join('.', steps[..count])) ? count : 0;
    }

    private static bool IsChoice(string key, string word) => Entry.Fold(key) switch
    {
        "objective" => ObjectiveReader.Forms.Find(Entry.Fold(word)) is not null,
        "risk" => RiskReader.Forms.Find(Entry.Fold(word)) is not null,
        "estimator" => MarketReader.Estimators.Find(Entry.Fold(word)) is not null,
        _ => IsList(key) && QuantityReader.Forms.Find(Entry.Fold(word)) is not null,
    };

    private static bool IsList(string key) => Entry.Fold(key) is "constraints" or "minimize" or "maximize";

    private static string? NameOf(Node item) =>
        (Array.Find((item as Mapping)?.Pairs ?? [], pair => Same(pair.Key.Text, "name"))?.Value as Scalar)?.Text;

    private static string? WordOf(Node item, string key) =>
        (item as Scalar)?.Text ?? Array.Find((item as Mapping)?.Pairs ?? [], pair => IsChoice(key, pair.Key.Text))?.Key.Text;

    private Node Set(Node? node, string key, string[] steps) => (node, steps) switch
    {
        (Mapping, []) when IsChoice(key, WordOf(node, key) ?? "") && WordOf(node, key) is { } word => Set(node, key, [word]),
        (_, []) => number,
        (Sequence list, _) => InList(list, key, steps),
        (Mapping map, _) => InMap(map, key, steps),
        (null or Scalar { IsBlank: true } or Scalar { IsNull: true }, _) => InMap(new Mapping(0, []), key, steps),
        _ => InMap(Unfolded((Scalar)node, key, steps[0]), key, steps),
    };

    /// <summary>The map that a bare word is short for.</summary>
    private Mapping Unfolded(Scalar word, string key, string step) =>
        IsChoice(key, word.Text) ? new(word.Line, [new Pair(word, new Scalar(word.Line, ""))])
        : Same(key, "solver") ? new(word.Line, [new Pair(new Scalar(word.Line, "backend"), word)])
        : Same(key, "constraints") && Same(step, "soft") ? new(word.Line, [new Pair(new Scalar(word.Line, "rule"), word)])
        : IsList(key) ? throw Error($"'{word.Text}' is a formula. Name its number under 'parameters', and vary parameters.NAME")
        : throw Error($"'{key}' is '{word.Text}', which has no parts. Write it out as a list or a map");

    private Mapping InMap(Mapping map, string key, string[] steps)
    {
        Pair? pair =
            map.Pairs.Where(each => Spelt(each.Key.Text, steps) > 0).MaxBy(each => (each.Key.Text.Length, each.Key.Text == steps[0]));
        string[] rest = steps[(pair is null ? 1 : Spelt(pair.Key.Text, steps))..];
        if (pair is null && OwnNames.Contains(Entry.Fold(key)))
        {
            string[] known = [.. map.Pairs.Select(each => each.Key.Text)];
            throw Error(known.Length == 0 ? $"the file has no '{key}'" : $"'{key}' has no '{steps[0]}'; it has {Spelling.List(known)}");
        }

        if (pair is null && Array.Find(map.Pairs, each => IsChoice(key, each.Key.Text)) is { } chosen)
        {
            (pair, rest) = IsChoice(key, steps[0]) ? throw Error($"the file chooses '{chosen.Key.Text}' there") : (chosen, steps);
        }
        else if (pair is not null && IsChoice(key, pair.Key.Text) && rest is [var last] && BesideQuantity.Contains(Entry.Fold(last))
            && Array.Find(map.Pairs, each => Same(each.Key.Text, last)) is { } beside)
        {
            (pair, rest) = (beside, []);
        }

        Pair changed = pair is null
            ? new Pair(new Scalar(0, steps[0]), Set(null, steps[0], rest))
            : pair with { Value = Set(pair.Value, pair.Key.Text, rest) };
        return new Mapping(
            map.Line,
            pair is null ? [.. map.Pairs, changed] : Array.ConvertAll(map.Pairs, each => ReferenceEquals(each, pair) ? changed : each));
    }

    private Sequence InList(Sequence list, string key, string[] steps)
    {
        (int index, int used) = Item(list.Items, key, steps);
        Node[] items = [.. list.Items];
        items[index] = Set(items[index], key, steps[used..]);
        return new Sequence(list.Line, items);
    }

    /// <summary>The item that the steps start with, and how many of them that takes.</summary>
    private (int Index, int Used) Item(Node[] items, string key, string[] steps)
    {
        int named = Array.FindIndex(items, item => NameOf(item) is { } name && Spelt(name, steps) > 0);
        if (named >= 0)
        {
            return (named, Spelt(NameOf(items[named])!, steps));
        }

        if (int.TryParse(steps[0], NumberStyles.None, CultureInfo.InvariantCulture, out int index))
        {
            return index < items.Length ? (index, 1) : throw Error($"the items of '{key}' are numbered from 0 to {items.Length - 1}");
        }

        string[] words = [.. items.Select(item => WordOf(item, key) is { } word && IsChoice(key, word) ? word : "")];
        string[] known = [.. items.Select(NameOf).OfType<string>().Concat(words.Where(word => word.Length > 0))];
        return words.Count(word => Same(word, steps[0])) switch
        {
            1 => (Array.FindIndex(words, word => Same(word, steps[0])), 0),
            0 when known.Length == 0 => throw Error($"the items of '{key}' go by their index, from 0"),
            0 => throw Error($"'{key}' has no item '{steps[0]}'; " + (Spelling.Nearest(steps[0], known) is { } nearest
                ? $"the nearest is '{nearest}'"
                : $"its items are {Spelling.List(known)}")),
            _ => throw Error($"'{key}' has more than one '{steps[0]}'. Use its 'name', or its index from 0"),
        };
    }

    private ModelException Error(string reason) => new($"The path '{path}' leads to no number: {reason}.");
}
