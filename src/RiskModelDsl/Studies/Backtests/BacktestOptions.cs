using RiskModelDsl.Modeling;

namespace RiskModelDsl;

/// <summary>The schedule of a backtest, counted in rows of the table, and the cost of trading.</summary>
public sealed record BacktestOptions
{
    /// <summary>The number of returns that each decision sees. The first decision is at the row that completes them.</summary>
    public required int Window { get; init; }

    /// <summary>The rows from one decision to the next.</summary>
    public int Rebalance { get; init; } = 1;

    /// <summary>The rows from a decision to the close at which it is traded. It may be more than <see cref="Rebalance"/>.</summary>
    public int Lag { get; init; }

    /// <summary>
    /// Cost × Σ|Δx| is subtracted from the return after each trade, the first purchase included. 0.001 is 10 basis points.
    /// </summary>
    public double Cost { get; init; }

    /// <summary>The level p of <see cref="BacktestStatistics.Cvar"/>.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>Whether to hold the levered weights of <see cref="Model.WithLeverage"/> in place of the weights.</summary>
    public bool Levered { get; init; }

    internal void Check()
    {
        Require.That(Window >= 2, $"'window' must be at least 2 rows, not {Window}.");
        Require.That(Rebalance >= 1, $"'rebalance' must be at least 1 row, not {Rebalance}.");
        Require.That(Lag >= 0, $"A 'lag' of {Lag} would trade before the decision: it must be 0 or more.");
        Require.That(
            Cost is >= 0 and < 1, $"'cost' is a fraction of what is traded, from 0 to below 1, not {Cost}. Write 10 basis points as 0.1%.");
        Require.That(Confidence is > 0 and < 1, $"'confidence' must lie between 0 and 1, not {Confidence}.");
    }
}
