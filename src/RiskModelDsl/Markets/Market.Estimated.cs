using RiskModelDsl.Numerics;

namespace RiskModelDsl;

// Markets that are estimated from a table.
public sealed partial class Market
{
    /// <summary>The market of the returns Pₜ/Pₜ₋₁ − 1 of a table of prices. Expected returns are their arithmetic means.</summary>
    public static Market FromPrices(Table prices, MarketOptions? options = null) =>
        Estimated(HistoryBuilder.Build(prices, holdsPrices: true, options ?? new()));

    /// <summary>The market of a table of simple returns, as fractions: 0.01 is 1%. Expected returns are their arithmetic means.</summary>
    public static Market FromReturns(Table returns, MarketOptions? options = null) =>
        Estimated(HistoryBuilder.Build(returns, holdsPrices: false, options ?? new()));

    /// <summary>The same market with factors to split risk over. They only supply loadings: the covariance stays as it is.</summary>
    public Market WithFactors(FactorSource factors)
    {
        RequireUnderived("factors");
        if (History is { Options.Estimator.IsFactorModel: true })
        {
            throw new ModelException("This market's covariance is built from its factors: choose them in MarketOptions.Factors.");
        }

        List<string> warnings = [.. Warnings];
        Market market = Copy();
        FactorFitter fitter = FactorFitter.For(factors, Labels, History, warnings);
        market.History = History is null ? null : History with { Factors = fitter };
        History? estimated = market.History?.ToEstimate();
        market.Factors = (estimated?.Factors ?? fitter).Fit(estimated, () => Covariance).Model;
        market.Warnings = warnings.AsReadOnly();
        return market;
    }

    /// <summary>
    /// The market estimated afresh, with the same settings, from some rows of <see cref="History"/> and some assets. It sees no other row.
    /// Expected returns and loadings that were given stay given.
    /// </summary>
    /// <param name="first">The first row.</param>
    /// <param name="count">The number of rows.</param>
    /// <param name="assets">The indices of the assets.</param>
    internal Market Window(int first, int count, int[] assets)
    {
        if (derived is not null)
        {
            return DerivedWindow(first, count, assets);
        }

        History window = History!.Slice(first, count, assets) with { Warnings = [], Jumps = [] };
        Market market = Estimated(window with { Options = window.Options with { ForBacktest = false } }).WithRiskFreeRate(RiskFreeRate);
        if (hasGivenReturns)
        {
            market.ExcessReturns = Array.ConvertAll(assets, asset => ExcessReturns![asset]);
            market.hasGivenReturns = true;
        }

        return rateSeries is null ? market : market.WithRiskFreeRate(RiskFreeRateAt(first + count - 1));
    }

    private static Market Estimated(History history)
    {
        using LongWork? step = LongWork.Step("estimating");
        var estimate = new Estimate(history.ToEstimate());
        return new(history.Assets, estimate.Covariance)
        {
            ExcessReturns = Vectors.Scaled(estimate.Means, history.PeriodsPerYear),
            Scenarios = estimate.Scenarios,
            Probabilities = estimate.Probabilities,
            Factors = estimate.Factors,
            Benchmark = estimate.Benchmark,
            Warnings = estimate.Warnings.AsReadOnly(),
            History = history,
        };
    }
}
