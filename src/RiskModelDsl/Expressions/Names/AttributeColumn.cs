namespace RiskModelDsl.Expressions;

/// <summary>A number, or a label, for each asset. An asset may lack it, and then any use of it for that asset is an error.</summary>
/// <param name="Name">What formulas call it.</param>
/// <param name="Values">Each asset's number, or the index of its label; NaN where it has none.</param>
/// <param name="Classes">The labels, in the order of their first assets; null for numbers.</param>
internal sealed record AttributeColumn(string Name, double[] Values, Labels? Classes)
{
    public static AttributeColumn OfNumbers(string name, ModelVector values, Labels assets)
    {
        double[] numbers = values.Named is { } named ? ByName(name, named, assets, double.NaN)
            : values.Listed is { } listed ? InOrder(name, listed, assets)
            : values.Resolve(assets, name);
        int bad = Array.FindIndex(numbers, double.IsInfinity);
        return bad < 0 ? new(name, numbers, null) : throw new ModelException($"'{name}' has no finite number for asset '{assets[bad]}'.");
    }

    public static AttributeColumn OfLabels(string name, IEnumerable<KeyValuePair<string, string>> labels, Labels assets) =>
        OfLabels(name, ByName<string?>(name, labels!, assets, null), assets);

    public static AttributeColumn OfLabels(string name, IEnumerable<string?> labels, Labels assets)
    {
        string?[] given =
            Array.ConvertAll(InOrder(name, [.. labels], assets), label => string.IsNullOrWhiteSpace(label) ? null : label.Trim());
        var classes = new Labels(name, given.OfType<string>().DistinctBy(label => label.ToUpperInvariant()));
        return new(name, Array.ConvertAll(given, label => label is null ? double.NaN : classes.IndexOf(label)), classes);
    }

    /// <summary>The values of these assets.</summary>
    public double[] At(int[] members, Labels assets)
    {
        string[] lacking = [.. members.Where(i => double.IsNaN(Values[i])).Select(i => assets[i])];
        return lacking.Length == 0 ? Array.ConvertAll(members, i => Values[i]) : throw new ModelException(
            $"The attribute '{Name}' has no value for {Spelling.List(lacking, 8)}. Give one, or use it only for the assets that have one, "
            + (Classes is null ? $"as in average({Name}, S) or dot({Name}[S], w[S])." : $"as in by({Name}, w[S])."));
    }

    /// <summary>The assets that are known to have this label.</summary>
    public int[] Members(int label) => [.. Enumerable.Range(0, Values.Length).Where(i => Values[i] == label)];

    private static T[] InOrder<T>(string name, IReadOnlyList<T> values, Labels assets) => values.Count == assets.Count
        ? [.. values]
        : throw new ModelException(FormattableString.Invariant($"'{name}' has {values.Count} values, but {assets.Census()}."));

    private static T[] ByName<T>(string name, IEnumerable<KeyValuePair<string, T>> entries, Labels assets, T absent)
    {
        T[] values = [.. Enumerable.Repeat(absent, assets.Count)];
        HashSet<int> seen = [];
        foreach ((string asset, T value) in entries)
        {
            int index = assets.IndexOf(asset);
            Require.That(seen.Add(index), $"'{name}' gives asset '{assets[index]}' twice.");
            values[index] = value;
        }

        return values;
    }
}
