namespace RiskModelDsl.Files.Tables;

/// <summary>Decides from a whole column which number of a date is the day and which the month.</summary>
internal sealed class DateOrders(Sheet sheet, WrittenDate[] dates, Func<int, (string Text, int Line)> cellOf)
{
    /// <summary>The day of each date.</summary>
    public DateTime[] Days()
    {
        int open = Array.FindIndex(dates, date => date.IsOpen && date.First != date.Second);
        DateOrder order = sheet.Options.DateOrder ?? (open < 0 ? DateOrder.DayFirst : Decide(open));
        return Read(order) ?? throw NoSuchDay(order);
    }

    private static string Key(DateOrder order) => order switch
    {
        DateOrder.DayFirst => "day_first",
        DateOrder.MonthFirst => "month_first",
        _ => "year_first",
    };

    private static bool IsRegular(DateTime[] days) => Frequency.IsRegular([.. days.Distinct().Order()]);

    private DateOrder Decide(int example)
    {
        string text = cellOf(example).Text;
        List<DateOrder> valid = [.. Enum.GetValues<DateOrder>().Where(order => Read(order) is not null)];
        List<DateOrder> regular = valid.Count > 1 ? valid.FindAll(order => IsRegular(Read(order)!)) : valid;

        // 24/01/31 is rare, so it must be the only reading that keeps a calendar's rhythm. With dashes it is as likely as the others.
        if (valid.Count > 1
            && !(regular.Contains(DateOrder.YearFirst) && (regular.Count == 1 || text.Contains('-', StringComparison.Ordinal))))
        {
            valid.Remove(DateOrder.YearFirst);
            regular.Remove(DateOrder.YearFirst);
        }

        if (valid.Count <= 1)
        {
            return valid.Count == 1 ? valid[0] : throw Conflict();
        }

        bool dotted = text.Split(' ')[0].Contains('.', StringComparison.Ordinal) && valid.Contains(DateOrder.DayFirst);
        DateOrder likely = regular.Count == 1 ? regular[0] : dotted ? DateOrder.DayFirst : throw new ModelException(
            $"The date {Cell(example)} is ambiguous: no date in its column shows which number is the day and which the month. "
            + $"Set 'date_order' to {string.Join(" or ", valid.Select(order => $"'{Key(order)}'"))}.");
        sheet.Warnings.Add(
            $"No date in {sheet.Name} shows which number is the day and which the month. "
            + $"From their {(regular.Count == 1 ? "spacing" : "points")}, "
            + $"'{text}' is read as {Table.Text(dates[example].Day(likely)!.Value)}. Set 'date_order: {Key(likely)}' to confirm it.");
        return likely;
    }

    private DateTime[]? Read(DateOrder order)
    {
        var days = new DateTime[dates.Length];
        for (int i = 0; i < days.Length; i++)
        {
            if (dates[i].Day(order) is not { } day)
            {
                return null;
            }

            days[i] = day;
        }

        return days;
    }

    private int FirstInvalid(DateOrder order) => Array.FindIndex(dates, date => date.Day(order) is null);

    private string Cell(int index) => $"{Words.Quoted(cellOf(index).Text)} on {sheet.Place(cellOf(index).Line)}";

    private ModelException NoSuchDay(DateOrder order) =>
        FirstInvalid(order) is var bad && dates[bad].IsOpen && sheet.Options.DateOrder is not null
        ? new($"The date {Cell(bad)} does not exist under 'date_order: {Key(order)}'.")
        : new($"The date {Cell(bad)} does not exist.");

    private ModelException Conflict()
    {
        int impossible = Array.FindIndex(dates, date => date.Day(DateOrder.DayFirst) is null && date.Day(DateOrder.MonthFirst) is null);
        return new(impossible >= 0
            ? $"The date {Cell(impossible)} does not exist."
            : $"The dates mix two orders: {Cell(FirstInvalid(DateOrder.MonthFirst))} has the day first, "
                + $"but {Cell(FirstInvalid(DateOrder.DayFirst))} "
                + "has the month first. No 'date_order' fits both: write them all one way.");
    }
}
