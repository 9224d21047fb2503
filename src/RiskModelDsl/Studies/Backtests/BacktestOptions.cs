using RiskModelDsl.Expressions;

namespace RiskModelDsl;

/// <summary>The schedule of a backtest, in rows of the table or by the calendar, and the cost of trading.</summary>
public sealed record BacktestOptions
{
    /// <summary>
    /// The number of returns that each decision sees, or of weeks, months or years under <see cref="WindowUnit"/>. No decision is made
    /// before the row that completes them.
    /// </summary>
    public required int Window { get; init; }

    /// <summary>What <see cref="Window"/> counts; rows by default.</summary>
    public WindowUnit WindowUnit { get; init; }

    /// <summary>Whether each decision sees every return so far, so that <see cref="Window"/> is only the least that it needs.</summary>
    public bool Expanding { get; init; }

    /// <summary>The rows from one decision to the next.</summary>
    public int Rebalance { get; init; } = 1;

    /// <summary>Decides at the last row of each week, month, quarter or year, in place of <see cref="Rebalance"/>.</summary>
    public CalendarPeriod? RebalancePeriod { get; init; }

    /// <summary>The rows from a decision to the close at which it is traded. It may be more than <see cref="Rebalance"/>.</summary>
    public int Lag { get; init; }

    /// <summary>
    /// Cost × Σ|Δx| is subtracted from the return after each trade, the first purchase included. 0.001 is 10 basis points.
    /// </summary>
    public double Cost { get; init; }

    /// <summary>The cost of trading each asset. One that a map leaves out has <see cref="Cost"/>.</summary>
    public ModelVector? Costs { get; init; }

    /// <summary>The level p of <see cref="BacktestStatistics.Cvar"/>.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>Whether to hold the levered weights of <see cref="Model.WithLeverage"/> in place of the weights.</summary>
    public bool Levered { get; init; }

    internal void Check()
    {
        string key = Expanding ? "min_window" : "window";
        Require.That(Window >= 2 || WindowUnit != WindowUnit.Rows, $"'{key}' must be at least 2 rows, not {Window}.");
        Require.That(Window >= 1, $"'{key}' must be at least 1 week, month or year, not {Window}.");
        Require.That(Rebalance == 1 || RebalancePeriod is null, $"Set either Rebalance or RebalancePeriod, not both.");
        Require.That(Rebalance >= 1, $"'rebalance' must be at least 1 row, not {Rebalance}.");
        Require.That(Lag >= 0, $"A 'lag' of {Lag} would trade before the decision: it must be 0 or more.");
        Require.That(
            Cost is >= 0 and < 1, $"'cost' is a fraction of what is traded, from 0 to below 1, not {Cost}. Write 10 basis points as 0.1%.");
        Require.That(Confidence is > 0 and < 1, $"'confidence' must lie between 0 and 1, not {Confidence}.");
    }

    /// <summary>The cost of trading each of these assets.</summary>
    internal double[] CostsOf(Labels assets)
    {
        double[] costs = (Costs ?? Cost).Resolve(assets, "cost", absent: Cost);
        int bad = Array.FindIndex(costs, cost => cost is < 0 or >= 1);
        return bad < 0 ? costs : throw new ModelException(FormattableString.Invariant(
            $"'cost' is a fraction of what is traded, from 0 to below 1, but '{assets[bad]}' has {costs[bad]}."));
    }
}

/// <summary>What a backtest's window counts.</summary>
public enum WindowUnit
{
    /// <summary>Returns, one for each row of the table.</summary>
    Rows,

    /// <summary>Weeks.</summary>
    Weeks,

    /// <summary>Months of the calendar.</summary>
    Months,

    /// <summary>Years of the calendar.</summary>
    Years,
}
