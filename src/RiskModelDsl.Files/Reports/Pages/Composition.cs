using RiskModelDsl.Expressions;

namespace RiskModelDsl.Files.Reports;

/// <summary>Stacked charts of how weights and risk shares change, along a sweep or over time.</summary>
/// <param name="axis">The bottom axis.</param>
/// <param name="edges">Where each column starts, and where the last one ends.</param>
/// <param name="weights">Each column's weights; null leaves it empty.</param>
/// <param name="portfolios">Each column's portfolio, if it has one.</param>
internal sealed class Composition(Axis axis, double[] edges, IReadOnlyDictionary<string, double>?[] weights, Portfolio?[] portfolios)
{
    private const int Tiers = 3;

    public Html[] Draw(Scope scope)
    {
        Layer[] assets = weights.OfType<IReadOnlyDictionary<string, double>>().First().Count > Series.Colors
            && ByGroup(scope) is { } groups ? groups : BySize(weights);
        IReadOnlyDictionary<string, double>?[] shares = Each(portfolio => portfolio.Assets.Select(asset => (asset.Name, asset.RiskShare)));
        IReadOnlyDictionary<string, double>?[] factors =
            Each(portfolio => portfolio.Factors.Select(factor => (factor.Name, factor.RiskShare)));
        Series residual = new("Residual", "g2", edges, [.. portfolios.Select(portfolio => portfolio?.ResidualRiskShare ?? 0)]);
        return
        [
            Chart.Stacked("Weights", axis, Stack(assets, weights)),
            Chart.Stacked("Risk shares", axis, Stack(assets, shares)),
            Array.Exists(factors, each => each?.Count > 0)
                ? Chart.Stacked("Risk shares by factor", axis, [.. Stack(BySize(factors), factors), residual])
                : Html.None,
        ];
    }

    /// <summary>The model's groups, if they are few and hold each asset once.</summary>
    private static Layer[]? ByGroup(Scope scope)
    {
        Group[] groups = [.. scope.Groups.Where(group => !group.OfFactors)];
        bool isPartition = groups.SelectMany(group => group.Members).Order().SequenceEqual(Enumerable.Range(0, scope.Assets.Count));
        return isPartition && groups.Length is > 1 and <= Series.Colors
            ? [.. groups.Select((group, k) => new Layer(group.Name, Series.ColorOf(k), [.. group.Members.Select(i => scope.Assets[i])]))]
            : null;
    }

    /// <summary>
    /// A colour for each if there are enough. Else the largest on average get one, and the rest are greys in order of size.
    /// </summary>
    private static Layer[] BySize(IReadOnlyDictionary<string, double>?[] columns)
    {
        KeyValuePair<string, double>[] sizes = [.. columns.SelectMany(column => column ?? Enumerable.Empty<KeyValuePair<string, double>>())
            .AggregateBy(entry => entry.Key, 0.0, (size, entry) => size + Math.Abs(entry.Value))];
        string[] names = [.. sizes.OrderByDescending(size => sizes.Length <= Series.Colors ? 0 : size.Value).Select(size => size.Key)];
        string[] rest = [.. names.Skip(Series.Colors)];
        int length = rest.Length > 2 * Series.Colors ? (rest.Length + Tiers - 1) / Tiers : Math.Max(rest.Length, 1);
        string NameOf(string[] tier, int k) => tier is [var only] ? only : tier.Length == rest.Length ? $"{Text.Of(tier.Length)} others"
            : $"Ranks {Text.Of(Series.Colors + (k * length) + 1)} to {Text.Of(Series.Colors + (k * length) + tier.Length)}";
        return
        [
            .. names.Take(Series.Colors).Select((name, k) => new Layer(name, Series.ColorOf(k), [name])),
            .. rest.Chunk(length).Select((tier, k) => new Layer(NameOf(tier, k), $"g{Text.Of(k)}", tier)),
        ];
    }

    private IReadOnlyDictionary<string, double>?[] Each(Func<Portfolio, IEnumerable<(string Name, double? Share)>> shares) =>
        [.. portfolios.Select(each => each is null ? null : shares(each).ToDictionary(part => part.Name, part => part.Share ?? 0))];

    private Series[] Stack(Layer[] layers, IReadOnlyDictionary<string, double>?[] columns) => Array.ConvertAll(
        layers, layer => new Series(layer.Name, layer.Color, edges, Array.ConvertAll(columns, layer.Total)));

    private sealed record Layer(string Name, string Color, string[] Members)
    {
        public double Total(IReadOnlyDictionary<string, double>? column) => Members.Sum(name => column?.GetValueOrDefault(name) ?? 0);
    }
}
