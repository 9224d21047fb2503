using static System.FormattableString;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>W4 and W9: scenario risk on daily draws of 100 assets, through plain <c>Solve()</c>.</summary>
internal sealed class ScenarioWorkloads : IWorkloads
{
    private const int Assets = 100;
    private const int UsualDraws = 2000;

    private static readonly (string Group, string Name, RiskMeasure Measure)[] Measures =
    [
        ("w4", "cvar", RiskMeasure.Cvar(0.95)),
        ("w4", "semi-deviation", RiskMeasure.SemiDeviation),
        ("w4", "absolute-deviation", RiskMeasure.MeanAbsoluteDeviation),
        ("w4", "cdar", RiskMeasure.Cdar(0.95)),
        ("w9", "evar", RiskMeasure.Evar(0.95)),
        ("w9", "ulcer", RiskMeasure.Ulcer),
        ("w9", "edar", RiskMeasure.Edar(0.95)),
        ("w9", "gini", RiskMeasure.Gini),
        ("w9", "spectral", RiskMeasure.Spectral()),
        ("w9", "max-drawdown", RiskMeasure.MaxDrawdown),
    ];

    public IEnumerable<Workload> All =>
        from risk in Measures
        from goal in (string[])["min", "parity"]
        from draws in (int[])[UsualDraws, 10 * UsualDraws]
        select new Workload(Invariant($"{risk.Group}-{goal}-{risk.Name}-{draws}"), () => Solves(risk.Measure, goal == "parity", draws))
        {
            IsOnRequest = draws > UsualDraws || (risk.Name, goal) is not (("cvar", _) or ("evar" or "ulcer", "min")),
        };

    private static Action Solves(RiskMeasure measure, bool isParity, int draws)
    {
        string[] names = [.. Enumerable.Range(1, Assets).Select(asset => Invariant($"A{asset}"))];
        Table returns = Table.Undated(names, new Inputs(Family.Market, Assets).Draws(draws, 1 / Math.Sqrt(252)));
        Model start = Model.For(Market.FromReturns(returns, new MarketOptions { PeriodsPerYear = 252 })).WithRisk(measure);
        Model model = isParity ? start.RiskBudget() : start.MinRisk();
        return Workload.Solves(model);
    }
}
