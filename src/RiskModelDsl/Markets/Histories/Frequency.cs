using static System.FormattableString;

namespace RiskModelDsl;

/// <summary>How many rows make a year, from the usual distance between dates.</summary>
internal static class Frequency
{
    public static double PeriodsPerYear(Table table, double? given, List<string> warnings)
    {
        if (given is { } number && !(number > 0 && double.IsFinite(number)))
        {
            throw new ModelException(Invariant($"'periods_per_year' must be a positive number, not {number}."));
        }

        int? inferred = Infer(table.Dates);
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

        if (given is null && inferred == 252 && HasWeekends(table.Dates!))
        {
            warnings.Add(
                "The dates include weekends, but a year is taken as 252 periods. Set 'periods_per_year: 365' if every day trades.");
        }

        return given ?? inferred ?? 1;
    }

    /// <summary>252, 52, 12, 4 or 1, or null if the dates follow none of these.</summary>
    public static int? Infer(IReadOnlyList<DateTime>? dates) => dates is not { Count: > 1 } ? null : MedianGap(dates) switch
    {
        >= 0.9 and <= 1.1 => 252,
        >= 6 and <= 8 => 52,
        >= 27 and <= 35 => 12,
        >= 85 and <= 97 => 4,
        >= 358 and <= 372 => 1,
        _ => null,
    };

    /// <summary>Whether ascending dates keep one of those rhythms throughout.</summary>
    public static bool IsRegular(IReadOnlyList<DateTime> dates) => Infer(dates) is not null && AfterLongGap(dates) < 0;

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
