using System.Globalization;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Files.Tables;

/// <summary>
/// The rows of the finished table, in date order or else in the file's, and the one that each label of the file belongs to.
/// </summary>
internal sealed class Periods
{
    private readonly int[] rowOfLabel;

    /// <param name="sheet">The file.</param>
    /// <param name="layout">Its layout.</param>
    /// <param name="body">Its rows.</param>
    /// <param name="byDay">Whether to drop times of day. If not, dates are instants in UTC.</param>
    public Periods(Sheet sheet, TableLayout layout, TableBody body, bool byDay = true)
    {
        rowOfLabel = new int[body.Labels.Count];
        int[] used = Used(body);
        string heading = layout.Headings[layout.LabelColumn];
        WrittenDate[]? written = layout.HasDates
            ? Array.ConvertAll(used, id => body.Dates[id]!.Value)
            : BareNumbers(used, body, heading, sheet.Uses1904);
        if (written is null)
        {
            Labels = Array.ConvertAll(used, id => body.Labels[id]);
            WarnOfOrder(sheet, Labels, heading, body.LineOf(used[0]));
            Array.ForEach(Vectors.Range(used.Length), row => rowOfLabel[used[row]] = row);
            return;
        }

        HasTimes = Array.Exists(written, date => date.Time != TimeSpan.Zero || date.Offset != TimeSpan.Zero);
        DateTime[] dates = new DateOrders(sheet, written, i => (body.Labels[used[i]], body.LineOf(used[i]))).Days();
        for (int i = 0; !byDay && i < dates.Length; i++)
        {
            dates[i] += written[i].Time - written[i].Offset;
        }

        Dates = Ranked(dates, used);
    }

    public DateTime[]? Dates { get; }

    public string[]? Labels { get; }

    /// <summary>Whether any date has a time or an offset, so that two rows of one day may be different periods.</summary>
    public bool HasTimes { get; }

    public int Count => Dates?.Length ?? Labels!.Length;

    public int RowOf(int labelId) => rowOfLabel[labelId];

    /// <summary>Whether a first column of numbers counts the rows or dates them, rather than being the first asset.</summary>
    public static bool AreLabels(TableLayout layout, TableBody body)
    {
        string heading = layout.Headings[layout.LabelColumn];
        if (layout.HasDates || (layout.Headings.Line is not null && Words.IsLabelHeading(heading)))
        {
            return true;
        }

        int[] used = Used(body);
        if (!Array.TrueForAll(
            used, id => Words.IsMissing(body.Labels[id]) || Cells.IsNumber(System.Text.Encoding.UTF8.GetBytes(body.Labels[id]))))
        {
            return true;
        }

        long?[] counts = Array.ConvertAll(
            used, id => long.TryParse(body.Labels[id], CultureInfo.InvariantCulture, out long count) ? count : default(long?));
        return (counts.Length > 1 && counts.Zip(counts.Skip(1), (a, b) => b - a).All(step => step == 1))
            || BareNumbers(used, body, heading) is not null;
    }

    private static int[] Used(TableBody body)
    {
        bool[] used = new bool[body.Labels.Count];
        foreach (int id in body.LabelIds)
        {
            used[id] = true;
        }

        return Array.FindAll(Vectors.Range(used.Length), id => used[id]);
    }

    // Numbers are dates if the heading says so, or if they keep a calendar's rhythm.
    private static WrittenDate[]? BareNumbers(int[] used, TableBody body, string heading, bool uses1904 = false)
    {
        bool isNamed = Words.IsDateHeading(heading);
        WrittenDate[]? dates = NumericDates.Parse(Array.ConvertAll(used, id => body.Labels[id]), isNamed, uses1904);
        if (isNamed || dates is null)
        {
            return dates;
        }

        DateTime[] days = [.. dates.Select(date => date.Day(DateOrder.YearFirst) ?? DateTime.MinValue)];
        bool sorted = days.SequenceEqual(days.Order()) || days.SequenceEqual(days.OrderDescending());
        return sorted && Frequency.IsRegular([.. days.Order()]) ? dates : null;
    }

    // Labels give no order. If they look as though they should, a table that runs newest first must not pass in silence.
    private static void WarnOfOrder(Sheet sheet, string[] labels, string heading, int line)
    {
        double[] numbers = Array.ConvertAll(labels, label => NumberText.TryParse(label, out double number) ? number : double.NaN);
        if (Array.TrueForAll(numbers, double.IsFinite) ? !numbers.SequenceEqual(numbers.Order()) : Words.IsDateHeading(heading))
        {
            sheet.Warnings.Add(
                $"Labels such as {Words.Quoted(labels[0])} on {sheet.Place(line)} are not read as dates, so the rows keep their order "
                + "and the first is taken as the oldest. Write dates as 2024-01-31.");
        }
    }

    private DateTime[] Ranked(DateTime[] dates, int[] ids)
    {
        // Ticks are sorted, since code for primitive keys comes compiled with the runtime.
        long[] ticks = Array.ConvertAll(dates, date => date.Ticks);
        int[] sortedIds = [.. ids];
        Array.Sort(ticks, sortedIds);
        int count = 0;
        for (int i = 0; i < ticks.Length; i++)
        {
            count += i == 0 || ticks[i] != ticks[i - 1] ? 1 : 0;
            dates[count - 1] = new(ticks[i]);
            rowOfLabel[sortedIds[i]] = count - 1;
        }

        return dates[..count];
    }
}
