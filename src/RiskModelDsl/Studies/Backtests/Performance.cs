namespace RiskModelDsl.Studies;

/// <summary>The statistics of a series of returns.</summary>
internal static class Performance
{
    /// <summary>A spread below this is the rounding of returns that are all the same.</summary>
    private const double Rounding = 1e-14;

    public static BacktestStatistics Of(double[] returns, double[]? benchmark, Schedule schedule, double riskFreeRate)
    {
        double periods = schedule.History.RowsPerYear;
        (double annual, double deviation, double variance) = (Compounded(returns, periods), Deviation(returns), Moment(returns, 2));
        double varies = deviation > Rounding ? 1 : double.NaN;
        var statistics = new BacktestStatistics
        {
            AnnualReturn = annual,
            Volatility = Figure.Of(deviation * Math.Sqrt(periods)),
            SharpeRatio = Figure.Of(varies * (annual - riskFreeRate) / (deviation * Math.Sqrt(periods))),
            MaxDrawdown = Drawdowns(Wealth(returns)).Max(),
            Cvar = TailLoss(returns, schedule.Options.Confidence),
            Skewness = Figure.Of(varies * Moment(returns, 3) / Math.Pow(variance, 1.5)),
            ExcessKurtosis = Figure.Of((varies * Moment(returns, 4) / (variance * variance)) - 3),
        };
        return benchmark is null ? statistics : Against(statistics, returns, benchmark, periods);
    }

    /// <summary>Growth a year by the calendar, of returns that were earned between two dates; null without dates.</summary>
    public static double? Cagr(double[] returns, DateTime? from, DateTime? to) =>
        Figure.Of(Compounded(returns, returns.Length * Frequency.DaysInAYear / (to - from)?.TotalDays ?? double.NaN));

    /// <summary>What 1 has grown to after each row. A missing return counts as 0.</summary>
    public static double[] Wealth(IEnumerable<double> returns)
    {
        double wealth = 1;
        return [.. returns.Select(next => wealth *= double.IsNaN(next) ? 1 : 1 + next)];
    }

    /// <summary>The fraction of the highest wealth so far, the initial 1 included, that has been lost.</summary>
    public static double[] Drawdowns(IEnumerable<double> wealth)
    {
        double peak = 1;
        return [.. wealth.Select(now => 1 - (now / (peak = Math.Max(peak, now))))];
    }

    private static BacktestStatistics Against(BacktestStatistics statistics, double[] returns, double[] benchmark, double periods)
    {
        double[] own = [.. returns.Where((_, row) => !double.IsNaN(benchmark[row]))];
        double[] theirs = [.. benchmark.Where(each => !double.IsNaN(each))];
        if (own.Length < 2)
        {
            return statistics;
        }

        double Remaining(double multiple) => Deviation([.. own.Zip(theirs, (mine, its) => mine - (multiple * its))]) * Math.Sqrt(periods);
        (double mean, double spread, double trackingError) = (theirs.Average(), Deviation(theirs), Remaining(1));
        double covariance = own.Zip(theirs, (mine, its) => mine * (its - mean)).Sum() / (own.Length - 1);
        double? beta = spread > Rounding ? covariance / (spread * spread) : null;
        double active = Compounded(own, periods) - Compounded(theirs, periods);
        return statistics with
        {
            Beta = beta,
            TrackingError = trackingError,
            ResidualVolatility = Remaining(beta ?? 0),
            ActiveReturn = Figure.Of(active),
            InformationRatio = trackingError > Rounding ? Figure.Of(active / trackingError) : null,
        };
    }

    private static double Compounded(double[] returns, double periods) =>
        Math.Exp(periods * returns.Average(each => Math.Log(1 + each))) - 1;

    private static double Deviation(double[] returns) => Math.Sqrt(Moment(returns, 2) * returns.Length / (returns.Length - 1));

    private static double Moment(double[] returns, int order)
    {
        double mean = returns.Average();
        return returns.Average(each => Math.Pow(each - mean, order));
    }

    /// <summary>The mean of the worst (1 − p)T losses, the last of which counts in part. That is the least of the CVaR formula.</summary>
    private static double TailLoss(double[] returns, double confidence)
    {
        double tail = (1 - confidence) * returns.Length;
        return returns.Order().Select((worst, rank) => -worst * Math.Clamp(tail - rank, 0, 1)).Sum() / tail;
    }
}
