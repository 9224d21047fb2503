using static System.FormattableString;
using static RiskModelDsl.Benchmarks.Workload;
using static RiskModelDsl.Quantities;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>
/// W10: the least variance from ten names of at least 1% each, above a floor on return, proved and checked. The markets are generated,
/// at the sizes of OR-Library's. On request: 40 names that track 457, for the first portfolio that the search gives.
/// </summary>
internal sealed class IntegerWorkloads : IWorkloads
{
    private static readonly int[] Sizes = [85, 98, 225];

    public IEnumerable<Workload> All =>
    [
        .. Sizes.Select(assets => new Workload(Invariant($"w10-ten-of-{assets}"), () => Solves(TenNames(assets)))),
        new("tracker-40-of-457", FirstTracker) { IsOnRequest = true },
    ];

    private static Model TenNames(int assets)
    {
        var random = new Random(1);
        Market market = new Inputs(Family.Sample, assets).Dense();
        return Model.For(market.WithExpectedReturns(market.Assets.Select(_ => 0.1 * random.NextDouble()).ToArray()))
            .MinRisk()
            .SubjectTo(ExpectedReturn >= 0.045, Cardinality() <= 10, MinPosition(0.01));
    }

    private static Action FirstTracker()
    {
        Model model = Model.For(new Inputs(Family.Sample, 457).Dense())
            .Minimize(TrackingError(ModelVector.Equal))
            .SubjectTo(EachWeight <= 0.05, Cardinality() <= 40)
            .WithOptions(new SolverOptions { MaxIterations = 1 });
        return () => _ = model.Solve().Incumbent ?? throw new InvalidOperationException("The search gave no incumbent.");
    }
}
