using RiskModelDsl.Studies;

namespace RiskModelDsl;

/// <summary>What a model would have earned, and each decision on the way.</summary>
public sealed class BacktestResult
{
    internal BacktestResult(StudyVerdict verdict, Model model, Schedule schedule, int firstRow, double[] returns, Rebalance[] rebalances)
    {
        (Verdict, Model, Schedule, FirstRow) = (verdict, model, schedule, firstRow);
        Dates = [.. Enumerable.Range(firstRow, returns.Length).Select(schedule.Date)];
        Returns = Array.AsReadOnly(returns);
        Wealth = Array.AsReadOnly(Performance.Wealth(returns));
        Drawdowns = Array.AsReadOnly(Performance.Drawdowns(Wealth));
        Rebalances = Array.AsReadOnly(rebalances);
    }

    /// <summary>The weakest status among the dates that have a portfolio; if none has, the reason.</summary>
    public Status Status => Verdict.Status;

    /// <summary>The outcome in words.</summary>
    public string Message => Verdict.Message;

    /// <summary>What the user should know about the data, which assets sat out, and which dates had no portfolio.</summary>
    public IReadOnlyList<string> Warnings => Verdict.Warnings;

    /// <summary>The date of each return as 2024-01-31 or, in a table without dates, its row's label.</summary>
    public IReadOnlyList<string> Dates { get; }

    /// <summary>The return of each row after costs, from the row after the first trade.</summary>
    public IReadOnlyList<double> Returns { get; }

    /// <summary>What 1 has grown to after each of those rows.</summary>
    public IReadOnlyList<double> Wealth { get; }

    /// <summary>The fall of wealth from its peak so far, as a positive fraction, after each of those rows.</summary>
    public IReadOnlyList<double> Drawdowns { get; }

    /// <summary>The benchmark's return in each of those rows, NaN where it has none; null with no benchmark.</summary>
    public IReadOnlyList<double>? BenchmarkReturns { get; internal init; }

    /// <summary>Every decision, those with no portfolio too.</summary>
    public IReadOnlyList<Rebalance> Rebalances { get; }

    /// <summary>Figures of the returns; null if nothing was ever bought.</summary>
    public BacktestStatistics? Statistics { get; internal init; }

    /// <summary>The fit of the returns to the market's factor prices or returns, if it has any.</summary>
    public Regression? Regression { get; internal init; }

    internal StudyVerdict Verdict { get; }

    internal Model Model { get; }

    internal Schedule Schedule { get; }

    /// <summary>The row of the history that the first return is from.</summary>
    internal int FirstRow { get; }

    /// <summary>The status, the message, the warnings and the main statistics.</summary>
    public override string ToString() => Statistics is not { } figures ? $"{Verdict}" : $"{Verdict}\n"
        + (figures.Cagr is { } growth ? FormattableString.Invariant($"CAGR {growth:0.00%}, ") : "")
        + FormattableString.Invariant(
            $"annual return {figures.AnnualReturn:0.00%}, volatility {figures.Volatility:0.00%}, max drawdown {figures.MaxDrawdown:0.00%}");
}

/// <summary>One decision of a backtest, and the trade that followed it.</summary>
public sealed class Rebalance
{
    internal Rebalance(string date, string tradeDate, Result result, IReadOnlyDictionary<string, double> holdings) =>
        (Date, TradeDate, Result, Holdings) = (date, tradeDate, result, holdings);

    /// <summary>The date of the last row that the decision saw.</summary>
    public string Date { get; }

    /// <summary>The date at whose close it was traded.</summary>
    public string TradeDate { get; }

    /// <summary>The portfolio over the assets that took part, or the reason why there is none.</summary>
    public Result Result { get; }

    /// <summary>The weight of every asset after the trade. With no portfolio, the drifted weights that were kept.</summary>
    public IReadOnlyDictionary<string, double> Holdings { get; }

    /// <summary>Σ|Δx| of the trade.</summary>
    public double Turnover { get; internal init; }

    /// <summary>The assets that had no full window.</summary>
    public IReadOnlyList<string> SittingOut { get; internal init; } = [];

    internal int TradeRow { get; init; }

    /// <summary>The date, the status and the turnover.</summary>
    public override string ToString() => FormattableString.Invariant($"{Date}: {Words.Of(Result.Status)}, turnover {Turnover:0.00%}");
}
