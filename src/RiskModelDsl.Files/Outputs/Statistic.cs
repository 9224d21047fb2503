namespace RiskModelDsl.Files.Outputs;

/// <summary>One figure of a whole portfolio, under its name in JSON.</summary>
internal sealed record Statistic(string Name, double? Value, Style Style = Style.General)
{
    public static Statistic[] Of(Portfolio portfolio) =>
    [
        new("risk", portfolio.Risk, Style.Percent),
        new("volatility", portfolio.Volatility, Style.Percent),
        new("expected_return", portfolio.ExpectedReturn, Style.Percent),
        new("total_return", portfolio.TotalReturn, Style.Percent),
        new("cash", portfolio.Cash, Style.Percent),
        new("sharpe_ratio", portfolio.SharpeRatio),
        new("diversification_ratio", portfolio.DiversificationRatio),
        new("residual_risk_share", portfolio.ResidualRiskShare, Style.Percent),
        new("leverage", portfolio.Leverage),
        new("beta", portfolio.Beta),
        new("tracking_error", portfolio.TrackingError, Style.Percent),
        new("residual_volatility", portfolio.ResidualVolatility, Style.Percent),
    ];

    /// <summary>The figures that leverage changes, for a reader; none without it.</summary>
    public static IEnumerable<Statistic> Levered(Portfolio portfolio) => new Statistic[]
    {
        new("levered_volatility", portfolio.Leverage * portfolio.Volatility, Style.Percent),
        new("levered_excess_return", portfolio.Leverage * portfolio.ExpectedReturn, Style.Percent),
        new("levered_gross_exposure", portfolio.LeveredWeights?.Values.Sum(Math.Abs), Style.Percent),
    }.Where(statistic => statistic.Value is not null);

    /// <summary>Those of the result's portfolio and of its solve that are defined.</summary>
    public static IEnumerable<Statistic> Of(Result result) => (result.HasPortfolio ? Of(result.Portfolio) : []).Concat(
    [
        new("objective", result.Objective),
        new("budget_error", result.BudgetError, Style.Percent),
        new("scale", result.Scale),
        new("bound", result.Bound),
        new("gap", result.Gap, Style.Percent),
    ]).Where(statistic => statistic.Value is not null);
}
