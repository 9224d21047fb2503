using System.Text.Json;
using MathNet.Numerics.Distributions;
using RiskModelDsl.Files;
using static System.FormattableString;
using static RiskModelDsl.Benchmarks.Workload;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>W5 to W8: mandates as users compose them, on stocks with a market factor, 11 sectors and 28 styles.</summary>
internal sealed class MandateWorkloads : IWorkloads
{
    private const int Sectors = 11;
    private const int Styles = 28;

    public IEnumerable<Workload> All =>
    [
        .. AtTwoSizes("w5-enhanced-index", 2000, stocks => Solves(EnhancedIndex(stocks))),
        .. AtTwoSizes("w6-many-groups", 500, stocks => Solves(ManyGroups(stocks))),
        .. AtTwoSizes("w7-conflict", 500, stocks => Refuses(Conflict(stocks))),
        .. AtTwoSizes("w8-long-short", 2000, stocks => Solves(LongShort(stocks))),
    ];

    private static Workload[] AtTwoSizes(string name, int assets, Func<Stocks, Action> prepare) =>
    [
        new(Invariant($"{name}-{assets}"), () => prepare(new Stocks(assets))),
        new(Invariant($"{name}-{10 * assets}"), () => prepare(new Stocks(10 * assets))) { IsOnRequest = true },
    ];

    private static Action Refuses(Model model) => model.Solve() is { Status: not Status.Infeasible } result
        ? throw new InvalidOperationException(result.Message)
        : () => model.Solve();

    private static Model EnhancedIndex(Stocks stocks) => stocks.Model("max_return", ["tracking_error <= 2%", "turnover <= 40%"]);

    private static Model ManyGroups(Stocks stocks) =>
        stocks.Model(new { minimize = "variance" }, [stocks.Cap, new { turnover = new { from = "equal", max = 1 } }, .. stocks.Bands()]);

    private static Model Conflict(Stocks stocks)
    {
        double floor = stocks.Means.Order().ElementAt(4 * stocks.Means.Length / 5);
        object[] rules = [stocks.Cap, .. stocks.Bands(), new { expected_return = new { min = floor } }, "volatility <= 14%"];
        return stocks.Model("min_risk", rules);
    }

    private static Model LongShort(Stocks stocks) => stocks.Model(
        new { maximize = "expected_return - 0.01 * sum(abs(w)) - dot(borrow, neg(w)) - 10bp * turnover - dot(impact, abs(trade)^1.5)" },
        ["gross_exposure <= 1.6", "-1% <= w <= 2%", "volatility <= 12%", "sum_largest(w, 20) <= 30%"],
        isLongOnly: false);

    private sealed class Stocks
    {
        private readonly Random random = new(1);
        private readonly int count;
        private readonly double[][] loadings;

        public Stocks(int count)
        {
            this.count = count;
            loadings = Each(i => (double[])[
                Normal.Sample(random, 1, 0.3),
                .. Enumerable.Range(0, Sectors).Select(sector => sector == i % Sectors ? 1.0 : 0),
                .. Normal.Samples(random, 0, 0.6).Take(Styles)]);
            Means = Each(i => 0.02 + (0.05 * loadings[i][0]) + Normal.Sample(random, 0, 0.02));
        }

        public double[] Means { get; }

        public object Cap => new { box = new { max = 5.0 / count } };

        /// <summary>Sectors, industries, countries, styles and ratings: 167 groups, each within half of its share.</summary>
        public IEnumerable<object> Bands() =>
            new[] { Each(i => i % Sectors), Each(i => i % 66), Labels(45), Labels(25), Labels(20) }
                .SelectMany(labels => Enumerable.Range(0, count).GroupBy(i => labels[i]))
                .Select(members => new
                {
                    group = new { of = members.Select(Name), min = 0.5 * members.Count() / count, max = 1.5 * members.Count() / count },
                });

        public Model Model(object objective, object[] constraints, bool isLongOnly = true)
        {
            double[] risks = [0.16, .. Enumerable.Repeat(0.08, Sectors), .. MathNet.Numerics.Generate.LinearSpaced(Styles, 0.05, 0.01)];
            double[] sizes = Each(_ => LogNormal.Sample(random, 0, 1.2));
            var factors = new
            {
                loadings,
                covariance = risks.Select((risk, j) => risks.Select((_, k) => j == k ? risk * risk : 0)),
                specific_variances = Uniform(0.15, 0.45).Select(volatility => volatility * volatility),
            };
            return ModelFile.Parse(JsonSerializer.Serialize(new
            {
                assets = Each(Name),
                market = new { factors, expected_returns = Means },
                benchmark = Shares(sizes),
                holdings = new { weights = Shares(Each(i => sizes[i] * LogNormal.Sample(random, 0, 0.5))) },
                parameters = new { impact = Uniform(0.02, 0.2), borrow = Uniform(0.002, 0.02) },
                long_only = isLongOnly,
                objective,
                constraints,
            }));
        }

        private static string Name(int i) => Invariant($"S{i}");

        private static double[] Shares(double[] sizes) => Numerics.Vectors.Scaled(sizes, 1 / sizes.Sum());

        private int[] Labels(int kinds) => Each(_ => random.Next(kinds));

        private double[] Uniform(double low, double high) => Each(_ => ContinuousUniform.Sample(random, low, high));

        private T[] Each<T>(Func<int, T> item) => [.. Enumerable.Range(0, count).Select(item)];
    }
}
