namespace RiskModelDsl;

// A risk-free rate that changes over time.
public sealed partial class Market
{
    private (DateTime[] Dates, double[] Rates)? rateSeries;

    /// <summary>
    /// The same market with a dated series of risk-free rates, each for a year. A solve uses the last, up to
    /// <see cref="MarketOptions.To"/>. A backtest uses the last that is known at each date.
    /// </summary>
    /// <param name="rates">A table with dates and one column.</param>
    public Market WithRiskFreeRates(Table rates)
    {
        if (rates.Dates is not { } dates || rates.Columns.Count != 1)
        {
            throw new ModelException(
                "A series under 'risk_free_rate' needs dates and one column of rates, and this table has "
                + (rates.Dates is null ? "no dates." : $"the columns {Spelling.List(rates.Columns)}. Choose one with 'value_column'."));
        }

        DateOnly last = History?.Options.To ?? DateOnly.MaxValue;
        int[] rows = [.. Enumerable.Range(0, rates.RowCount).Where(row =>
            !double.IsNaN(rates[row, 0]) && DateOnly.FromDateTime(dates[row]) <= last)];
        if (rows.Length == 0)
        {
            throw new ModelException($"'risk_free_rate' has no rate{(last == DateOnly.MaxValue ? "" : " on or before 'to'")}.");
        }

        Market market = WithRiskFreeRate(rates[rows[^1], 0]);
        market.rateSeries = (Array.ConvertAll(rows, row => dates[row].Date), Array.ConvertAll(rows, row => rates[row, 0]));
        return rates.Warnings.Count == 0 ? market : market.WithWarnings(rates.Warnings);
    }

    /// <summary>The yearly rate that is known at the end of a row of <see cref="History"/>.</summary>
    internal double RiskFreeRateAt(int row)
    {
        if (rateSeries is not var (dates, rates))
        {
            return RiskFreeRate;
        }

        DateTime day = History!.Dates?[row].Date ?? throw new ModelException("A series under 'risk_free_rate' needs a table with dates.");
        int found = Array.BinarySearch(dates, day);
        return found != ~0 ? rates[found < 0 ? ~found - 1 : found]
            : throw new ModelException($"'risk_free_rate' starts on {Table.Text(dates[0])}, and a rate is needed on {Table.Text(day)}.");
    }

    /// <summary>The mean of the rates that cash earns in some rows. Each is the one known when its period starts.</summary>
    internal double MeanRiskFreeRate(int first, int count) =>
        rateSeries is null ? RiskFreeRate : Enumerable.Range(first - 1, count).Average(RiskFreeRateAt);
}
