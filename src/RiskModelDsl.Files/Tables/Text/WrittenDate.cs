namespace RiskModelDsl.Files.Tables;

/// <summary>The three numbers of a date as they stand, whose order may still be open, with its time and offset from UTC.</summary>
/// <param name="First">The first number; the year, where the order is fixed.</param>
/// <param name="Second">The second number.</param>
/// <param name="Third">The third number.</param>
/// <param name="IsOpen">Whether the spelling leaves the order to be decided.</param>
internal readonly record struct WrittenDate(int First, int Second, int Third, bool IsOpen = false)
{
    // Two-digit years run from 1950 to 2049, whatever today's date.
    private const int Pivot = 50;

    public TimeSpan Time { get; init; }

    public TimeSpan Offset { get; init; }

    public static int FullYear(int year) => year >= 100 ? year : year + (year < Pivot ? 2000 : 1900);

    public static WrittenDate Of(DateTime moment) => new(moment.Year, moment.Month, moment.Day) { Time = moment.TimeOfDay };

    /// <summary>A month stands for its last day.</summary>
    public static WrittenDate? EndOfMonth(int year, int month) =>
        month is >= 1 and <= 12 && year is >= 1000 and <= 9000 ? new(year, month, DateTime.DaysInMonth(year, month)) : null;

    /// <summary>The day under this order, or null if the calendar has no such day.</summary>
    public DateTime? Day(DateOrder order)
    {
        (int year, int month, int day) = (IsOpen ? order : DateOrder.YearFirst) switch
        {
            DateOrder.DayFirst => (FullYear(Third), Second, First),
            DateOrder.MonthFirst => (FullYear(Third), First, Second),
            _ => (FullYear(First), Second, Third),
        };
        return EndOfMonth(year, month) is { } end && day >= 1 && day <= end.Third ? new DateTime(year, month, day) : null;
    }
}
