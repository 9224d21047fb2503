using RiskModelDsl.Files.Tables;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads <c>probabilities</c>: a half-life, a list, or numbers by the dates or labels of the rows.</summary>
internal static class ProbabilityReader
{
    private const string HalfLife = "half_life";

    public static Market Read(Entry entry, Market market) => entry.Blame(() =>
    {
        if (entry.Children.Any(child => Entry.Fold(child.Key).StartsWith("half", StringComparison.Ordinal)))
        {
            return market.WithDecayingProbabilities(entry.Section(HalfLife).Required(HalfLife).Number());
        }

        ModelVector given = entry.Vector();
        return given.Named is { } named ? market.WithProbabilities(ByRow(entry, named, market.History!.Table))
            : given.IsList ? market.WithProbabilities([.. given])
            : given == ModelVector.Equal ? market
            : throw entry.Expected("a list with a number for each row of returns, a file of them, or {half_life: …}");
    });

    // Rows that the table does not have are passed over, so that one file serves any 'from' and 'to'.
    private static double[] ByRow(Entry entry, IReadOnlyList<KeyValuePair<string, double>> named, Table returns)
    {
        object KeyOf(string label) =>
            returns.Dates is not null && DateText.ParseDay(label, entry.Origin.Format.DateOrder) is { } day && !label.Contains(':')
                ? day
                : label.Trim();

        var byKey = new Dictionary<object, double>();
        foreach ((string label, double probability) in named)
        {
            if (!byKey.TryAdd(KeyOf(label), probability))
            {
                throw entry.Error($"'probabilities' gives the row '{label}' twice.");
            }
        }

        return [.. returns.RowLabels.Select(label => byKey.TryGetValue(KeyOf(label), out double probability)
            ? probability
            : throw entry.Error($"'probabilities' has no number for the row of returns '{label}'."))];
    }
}
