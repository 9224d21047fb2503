using RiskModelDsl.Expressions;

namespace RiskModelDsl.Files.Outputs;

/// <summary>The period that a figure is for, in words for a reader.</summary>
internal static class FigurePeriods
{
    /// <summary>"a year"; but the rows of a table without dates are not known to be years.</summary>
    public static string Year(Market? market) =>
        market?.History is { Dates: null, Options.PeriodsPerYear: null } ? "a row" : "a year";

    public static string Row(History history) => history.Dates is null ? "a row" : Spanning(1 / history.PeriodsPerYear);

    /// <summary>That of the model's own risk measure.</summary>
    public static string OfRisk(Result result) => result.Model is not { } model ? ""
        : model.Risk is DeviationMeasure { Horizon: not 1 } deviation ? Spanning(deviation.Horizon)
        : model.Risk is not HistoricalMeasure || model.Market.History is not { } history ? Year(model.Market)
        : model.Risk.ToString().Split(' ')[0] is "max_drawdown" or "average_drawdown" or "cdar" or "edar" or "ulcer" ? "over the table"
        : Row(history);

    /// <summary>That of a figure of one portfolio, by its name in JSON. It is empty for one that has none.</summary>
    public static string Of(string figure, Result result) => figure switch
    {
        "risk" => OfRisk(result),
        "volatility" or "expected_return" or "total_return" or "sharpe_ratio" or "tracking_error" or "residual_volatility"
            or "levered_volatility" or "levered_excess_return" => Year(result.Model?.Market),
        _ => "",
    };

    /// <summary>That of a figure of a backtest.</summary>
    public static string Of(string figure, History history) => figure switch
    {
        "cvar" or "skewness" or "excess_kurtosis" => Row(history),
        "max_drawdown" => "over the run",
        "turnover" => "a rebalance",
        "beta" => "",
        _ => history is { Dates: null, Options.PeriodsPerYear: null } ? "a row" : "a year",
    };

    /// <summary>"Volatility, a year".</summary>
    public static string Labelled(string name, string period) => period.Length == 0 ? name : $"{name}, {period}";

    private static string Spanning(double years) => (1 / years) switch
    {
        >= 240 and <= 366 => "a day",
        >= 50 and <= 53 => "a week",
        > 11.99 and < 12.01 => "a month",
        > 3.99 and < 4.01 => "a quarter",
        1 => "a year",
        > 1 and var count => FormattableString.Invariant($"1/{count:G4} of a year"),
        _ => FormattableString.Invariant($"over {years:G4} years"),
    };
}
