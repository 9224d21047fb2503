using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>How many rows make a year, from the usual distance between dates.</summary>
internal static class Frequency
{
    public const int TradingDays = 252;

    public const double DaysInAYear = 365.25;

    // Exchanges open on 240 to 261 days a year, which moves a volatility by less than any estimate's error.
    private const double EstimateTolerance = 0.1;

    // Fewer rows than this can be gained or lost by where a short table starts and ends.
    private const int StrayRows = 5;

    // Rows within a few days say nothing of nights and weekends.
    private const int LeastIntradayDays = 60;

    /// <param name="table">The rows.</param>
    /// <param name="open">Those that are no holidays, which the estimate is made from.</param>
    /// <param name="given">The user's number.</param>
    /// <param name="warnings">Receives doubts.</param>
    public static double PeriodsPerYear(Table table, Table open, double? given, List<string> warnings)
    {
        if (given is { } number && !(number > 0 && double.IsFinite(number)))
        {
            throw new ModelException(Invariant($"'periods_per_year' must be a positive number, not {number}."));
        }

        int? inferred = Infer(table.Dates);
        int warned = warnings.Count;
        if (inferred is not null && AfterLongGap(table.Dates!) is > 0 and var row)
        {
            warnings.Add(Invariant($"The row {table.Place(row, 0)} comes {Gap(table.Dates!, row):F0} days after the one before, ")
                + "but counts as one period: check for lost rows.");
        }

        if (given is null && inferred is null)
        {
            string cause = table.Dates is null
                ? "The table has no dates"
                : "The dates are not a day, a week, a month, a quarter or a year apart";
            warnings.Add($"{cause}, so figures are per period rather than per year. Set 'periods_per_year' to annualise them.");
        }

        if (given is null && inferred == TradingDays && HasWeekends(open.Dates!))
        {
            warnings.Add(
                "The dates include weekends, but a year is taken as 252 periods. Set 'periods_per_year: 365' if every day trades.");
        }

        // Holidays may leave another rhythm, as daily prices beside weekly ones do, or none, and then the rows are counted.
        double periods = given ?? (inferred is null ? 1 : Infer(open.Dates) ?? RowsInAYear(open.Dates!));
        if (warnings.Count == warned && RowsFarFrom(periods, open.Dates, EstimateTolerance) is { } rows)
        {
            warnings.Add(Invariant($"The table has {rows:0.#} rows a year to estimate from, but figures are scaled by {periods:0.##}. ")
                + Invariant($"Set 'periods_per_year: {rows:0.#}' if they should be for a year."));
        }

        return periods;
    }

    /// <summary>
    /// The rows in a year, if they differ from the periods by more than a fraction. With 1 period, figures are per period on purpose.
    /// </summary>
    public static double? RowsFarFrom(double periods, IReadOnlyList<DateTime>? dates, double tolerance)
    {
        if (periods == 1 || dates is not { Count: > 2 })
        {
            return null;
        }

        double days = (dates[^1] - dates[0]).TotalDays, expected = periods * days / DaysInAYear;
        bool isFar = Math.Abs(dates.Count - 1 - expected) > Math.Max(StrayRows, tolerance * expected);
        double rows = RowsInAYear(dates);
        return isFar && (days >= LeastIntradayDays || Infer(dates) is not null) ? Math.Round(rows, rows < 10 ? 1 : 0) : null;
    }

    /// <summary>The periods in a year of a table that has holidays, with them; null if it has none, or keeps no rhythm.</summary>
    public static double? WithHolidays(Table all, Table open) => all == open ? null : Infer(all.Dates) switch
    {
        TradingDays when HasWeekends(all.Dates!) && !HasWeekends(open.Dates!) => 365,
        var usual => usual,
    };

    /// <summary>252, 52, 12, 4 or 1, or null if the dates follow none of these.</summary>
    public static int? Infer(IReadOnlyList<DateTime>? dates) => dates is not { Count: > 1 } ? null : MedianGap(dates) switch
    {
        >= 0.9 and <= 1.1 => TradingDays,
        >= 6 and <= 8 => 52,
        >= 27 and <= 35 => 12,
        >= 85 and <= 97 => 4,
        >= 358 and <= 372 => 1,
        _ => null,
    };

    /// <summary>Whether ascending dates keep one of those rhythms throughout.</summary>
    public static bool IsRegular(IReadOnlyList<DateTime> dates) => Infer(dates) is not null && AfterLongGap(dates) < 0;

    private static double RowsInAYear(IReadOnlyList<DateTime> dates) => (dates.Count - 1) * DaysInAYear / (dates[^1] - dates[0]).TotalDays;

    private static double Gap(IReadOnlyList<DateTime> dates, int row) => (dates[row] - dates[row - 1]).TotalDays;

    private static double MedianGap(IReadOnlyList<DateTime> dates)
    {
        double[] gaps = new double[dates.Count - 1];
        for (int row = 1; row < dates.Count; row++)
        {
            gaps[row - 1] = Gap(dates, row);
        }

        Array.Sort(gaps);
        return gaps[(gaps.Length - 1) / 2];
    }

    // Some exchanges trade on Sundays and rest on Fridays, so what counts is the share of all days that have a row.
    private static bool HasWeekends(IReadOnlyList<DateTime> dates) =>
        dates.Count > 7 && dates.Count > 0.9 * (dates[^1] - dates[0]).TotalDays;

    // The first row after a gap longer than any exchange holiday, or than a lost month in a monthly table; else −1.
    private static int AfterLongGap(IReadOnlyList<DateTime> dates)
    {
        double longest = (1.5 * MedianGap(dates)) + 12;
        for (int row = 1; row < dates.Count; row++)
        {
            if (Gap(dates, row) > longest)
            {
                return row;
            }
        }

        return -1;
    }
}
