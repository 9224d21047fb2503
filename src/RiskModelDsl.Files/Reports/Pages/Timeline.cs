using RiskModelDsl.Numerics;

namespace RiskModelDsl.Files.Reports;

/// <summary>The bottom axis that backtests share: the calendar or, if a table has no dates, its rows.</summary>
internal sealed class Timeline
{
    private readonly bool isDated;

    /// <param name="runs">Each has at least one return.</param>
    public Timeline(BacktestResult[] runs)
    {
        isDated = Array.TrueForAll(runs, run => run.Schedule.History.Dates is not null);
        if (isDated)
        {
            Axis = Axis.Calendar(runs.Min(run => Date(run, run.FirstRow - 1)), runs.Max(run => Date(run, LastRow(run))));
            return;
        }

        History longest = runs.Select(run => run.Schedule.History).MaxBy(history => history.Count)!;
        (int first, int last) = (runs.Min(run => run.FirstRow) - 1, runs.Max(LastRow));
        Axis rows = Axis.Ordinal([.. Enumerable.Range(first, last - first + 1).Select(longest.Table.LabelOf)]);
        Axis = new Axis(first, last, [.. rows.Ticks.Select(tick => (first + tick.Value, tick.Label))]);
    }

    public Axis Axis { get; }

    public static int LastRow(BacktestResult run) => run.FirstRow + run.Returns.Count - 1;

    public static DateTime Date(BacktestResult run, int row) => run.Schedule.History.Dates![row];

    public double At(BacktestResult run, int row) => isDated ? Axis.Day(Date(run, row)) : row;

    /// <summary>The place of the first trade, and then of each return.</summary>
    public double[] Places(BacktestResult run) =>
        Array.ConvertAll(Vectors.Range(run.Returns.Count + 1), step => At(run, run.FirstRow - 1 + step));
}
