using static RiskModelDsl.Testing.Generation.Figures;

namespace RiskModelDsl.Testing.Generation;

/// <summary>The market that a draw stands for, with the lines of a model file that describe it.</summary>
internal sealed class DrawnMarket
{
    private const int Months = 36;
    private readonly Draw draw;
    private readonly double[][] loadings;
    private readonly double[] specific;

    public DrawnMarket(Draw draw)
    {
        this.draw = draw;
        loadings = [.. draw.Assets.Select(LoadingsOf)];
        specific = [.. draw.Assets.Select(SpecificOf)];
        (Market market, Func<string[]> lines) = draw.Kind switch
        {
            MarketKinds.Factor or MarketKinds.Hedged or MarketKinds.HugeUnits or MarketKinds.SingleFactor => OfFactors(),
            MarketKinds.Diagonal => OfCorrelation(0),
            MarketKinds.ConstantCorrelation => OfCorrelation(Correlation),
            MarketKinds.Historical => OfHistory(),
            _ => OfCovariance(),
        };
        double[] means = [.. draw.Assets.Select((asset, i) => Rounded(asset.Sharpe / 10.0 * market.Volatilities[i], 3))];
        Market = market.WithExpectedReturns(means);
        Lines = () => [.. lines(), $"expected_returns: {Text(means)}"];
    }

    public Market Market { get; }

    /// <summary>What stands under <c>market:</c>.</summary>
    public Func<string[]> Lines { get; }

    private int Count => draw.Assets.Count;

    private int FactorCount => draw.Kind switch
    {
        MarketKinds.SingleFactor => 1,
        MarketKinds.Singular => Math.Min(draw.Factors, Count - 1),
        _ => Math.Min(draw.Factors, Count),
    };

    private double Correlation => Rounded(draw.Correlation / (draw.Correlation < 0 ? 10.0 * (Count - 1) : 10), 3);

    private string LoadingsLine => $"factors: {{loadings: {Text(loadings)}}}";

    private double UnitOf(AssetDraw asset) => draw.Kind switch
    {
        MarketKinds.TinyUnits => 1e-8,
        MarketKinds.HugeUnits => 1e4,
        MarketKinds.IllConditioned => Math.Pow(10, -2 - (asset.Key % 3)),
        _ => 1e-2,
    };

    private double[] LoadingsOf(AssetDraw asset)
    {
        bool isShort = (draw.Kind == MarketKinds.Hedged && asset.Key % 2 == 1)
            || (draw.Kind == MarketKinds.SingleFactor && asset.Key % 4 == 1);
        return [.. asset.Loadings.Take(FactorCount).Select(loading => Rounded((isShort ? -loading : loading) * UnitOf(asset)))];
    }

    private double SpecificOf(AssetDraw asset) => Rounded(asset.Specific * UnitOf(asset) * draw.Kind switch
    {
        MarketKinds.Singular => 0,
        MarketKinds.IllConditioned => 1e-3,
        MarketKinds.Hedged => 0.1,
        _ => 1,
    });

    private (Market, Func<string[]>) OfFactors()
    {
        double[][] identity = Square(FactorCount, (i, j) => i == j ? 1 : 0);
        double[] variances = Array.ConvertAll(specific, volatility => Rounded(volatility * volatility));
        return (
            Market.FromFactors(loadings, identity, variances),
            () => [$"factors: {{loadings: {Text(loadings)}, covariance: {Text(identity)}, specific_variances: {Text(variances)}}}"]);
    }

    private (Market, Func<string[]>) OfCorrelation(double correlation) => (
        Market.FromVolatilities(specific, correlation).WithFactors(FactorSource.Given(loadings)),
        () => [$"volatilities: {Text(specific)}", $"correlations: {Text(correlation)}", LoadingsLine]);

    // Decimals add up exactly, so that an entry that cancels is 0.
    private (Market, Func<string[]>) OfCovariance()
    {
        double[][] covariance = Square(Count, (i, j) => Rounded(
            (double)loadings[i].Zip(loadings[j], (a, b) => (decimal)a * (decimal)b).Sum() + (i == j ? specific[i] * specific[i] : 0)));
        return (
            Market.FromCovariance(covariance).WithFactors(FactorSource.Given(loadings)),
            () => [$"covariance: {Text(covariance)}", LoadingsLine]);
    }

    // An asset's noise comes from its key and place, so that no two assets are the same and Σ has full rank.
    private (Market, Func<string[]>) OfHistory()
    {
        int months = Math.Max(Months, 3 * Count);
        double[] Noise(int seed)
        {
            var random = new Random(seed);
            return [.. Enumerable.Range(0, months).Select(_ => random.NextDouble() - 0.5)];
        }

        double[][] factors = [.. Enumerable.Range(1, FactorCount).Select(factor => Noise(5000 + factor))];
        double[][] own = [.. draw.Assets.Select((asset, i) =>
            Noise(asset.Key + (10_000 * draw.Assets.Take(i).Count(other => other.Key == asset.Key))))];
        double[][] returns = [.. Enumerable.Range(0, months).Select(t => Enumerable.Range(0, Count)
            .Select(i => Math.Round((specific[i] * own[i][t]) + loadings[i].Select((loading, j) => loading * factors[j][t]).Sum(), 5) + 0.0)
            .ToArray())];
        Table table = Table.Undated(Enumerable.Range(1, Count).Select(number => $"A{number}"), returns);
        Market market = Market.FromReturns(table, new MarketOptions { PeriodsPerYear = 12 }).WithFactors(FactorSource.Given(loadings));
        double[][] estimate = Square(Count, (i, j) => market.Covariance[i, j]);
        return (market, () => [$"# estimated from the monthly returns {Text(returns)}", $"covariance: {Text(estimate)}", LoadingsLine]);
    }

    private static double[][] Square(int size, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, size).Select(i => Enumerable.Range(0, size).Select(j => entry(i, j)).ToArray())];
}
