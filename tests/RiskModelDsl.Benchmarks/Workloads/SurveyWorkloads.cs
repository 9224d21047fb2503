using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>On request: the main kinds of mandate, on each form of covariance, under a box and bands by sector and country.</summary>
internal sealed class SurveyWorkloads : IWorkloads
{
    private const int Assets = 1000;
    private const int Weeks = 260;
    private const int Sectors = 11;
    private const int Sleeves = 6;

    private static readonly (string Name, Func<Inputs, Market> Build)[] Forms =
    [
        ("dense", inputs => inputs.Dense()),
        ("singular", inputs => OfHistory(inputs, Estimator.Sample)),
        ("shrunk", inputs => OfHistory(inputs, Estimator.LedoitWolf)),
        ("factor", inputs => inputs.InFactorForm()),
    ];

    private static readonly (string Name, Func<Model, Model> Build)[] Kinds =
    [
        ("min-variance", model => model.MinRisk()),
        ("many-rules", model => model.MinRisk().SubjectTo("-1% <= by(industry, active) <= 1%", "by(issuer, w) <= 2%")),
        ("largest", model => model.MinRisk().SubjectTo("sum_largest(w, 10) <= 6%")),
        ("two-caps", model => model.MaxReturn().SubjectTo("tracking_error <= 2%", "volatility <= 17%", "turnover <= 60%")),
        ("sharpe", model => model.MaxSharpe().SubjectTo("turnover <= 60%")),
        ("risk-budget", model => model.RiskBudget().SubjectTo("turnover <= 30%")),
        ("costs", model => model.Maximize("expected_return - 5 * variance(active) - 10bp * turnover - 0.1 * sum(abs(trade)^1.5)")),
        ("sleeves", model => Enumerable.Range(0, Sleeves).Aggregate(model.Maximize("expected_return - 5 * variance(active)"), WithSleeve)),
    ];

    public IEnumerable<Workload> All =>
        from kind in Kinds
        from form in Forms
        select new Workload(
            Invariant($"survey-{kind.Name}-{form.Name}-{Assets}"),
            () => Workload.Solves(kind.Build(Mandate(form.Build(new Inputs(Family.Market, Assets))))))
        {
            IsOnRequest = true,
        };

    private static Market OfHistory(Inputs inputs, Estimator estimator) => Market.FromReturns(
        Table.Undated(Each(i => Invariant($"A{i + 1}")), inputs.Draws(Weeks, 1 / Math.Sqrt(52))),
        new MarketOptions { PeriodsPerYear = 52, Estimator = estimator });

    private static Model Mandate(Market market)
    {
        var random = new Random(1);
        string[] Labels(string prefix, int count) => Each(_ => Invariant($"{prefix}{random.Next(count)}"));
        double[] Shares(double[] sizes) => Numerics.Vectors.Scaled(sizes, 1 / sizes.Sum());
        double[] sizes = Each(_ => LogNormal.Sample(random, 0, 0.3));
        return Model.For(market.WithExpectedReturns(Each(_ => Normal.Sample(random, 0.07, 0.02))))
            .WithBenchmark(Shares(sizes))
            .WithHoldings(Shares(Each(i => sizes[i] * LogNormal.Sample(random, 0, 0.25))))
            .WithAttribute("sector", Each(i => Invariant($"sector{i % Sectors}")))
            .WithAttribute("country", Labels("country", 30))
            .WithAttribute("industry", Labels("industry", 66))
            .WithAttribute("issuer", Labels("issuer", 450))
            .SubjectTo("w <= 1%", "-2% <= by(sector, active) <= 2%", "-2% <= by(country, active) <= 2%");
    }

    private static Model WithSleeve(Model model, int sector) => model
        .WithParameter(Invariant($"sleeve{sector}"), Each(i => i % Sectors == sector ? 1.0 : 0))
        .SubjectTo(Invariant($"volatility(sleeve{sector} * w) <= 1.5%"));

    private static T[] Each<T>(Func<int, T> item) => [.. Enumerable.Range(0, Assets).Select(item)];
}
