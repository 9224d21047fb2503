using System.Text.Json;
using RiskModelDsl.Studies;
using static System.FormattableString;

namespace RiskModelDsl.Files.Outputs;

/// <summary>One backtest, or several side by side, as JSON and as tables.</summary>
internal static class BacktestOutput
{
    public static Output Of(IReadOnlyDictionary<string, BacktestResult> runs)
    {
        StudyVerdict verdict = VerdictOn(runs);
        return new(verdict.Status, verdict.Message, verdict.Warnings)
        {
            Fields = json =>
            {
                if (runs.Count == 1)
                {
                    WriteFields(json, runs.Values.Single());
                    return;
                }

                json.WriteObjects("models", runs, run =>
                {
                    json.WriteString("name", run.Key);
                    json.WriteOutcome(Words.Of(run.Value.Status), run.Value.Message, run.Value.Warnings);
                    WriteFields(json, run.Value);
                });
            },
            Sheets = () => BacktestSheets.ForFiles(runs),
            Screen = () => BacktestSheets.ForPeople(runs),
        };
    }

    /// <summary>Side by side, the status is that of the model that fared worst, and a warning that all share is given once.</summary>
    public static StudyVerdict VerdictOn(IReadOnlyDictionary<string, BacktestResult> runs)
    {
        BacktestResult first = runs.Values.First();
        if (runs.Count == 1)
        {
            return first.Verdict with { Message = $"{first.Message} {Period(first)}".TrimEnd() };
        }

        string[] shared = [.. first.Warnings.Where(warning => runs.Values.All(run => run.Warnings.Contains(warning)))];
        List<string> warnings =
            [.. shared, .. runs.SelectMany(run => run.Value.Warnings.Except(shared).Select(warning => $"{run.Key}: {warning}"))];
        bool isOnePeriod = runs.Values.Where(run => run.Dates.Count > 0).DistinctBy(Period).Count() <= 1;
        if (!isOnePeriod)
        {
            string periods = string.Join(' ', runs.Select(run => $"{run.Key}: {Period(run.Value)}"));
            warnings.Add($"The models cover different periods, so their figures are not like for like. {periods}");
        }

        if (runs.Values.DistinctBy(run => run.Schedule.Options.Confidence).Count() > 1)
        {
            warnings.Add("The models' backtests differ in 'confidence', so their 'cvar' figures are not like for like.");
        }

        return runs.Where(run => run.Value.Statistics is null).ToArray() is [var (name, idle), ..]
            ? new(idle.Status, $"{name}: {idle.Message}", warnings)
            : new(
                StudyVerdict.Weakest([.. runs.Values.Select(run => run.Status)]),
                Invariant($"{runs.Count} models were backtested. {(isOnePeriod ? Period(first) : "")}").TrimEnd(),
                warnings);
    }

    private static string Period(BacktestResult run) =>
        run.Dates.Count == 0 ? "" : $"The returns run from {run.Dates[0]} to {run.Dates[^1]}.";

    private static void WriteFields(Utf8JsonWriter json, BacktestResult run)
    {
        json.WriteObject("statistics", run.Statistics, statistics =>
            Array.ForEach(BacktestSheets.Figures(statistics), figure => json.WriteFigure(figure.Name, figure.Value)));
        json.WriteObject("regression", run.Regression, regression => WriteRegression(json, regression));
        json.WriteStrings("dates", run.Dates);
        json.WriteFigures("returns", run.Returns);
        if (run.BenchmarkReturns is { } benchmark)
        {
            json.WriteFigures("benchmark_returns", benchmark);
        }

        json.WriteObjects("rebalances", run.Rebalances, rebalance => WriteRebalance(json, rebalance));
    }

    private static void WriteRebalance(Utf8JsonWriter json, Rebalance rebalance)
    {
        Result result = rebalance.Result;
        json.WriteString("date", rebalance.Date);
        json.WriteString("trade_date", rebalance.TradeDate);
        json.WriteFigure("turnover", rebalance.Turnover);
        json.WriteStrings("sitting_out", rebalance.SittingOut);
        json.WriteResult(result);
        json.WriteByName("holdings", rebalance.Holdings);
    }

    private static void WriteRegression(Utf8JsonWriter json, Regression regression)
    {
        json.WriteFigure("intercept", regression.Intercept);
        json.WriteFigure("annual_intercept", regression.AnnualIntercept);
        json.WriteFigure("intercept_t_statistic", regression.InterceptTStatistic);
        json.WriteByName("loadings", regression.Factors.ToDictionary(factor => factor.Name, factor => factor.Loading));
        json.WriteByName("t_statistics", regression.Factors.ToDictionary(factor => factor.Name, factor => factor.TStatistic ?? double.NaN));
        json.WriteFigure("r_squared", regression.RSquared);
        json.WriteNumber("periods", regression.Periods);
    }
}
