using static System.FormattableString;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>A market from five years of weeks, with pairwise covariances that need repair: half the assets are listed late.</summary>
internal sealed class RepairWorkloads : IWorkloads
{
    private const int Weeks = 260;

    public IEnumerable<Workload> All => [Repair(100), Repair(500) with { IsOnRequest = true }, Repair(1000) with { IsOnRequest = true }];

    private static Workload Repair(int assets) => new(Invariant($"repair-{assets}"), () =>
    {
        (double[][] returns, var random) = (new Inputs(Family.Market, assets).Draws(Weeks, 1 / Math.Sqrt(52)), new Random(1));
        for (int asset = 0; asset < assets; asset += 2)
        {
            for (int week = random.Next(4 * Weeks / 5); week >= 0; week--)
            {
                returns[week][asset] = double.NaN;
            }
        }

        Table table = Table.Undated(Enumerable.Range(0, assets).Select(i => Invariant($"S{i}")), returns);
        var options = new MarketOptions { PeriodsPerYear = 52, Missing = MissingValues.Pairwise, Definiteness = Definiteness.Repair };
        return Market.FromReturns(table, options).Warnings.Any(warning => warning.Contains("repaired", StringComparison.Ordinal))
            ? () => Market.FromReturns(table, options)
            : throw new InvalidOperationException("The matrix needed no repair.");
    });
}
