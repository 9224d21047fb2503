using Runs = System.Collections.Generic.IReadOnlyDictionary<string, RiskModelDsl.BacktestResult>;

namespace RiskModelDsl.Files.Outputs;

/// <summary>Backtests as tables. A model that never bought anything has none.</summary>
internal static class BacktestSheets
{
    public static Statistic[] Figures(BacktestStatistics statistics) =>
    [
        new("cagr", statistics.Cagr, Style.Percent),
        new("annual_return", statistics.AnnualReturn, Style.Percent),
        new("volatility", statistics.Volatility, Style.Percent),
        new("sharpe_ratio", statistics.SharpeRatio),
        new("max_drawdown", statistics.MaxDrawdown, Style.Percent),
        new("cvar", statistics.Cvar, Style.Percent),
        new("skewness", statistics.Skewness),
        new("excess_kurtosis", statistics.ExcessKurtosis),
        new("turnover", statistics.Turnover, Style.Percent),
        new("beta", statistics.Beta),
        new("tracking_error", statistics.TrackingError, Style.Percent),
        new("residual_volatility", statistics.ResidualVolatility, Style.Percent),
        new("active_return", statistics.ActiveReturn, Style.Percent),
        new("information_ratio", statistics.InformationRatio),
    ];

    public static Sheet[] ForFiles(Runs all) => Invested(all) is { Count: > 0 } runs
        ? WithRows([
            all.Count == 1 ? Track(runs.Values.Single()) : Returns(runs),
            Statistics(runs, figure => figure.Name, figure => figure.Value),
            Regressions(runs),
            .. runs.Select(run => Holdings(all.Count == 1 ? "holdings" : $"holdings {run.Key}", run.Value))])
        : [];

    public static Sheet[] ForPeople(Runs all) =>
        Invested(all) is { Count: > 0 } runs ? WithRows([Statistics(runs), Regressions(runs)]) : [];

    public static Runs Invested(Runs runs) =>
        new OrderedDictionary<string, BacktestResult>(runs.Where(run => run.Value.Statistics is not null));

    /// <summary>A row for each figure and a column for each model, for people to read.</summary>
    public static Sheet Statistics(Runs runs)
    {
        Sheet sheet = Statistics(runs, figure => figure.Name, figure => new Styled(figure.Value, figure.Style));
        string PeriodOf(string figure) =>
            string.Join(" or ", runs.Values.Select(run => FigurePeriods.Of(figure, run.Schedule.History)).Distinct());
        return new(sheet.Name, [.. sheet.Columns, "period"], sheet.Rows.Select(
            row => (object?[])[((string)row[0]!).Replace('_', ' '), .. row[1..], PeriodOf((string)row[0]!)]));
    }

    public static Sheet Regressions(Runs runs)
    {
        static IEnumerable<object?[]> Rows(string model, Regression? fit) => fit is null ? [] : [
            [model, "intercept, a year", fit.AnnualIntercept, fit.InterceptTStatistic],
            .. fit.Factors.Select(factor => new object?[] { model, factor.Name, factor.Loading, factor.TStatistic }),
            [model, "R squared", fit.RSquared, null]];

        Column[] columns = ["model", "regression", "estimate", "t statistic"];
        int first = runs.Count == 1 ? 1 : 0;
        return new("regression", columns[first..], runs.SelectMany(run => Rows(run.Key, run.Value.Regression)).Select(row => row[first..]));
    }

    private static Sheet[] WithRows(Sheet[] sheets) => Array.FindAll(sheets, sheet => sheet.Rows.Any());

    private static Sheet Statistics(Runs runs, Func<Statistic, string> name, Func<Statistic, object?> cell) => new(
        "statistics",
        ["figure", .. runs.Keys],
        runs.Values.SelectMany(run => Figures(run.Statistics!)).GroupBy(name)
            .Where(alike => alike.Any(figure => figure.Value is not null))
            .Select(alike => (object?[])[alike.Key, .. alike.Select(cell)]));

    private static Sheet Track(BacktestResult run)
    {
        Column[] columns = ["date", "return", "wealth", "drawdown", "benchmark_return"];
        int count = run.BenchmarkReturns is null ? columns.Length - 1 : columns.Length;
        return new("returns", columns[..count], run.Dates.Select((date, t) =>
            new object?[] { date, run.Returns[t], run.Wealth[t], run.Drawdowns[t], run.BenchmarkReturns?[t] }[..count]));
    }

    // Dates are written so that they sort as text. Other labels keep the order of the longest run.
    private static Sheet Returns(Runs runs)
    {
        IEnumerable<string> dates = runs.Values.OrderByDescending(run => run.Dates.Count).SelectMany(run => run.Dates).Distinct();
        bool isDated = runs.Values.All(run => run.Schedule.History.Dates is not null);
        Dictionary<string, double>[] byDate = [.. runs.Values.Select(run => run.Dates.Zip(run.Returns).ToDictionary())];
        object?[] Row(string date) => [date, .. byDate.Select(returns => returns.GetValueOrDefault(date, double.NaN))];
        return new(
            "returns",
            ["date", .. runs.Keys.Select(name => new Column(name, Style.Percent))],
            (isDated ? dates.Order(StringComparer.Ordinal) : dates).Select(Row));
    }

    private static Sheet Holdings(string name, BacktestResult run) => new(
        name,
        ["date", "trade_date", "status", "turnover", .. run.Model.Market.Assets.Select(asset => new Column(asset, Style.Percent))],
        run.Rebalances.Select(each =>
            (object?[])[each.Date, each.TradeDate, Words.Of(each.Result.Status), each.Turnover, .. each.Holdings.Values]));
}
