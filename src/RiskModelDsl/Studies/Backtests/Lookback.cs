namespace RiskModelDsl.Studies;

/// <summary>The rows that a window holds, when it ends at each row of a history.</summary>
internal static class Lookback
{
    /// <summary>For each row, the first row of its window; negative where the table does not reach back so far.</summary>
    public static int[] FirstRows(History history, int length, WindowUnit unit)
    {
        if (unit == WindowUnit.Rows)
        {
            return [.. Enumerable.Range(0, history.Count).Select(row => row + 1 - length)];
        }

        IReadOnlyList<DateTime> dates = history.Dates!;
        (Func<DateTime, long> position, Func<DateTime, long> start) = Measure(dates, length, unit);

        // A table of returns does not say when its first period began, so that is taken to be as long as the second.
        long opening = history.Opening is { } prices ? position(prices.Dates![0]) : (2 * position(dates[0])) - position(dates[1]);
        int[] firstRows = new int[dates.Count];
        for (int row = 0, first = 0; row < dates.Count; row++)
        {
            long from = start(dates[row]);
            while (position(dates[first]) <= from)
            {
                first++;
            }

            firstRows[row] = from < opening ? -1 : first;
        }

        return firstRows;
    }

    // Where a date stands, and where a window that ends on it starts. In a table of month ends, 36 months are 36 rows on whatever days
    // they fall, and so are weeks in a weekly one.
    private static (Func<DateTime, long> Position, Func<DateTime, long> Start) Measure(
        IReadOnlyList<DateTime> dates, int length, WindowUnit unit)
    {
        long count = unit == WindowUnit.Years ? 12L * length : length;
        CalendarPeriod period = unit == WindowUnit.Weeks ? CalendarPeriod.Weekly : CalendarPeriod.Monthly;
        if (Frequency.Infer(dates) <= Resampling.InAYear(period))
        {
            return (date => Resampling.NumberOf(date, period), date => Resampling.NumberOf(date, period) - count);
        }

        static long Day(DateTime date) => DateOnly.FromDateTime(date).DayNumber;
        return (Day, date => unit == WindowUnit.Weeks ? Day(date) - (7 * count)
            : count < 12 * (date.Year - 1) ? Day(date.AddMonths(-(int)count))
            : long.MinValue);
    }
}
