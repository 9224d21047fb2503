namespace RiskModelDsl.Markets;

/// <summary>The labels of a market's assets.</summary>
internal static class AssetNames
{
    public static Labels Of(IEnumerable<string> names) =>
        new Labels("asset", names) is { Count: > 0 } labels ? labels : throw new ModelException("The market has no assets.");

    /// <summary>The names that were asked for, spelt as in the data; else the data's; else A1, A2, ….</summary>
    public static Labels Choose(IEnumerable<string>? asked, IReadOnlyList<string>? inData, int count)
    {
        if (inData is null)
        {
            return Of(asked ?? Enumerable.Range(1, count).Select(number => $"A{number}"));
        }

        Labels known = Of(inData);
        return asked is null ? known : Of(asked.Select(name => known[known.IndexOf(name)]));
    }
}
