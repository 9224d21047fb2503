namespace RiskModelDsl;

/// <summary>Figures of a backtest's T returns after costs, with P periods a year. What is undefined is null.</summary>
public sealed record BacktestStatistics
{
    internal BacktestStatistics()
    {
    }

    /// <summary>Growth by the calendar: wealth^(365.25 / days) − 1, from the first trade to the last row. It needs dates.</summary>
    public double? Cagr { get; internal init; }

    /// <summary>Π(1 + r)^(P/T) − 1.</summary>
    public double AnnualReturn { get; internal init; }

    /// <summary>√P times the standard deviation, with divisor T − 1.</summary>
    public double? Volatility { get; internal init; }

    /// <summary>The annual return less the risk-free rate, over the volatility.</summary>
    public double? SharpeRatio { get; internal init; }

    /// <summary>The largest fall of compounded wealth from an earlier peak, as a positive fraction.</summary>
    public double MaxDrawdown { get; internal init; }

    /// <summary>The mean loss, in one period, of the worst 1 − <see cref="BacktestOptions.Confidence"/> of the periods.</summary>
    public double Cvar { get; internal init; }

    /// <summary>m₃/m₂^(3/2), of central moments with divisor T.</summary>
    public double? Skewness { get; internal init; }

    /// <summary>m₄/m₂² − 3.</summary>
    public double? ExcessKurtosis { get; internal init; }

    /// <summary>The mean Σ|Δx| of the rebalances after the first purchase. A date with no portfolio trades 0.</summary>
    public double? Turnover { get; internal init; }

    /// <summary>The covariance with the benchmark over the benchmark's variance.</summary>
    public double? Beta { get; internal init; }

    /// <summary>The volatility of the difference from the benchmark.</summary>
    public double? TrackingError { get; internal init; }

    /// <summary>The volatility that the benchmark does not explain.</summary>
    public double? ResidualVolatility { get; internal init; }

    /// <summary>The annual return less the benchmark's.</summary>
    public double? ActiveReturn { get; internal init; }

    /// <summary>The active return over the tracking error.</summary>
    public double? InformationRatio { get; internal init; }
}
