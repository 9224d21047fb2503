using RiskModelDsl.Numerics;

namespace RiskModelDsl.Studies;

/// <summary>
/// The benchmark's return in each row of a backtest: a column of the table, or weights that are restored every row at no cost.
/// </summary>
internal static class BenchmarkTrack
{
    /// <summary>NaN where it has no return, and null if there is no benchmark.</summary>
    public static double[]? Of(Model model, int first, int count)
    {
        History history = model.Market.History!;
        if (model.Benchmark?.Resolve(history.Assets, "benchmark") is not { } weights)
        {
            return HolidaysOfColumn(history) is { } holidays
                ? [.. Enumerable.Range(first, count).Select(row => holidays.Earned(row)[0])]
                : history.BenchmarkReturns?[first..(first + count)];
        }

        double cash = (1 - Vectors.Sum(weights)) / history.RowsPerYear;
        return [.. Enumerable.Range(first, count).Select(row =>
            (cash * model.Market.RiskFreeRateAt(row - 1)) + Earned(weights, Returns(history, row)))];
    }

    private static Holidays? HolidaysOfColumn(History history)
    {
        if (history is not { BenchmarkPrices: { } levels, Prices: { } prices })
        {
            return null;
        }

        var column = new Matrix(levels.Length, 1);
        levels.CopyTo(column.Entries);
        return Holidays.In(prices.Derived(Vectors.Range(levels.Length), [0], column));
    }

    private static ReadOnlySpan<double> Returns(History history, int row) => history.Holidays?.Earned(row) ?? history.Returns.Row(row);

    // The weight of an asset with no return goes to the others, in proportion.
    private static double Earned(double[] weights, ReadOnlySpan<double> returns)
    {
        (double earned, double present) = (0, 0);
        for (int i = 0; i < weights.Length; i++)
        {
            if (!double.IsNaN(returns[i]))
            {
                earned += weights[i] * returns[i];
                present += Math.Abs(weights[i]);
            }
        }

        return earned * Vectors.SumOfMagnitudes(weights) / present;
    }
}
