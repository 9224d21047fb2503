using static System.FormattableString;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>W1: risk parity through plain <c>Solve()</c>, compilation and certificate included.</summary>
internal sealed class RiskParityWorkloads : IWorkloads
{
    private const string Objective = "objective: risk_budget";

    public IEnumerable<Workload> All =>
    [
        .. from assets in (int[])[100, 1000, 3000]
           from family in Enum.GetValues<Family>()
           select Dense(family, assets),
        InFactorForm(100_000),
        new("w1-once-1000", () => WithItsMarket(new Inputs(Family.Market, 1000).Covariance())),
        .. from assets in (int[])[100, 1000]
           select new Workload(Invariant($"w1-market-{assets}-file"), () =>
               Solves(ModelOnDisk.Dense(new(Family.Market, assets), Objective))),
        new("w1-factor-100000-file", () => Solves(ModelOnDisk.InFactorForm(new(Family.Market, 100_000), Objective))),
        .. Enum.GetValues<Family>().Select(family => Dense(family, 10_000) with { IsOnRequest = true }),
        InFactorForm(1_000_000) with { IsOnRequest = true },
    ];

    private static Workload Dense(Family family, int assets) =>
        new(Invariant($"w1-{family.ToString().ToLowerInvariant()}-{assets}"), () => Solves(new Inputs(family, assets).Dense()));

    private static Workload InFactorForm(int assets) =>
        new(Invariant($"w1-factor-{assets}"), () => Solves(new Inputs(Family.Market, assets).InFactorForm()));

    // The matrix serves one solve, so the market is built inside the time.
    private static Action WithItsMarket(double[][] covariance)
    {
        Model Built() => Model.For(Market.FromCovariance(covariance, definiteness: Definiteness.Assume)).RiskBudget();

        _ = Solves(Built());
        return () => Built().Solve();
    }

    private static Action Solves(Market market) => Solves(Model.For(market).RiskBudget());

    // The answer is checked once, from the weights alone, at the accuracy to which the peers are run.
    private static Action Solves(Model model)
    {
        double[] weights = [.. model.Solve().Portfolio.Weights.Values];
        double[] contributions = Numerics.Vectors.Product(weights, model.Market.Covariance.Apply(weights));
        double mean = contributions.Average(), error = contributions.Max(contribution => Math.Abs((contribution / mean) - 1));
        return error <= 1e-8
            ? () => model.Solve()
            : throw new InvalidOperationException(Invariant($"The shares are off by {error:0.0e0}."));
    }
}
