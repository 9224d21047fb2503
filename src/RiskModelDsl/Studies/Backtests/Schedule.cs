using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Studies;

/// <summary>When a backtest decides and trades. A row is a row of returns, and all that happens in it happens at its close.</summary>
internal sealed class Schedule
{
    private readonly int[] firstRows;
    private readonly int[] decisionRows;

    private Schedule(History history, BacktestOptions options)
    {
        (History, Options, Costs) = (history, options, options.CostsOf(history.Assets));
        firstRows = Lookback.FirstRows(history, options.Window, options.WindowUnit);
        int[] ready = Array.FindAll(Vectors.Range(history.Count), row => firstRows[row] >= 0);
        int[] due = options.RebalancePeriod is { } period
            ? Resampling.LastRows(history.Dates!, ready, period)
            : [.. ready.Where((_, i) => i % options.Rebalance == 0)];
        decisionRows = Array.FindAll(due, row => (long)row + options.Lag < history.Count - 1);
    }

    /// <summary>The returns.</summary>
    public History History { get; }

    /// <summary>The user's settings.</summary>
    public BacktestOptions Options { get; }

    /// <summary>The cost of trading a weight of 1 in each asset.</summary>
    public double[] Costs { get; }

    /// <summary>The number of decisions. One that no return would follow is not made.</summary>
    public int Count => decisionRows.Length;

    public static Schedule For(Model model, BacktestOptions options)
    {
        options.Check();
        History history =
            model.Market.History ?? throw new ModelException("A backtest needs a market with a table of 'prices' or 'returns'.");
        (string window, string extent) = (options.Expanding ? "min_window" : "window", history.Table.Extent());
        bool countsRows = options.WindowUnit == WindowUnit.Rows;
        Require.That(
            history.Dates is not null || (countsRows && options.RebalancePeriod is null),
            $"A '{(countsRows ? "rebalance" : window)}' by the calendar needs dates, but the table's rows have labels, {extent}.");
        long needed = (long)options.Window + options.Lag + 1;
        Require.That(
            history.Count >= needed || !countsRows,
            $"This '{window}' and 'lag' need {needed} returns, but the table has {history.Count}, {extent}.");
        Require.That(!options.Levered || model.TargetVolatility is not null, $"A 'levered' backtest needs the model's 'leverage'.");
        var schedule = new Schedule(history, options);
        Require.That(
            schedule.Count > 0,
            $"The table is too short for this '{window}', 'rebalance' and 'lag': no decision would be followed by a return. ",
            $"The returns run {extent}.");
        Require.That(
            Enumerable.Range(0, schedule.Count).Any(decision => schedule.Length(decision) >= 2),
            $"This '{window}' holds fewer than the 2 returns that a covariance needs.");
        return schedule;
    }

    /// <summary>The first row that a decision sees.</summary>
    public int FirstRow(int decision) => Options.Expanding ? 0 : firstRows[DecisionRow(decision)];

    /// <summary>The last row that a decision sees, at whose close it is made.</summary>
    public int DecisionRow(int decision) => decisionRows[decision];

    /// <summary>The number of rows that a decision sees.</summary>
    public int Length(int decision) => DecisionRow(decision) + 1 - FirstRow(decision);

    /// <summary>The assets that fill a decision's window. If it expands, those that fill the least one.</summary>
    public int[] Assets(int decision) =>
        History.CompleteAssets(firstRows[DecisionRow(decision)], DecisionRow(decision) + 1 - firstRows[DecisionRow(decision)]);

    public int TradeRow(int decision) => DecisionRow(decision) + Options.Lag;

    public string Date(int row) => History.Table.LabelOf(row);
}
