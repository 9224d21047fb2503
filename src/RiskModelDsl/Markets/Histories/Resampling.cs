using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>A table at the ends of weeks, months, quarters or years.</summary>
internal static class Resampling
{
    /// <summary>The running number of the period that holds a date. The calendar's first day is a Monday.</summary>
    public static int NumberOf(DateTime date, CalendarPeriod period) => period switch
    {
        CalendarPeriod.Weekly => DateOnly.FromDateTime(date).DayNumber / 7,
        CalendarPeriod.Monthly => (12 * date.Year) + date.Month - 1,
        CalendarPeriod.Quarterly => (4 * date.Year) + ((date.Month - 1) / 3),
        _ => date.Year,
    };

    public static int InAYear(CalendarPeriod period) => period switch
    {
        CalendarPeriod.Weekly => 52,
        CalendarPeriod.Monthly => 12,
        CalendarPeriod.Quarterly => 4,
        _ => 1,
    };

    /// <summary>Of these rows, the last in each period. The last period need not be over.</summary>
    public static int[] LastRows(IReadOnlyList<DateTime> dates, int[] rows, CalendarPeriod period) =>
        [.. rows.Where((row, i) => i == rows.Length - 1 || NumberOf(dates[row], period) != NumberOf(dates[rows[i + 1]], period))];

    /// <summary>The returns of each period, on its last date. One missing return makes its period's missing.</summary>
    public static Table Compounded(Table returns, CalendarPeriod period)
    {
        int[] ends = LastRows(returns.Dates!, Vectors.Range(returns.RowCount), period);
        var values = new Matrix(ends.Length, returns.Columns.Count);
        for (int row = 0, k = 0; row < returns.RowCount; k += row == ends[k] ? 1 : 0, row++)
        {
            Compound(values.Row(k), returns.Values.Row(row));
        }

        return returns.Derived(ends, Vectors.Range(values.Columns), values);
    }

    /// <summary>total ← (1 + total)(1 + next) − 1.</summary>
    public static void Compound(Span<double> total, ReadOnlySpan<double> next)
    {
        for (int i = 0; i < total.Length; i++)
        {
            total[i] += next[i] * (1 + total[i]);
        }
    }
}
