using static System.FormattableString;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>W3: the risk shares nearest to parity with no weight above 1.2/n, on the dense market family.</summary>
internal sealed class ClosestFitWorkloads : IWorkloads
{
    public IEnumerable<Workload> All => [Closest(200), Closest(2000) with { IsOnRequest = true }];

    private static Workload Closest(int assets) => new(Invariant($"w3-closest-{assets}"), () =>
    {
        Model model = Model.For(new Inputs(Family.Market, assets).Dense()).RiskBudget(fit: Fit.Closest)
            .SubjectTo(Quantities.EachWeight <= 1.2 / assets);
        return Workload.Solves(model);
    });
}
