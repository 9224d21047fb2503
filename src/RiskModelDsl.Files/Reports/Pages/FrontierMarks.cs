using RiskModelDsl.Expressions;

namespace RiskModelDsl.Files.Reports;

/// <summary>The points that a frontier is seen against: the model's own portfolio, the holdings, the benchmark and the assets.</summary>
internal static class FrontierMarks
{
    /// <summary>Beyond this many assets, one risk on a table for each takes longer than the frontier did.</summary>
    private const int MostMeasured = 300;

    /// <param name="model">The model as the user stated it.</param>
    /// <param name="point">A point of the frontier, by whose risk measure the others are placed.</param>
    /// <param name="held">How much of an asset the frontier holds. Those that it holds most are named first.</param>
    public static Series[] Of(Model model, Result point, Func<string, double> held)
    {
        Result own = model.Solve();
        (string Name, string Color, Portfolio? Portfolio)[] portfolios =
        [
            ("The model", "c1", own.HasPortfolio ? Proposal.Beside(point, own.Portfolio.ToArray()) : null),
            ("Holdings", "c3", Proposal.Beside(point, model.Scope.Holdings)),
            ("Benchmark", "c2", Proposal.Beside(point, model.Benchmark)),
        ];
        return
        [
            .. portfolios.Where(each => each.Portfolio is not null)
                .Select(each => Mark(each.Name, each.Color, each.Portfolio!.Risk, each.Portfolio.ExpectedReturn!.Value)),
            .. model is { Benchmark: null, Market: { Benchmark: { } column, History: { BenchmarkReturns: { } returns } history } market }
                && model.Risk == RiskMeasure.Volatility
                ? [Mark("Benchmark", "c2", Math.Sqrt(column.Variance),
                    (returns.Where(double.IsFinite).Average() * history.PeriodsPerYear) - market.RiskFreeRate)]
                : Array.Empty<Series>(),
            .. Assets(model.Market, point.Valuation!, held),
        ];
    }

    private static Series Mark(string name, string color, double risk, double mean) =>
        new(name, $"{color} marked", [risk], [mean]) { HasLine = false, HasDots = true, PointNames = [name] };

    private static Series[] Assets(Market market, Valuation at, Func<string, double> held)
    {
        int[] order = [.. Enumerable.Range(0, market.Assets.Count).OrderByDescending(i => held(market.Assets[i]))];
        double RiskOf(int asset) => at.Measure.IsVolatility ? market.Volatilities[asset]
            : at.Measure.ToSum().Value([.. order.Select((_, i) => i == asset ? 1.0 : 0)]);
        return !at.Measure.IsVolatility && order.Length > MostMeasured ? [] :
        [
            new("Assets", "g0", Array.ConvertAll(order, RiskOf), Array.ConvertAll(order, i => market.ExcessReturns![i]))
            {
                HasLine = false,
                HasDots = true,
                PointNames = Array.ConvertAll(order, i => market.Assets[i]),
            },
        ];
    }
}
