using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>Fits of risk shares under a cap that binds: with 40 factors, and by Gini's index on a sample covariance.</summary>
internal sealed class ShareWorkloads : IWorkloads
{
    private const int Sectors = 11;
    private const int Styles = 28;

    public IEnumerable<Workload> All =>
    [
        .. from assets in (int[])[500, 5000, 50_000]
           from index in (ConcentrationIndex?[])[null, .. Enum.GetValues<ConcentrationIndex>()]
           select new Workload(
               Invariant($"shares-{index?.ToString().ToLowerInvariant() ?? "closest"}-{assets}"), () => Capped(Stocks(assets), index))
           { IsOnRequest = assets > 500 },
        new("shares-gini-sample-457", () => Capped(new Inputs(Family.Sample, 457).Dense(), ConcentrationIndex.Gini)),
    ];

    private static Action Capped(Market market, ConcentrationIndex? index)
    {
        Model model = Model.For(market).SubjectTo(Quantities.EachWeight <= 1.2 / market.Assets.Count);
        return Workload.Solves(index is { } chosen ? model.MinConcentration(chosen) : model.RiskBudget(fit: Fit.Closest));
    }

    private static Market Stocks(int count)
    {
        var random = new Random(1);
        double[] risks = [0.16, .. Enumerable.Repeat(0.08, Sectors), .. MathNet.Numerics.Generate.LinearSpaced(Styles, 0.05, 0.01)];
        double[][] loadings = [.. Enumerable.Range(0, count).Select(i => (double[])[
            Normal.Sample(random, 1, 0.3),
            .. Enumerable.Range(0, Sectors).Select(sector => sector == i % Sectors ? 1.0 : 0),
            .. Normal.Samples(random, 0, 0.6).Take(Styles)])];
        double[][] omega = [.. risks.Select((risk, j) => risks.Select((_, k) => j == k ? risk * risk : 0).ToArray())];
        double[] specific = [.. loadings.Select(_ => Math.Pow(ContinuousUniform.Sample(random, 0.15, 0.45), 2))];
        return Market.FromFactors(loadings, omega, specific);
    }
}
