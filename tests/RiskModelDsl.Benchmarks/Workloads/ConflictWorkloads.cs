using MathNet.Numerics.Distributions;
using static System.FormattableString;
using static RiskModelDsl.Benchmarks.Workload;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>
/// Least risk on 2,000 stocks with a dense covariance, under 14 constraints: a box, 11 sector caps, a floor on return and a cap on
/// volatility. Each refusal has a feasible twin that differs in one bound.
/// </summary>
internal sealed class ConflictWorkloads : IWorkloads
{
    private const int Assets = 2000;
    private const int Sectors = 11;

    public IEnumerable<Workload> All =>
    [
        new("conflict-dense-twin", () => Solves(Mandate())) { IsOnRequest = true },
        new("conflict-dense-sectors", () => Refuses(Mandate(sectorCap: 0.08))) { IsOnRequest = true },
        new("conflict-dense-return", () => Refuses(Mandate(floor: 0.2))) { IsOnRequest = true },
        new("conflict-dense-volatility", () => Refuses(Mandate(volatility: 0.1))) { IsOnRequest = true },
    ];

    private static Action Refuses(Model model) => model.Solve() is { ConflictIsMinimal: not true } result
        ? throw new InvalidOperationException(result.Message)
        : () => model.Solve();

    private static Model Mandate(double sectorCap = 0.12, double floor = 0.09, double volatility = 0.25)
    {
        var random = new Random(1);
        double[] betas = [.. Normal.Samples(random, 1, 0.3).Take(Assets)];
        double[] specific = [.. ContinuousUniform.Samples(random, 0.15, 0.45).Take(Assets)];
        double Entry(int i, int j) =>
            (0.0256 * betas[i] * betas[j]) + (i % Sectors == j % Sectors ? 0.0064 : 0) + (i == j ? specific[i] * specific[i] : 0);
        double[][] covariance = [.. betas.Select((_, i) => betas.Select((_, j) => Entry(i, j)).ToArray())];
        double[] means = Array.ConvertAll(betas, beta => 0.02 + (0.05 * beta) + Normal.Sample(random, 0, 0.02));
        Market market = Market.FromCovariance(covariance).WithExpectedReturns(means);
        Constraint Sector(int sector) => Quantities.Weight([.. market.Assets.Where((_, i) => i % Sectors == sector)])
            .AtMost(sectorCap).Named(Invariant($"sector {sector}"));
        return Model.For(market).MinRisk().SubjectTo(
        [
            Quantities.EachWeight.AtMost(0.005),
            .. Enumerable.Range(0, Sectors).Select(Sector),
            Quantities.ExpectedReturn.AtLeast(floor),
            Quantities.Volatility.AtMost(volatility),
        ]);
    }
}
