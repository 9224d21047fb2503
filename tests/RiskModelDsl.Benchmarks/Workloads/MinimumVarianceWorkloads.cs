using static System.FormattableString;
using static RiskModelDsl.Benchmarks.Workload;
using static RiskModelDsl.Quantities;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>
/// W2: long-only minimum variance with x ≤ 5/n and ten groups of 5% to 15% each, through plain <c>Solve()</c>.
/// On request: its tenfold sizes, and its neighbours with no caps or groups, or with another objective.
/// </summary>
internal sealed class MinimumVarianceWorkloads : IWorkloads
{
    private const int Groups = 10;

    private static readonly (string Name, Func<Market, Model> Build)[] Neighbours =
    [
        ("long-only", market => Model.For(market).MinRisk()),
        ("sharpe", market => Model.For(WithReturns(market)).MaxSharpe()),
        ("capped-sharpe", market => Capped(WithReturns(market)).MaxSharpe()),
        ("capped-parity", market => Model.For(market).RiskBudget().SubjectTo(EachWeight <= 1.2 / market.Assets.Count)),
    ];

    public IEnumerable<Workload> All =>
    [
        .. OnEachMarket("w2", MinimumVariance),
        new("w2-market-1000-file", () => Solves(ModelOnDisk.Dense(new(Family.Market, 1000), MinimumVarianceText(1000)))),
        new("w2-factor-10000-file", () => Solves(ModelOnDisk.InFactorForm(new(Family.Market, 10_000), MinimumVarianceText(10_000)))),
        Dense("w2", MinimumVariance, Family.Market, 10_000) with { IsOnRequest = true },
        InFactorForm("w2", MinimumVariance, 100_000) with { IsOnRequest = true },
        .. Neighbours.SelectMany(model => OnEachMarket(model.Name, model.Build)).Select(workload => workload with { IsOnRequest = true }),
    ];

    private static IEnumerable<Workload> OnEachMarket(string name, Func<Market, Model> build) =>
        [.. Enum.GetValues<Family>().Select(family => Dense(name, build, family, 1000)), InFactorForm(name, build, 10_000)];

    private static Workload Dense(string name, Func<Market, Model> build, Family family, int assets) =>
        new(Invariant($"{name}-{family.ToString().ToLowerInvariant()}-{assets}"), () => Solves(build(new Inputs(family, assets).Dense())));

    private static Workload InFactorForm(string name, Func<Market, Model> build, int assets) =>
        new(Invariant($"{name}-factor-{assets}"), () => Solves(build(new Inputs(Family.Market, assets).InFactorForm())));

    private static Model MinimumVariance(Market market) => Capped(market).MinRisk();

    // Asset i is in group i mod 10, so that no group is a run of neighbours.
    private static Model Capped(Market market) => Enumerable.Range(0, Groups).Aggregate(
        Model.For(market).SubjectTo(EachWeight <= 5.0 / market.Assets.Count),
        (model, group) => model
            .WithGroup(Invariant($"G{group}"), market.Assets.Where((_, i) => i % Groups == group))
            .SubjectTo(Weight(Invariant($"G{group}")).Between(0.05, 0.15)));

    private static string MinimumVarianceText(int assets)
    {
        int[] groups = [.. Enumerable.Range(0, Groups)];
        string Members(int group) =>
            string.Join(", ", Enumerable.Range(0, assets / Groups).Select(k => Invariant($"A{(k * Groups) + group + 1}")));
        return Invariant($"objective: min_risk\nconstraints:\n- box: {{max: {5.0 / assets}}}\n")
            + string.Concat(groups.Select(group => Invariant($"- group: {{of: G{group}, min: 5%, max: 15%}}\n")))
            + "groups:\n"
            + string.Concat(groups.Select(group => Invariant($"  G{group}: [{Members(group)}]\n")));
    }

    private static Market WithReturns(Market market)
    {
        var random = new Random(1);
        return market.WithExpectedReturns(market.Assets.Select(_ => 0.1 * random.NextDouble()).ToArray());
    }
}
