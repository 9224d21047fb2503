using static RiskModelDsl.Expressions.Parameter;

namespace RiskModelDsl.Expressions;

/// <summary>The risk of the weights, or of any linear vector by asset, on the model's market or on a further one.</summary>
internal static class RiskWords
{
    private static readonly Parameter[] OfHoldings = [Formula("v").Optional, Key("market").Optional];

    public static Word Variance { get; } = new(
        "variance", Topic.Risk, "vᵀΣv, of `w` by default. `market` names one of `markets`", 2, OfHoldings,
        given => new Deviation(given.Holdings("v"), MarketOf(given), isSquared: true))
    { Item = new("variance", IsCurved: true) };

    public static Word Volatility { get; } = new(
        "volatility", Topic.Risk, "√(vᵀΣv)", 1, OfHoldings, given => new Deviation(given.Holdings("v"), MarketOf(given), isSquared: false))
    { Item = new("volatility", IsCurved: true) };

    public static Word Risk { get; } = new("risk", Topic.Risk, "R(v), by the model's `risk`", 1, OfHoldings, Measured)
    { Item = new("risk", IsCurved: true) };

    public static Word TrackingError { get; } = new(
        "tracking_error", Topic.Risk, "σ(x − from), from the `benchmark` by default, whether that is weights or a column", 1,
        [Vector("from", VectorRole.Holdings).Optional], Tracked)
    { Item = new("tracking_error", IsCurved: true) };

    private static Market MarketOf(Arguments given) => given.Key("market", given.Scope.MarketNamed) ?? given.Scope.Market;

    private static RiskOf Measured(Arguments given)
    {
        (Expression holdings, Market market, RiskMeasure risk) = (given.Holdings("v"), MarketOf(given), given.Scope.Risk);
        if (!given.Has("market") && holdings.Constants() is null)
        {
            return new RiskOf(holdings, null, isNonNegative: risk == RiskMeasure.Volatility);
        }

        BoundRisk measure = risk.Bind(market, () => throw new ModelException(
            $"An adaptive 'scale' follows the model's own market and weights, so '{given.Call.Quoted()}' needs a fixed one."));
        return new RiskOf(holdings, measure, measure.IsVolatility);
    }

    private static Deviation Tracked(Arguments given)
    {
        Scope scope = given.Scope;
        ModelVector from = given.Vector("from") ?? VectorWords.BenchmarkOf(scope, given.Name);
        Labels? column = scope.Market.Benchmark is { } series ? new Labels("benchmark", [series.Name]) : null;
        ILookup<bool, KeyValuePair<string, double>> ofColumn = (from.Named ?? [])
            .ToLookup(entry => !scope.Assets.TryFind(entry.Key, out _) && column?.TryFind(entry.Key, out _) == true);
        double held = ofColumn[true].Sum(entry => entry.Value);
        Require.Finite(held, "from");
        double[] origin = (ofColumn.Contains(true) ? ModelVector.ByName(ofColumn[false]) : from).Resolve(scope.Assets, "from");
        return new Deviation(VectorWords.Less(given, origin), scope.Market, isSquared: false, held);
    }
}
