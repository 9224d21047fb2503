using System.Globalization;

namespace RiskModelDsl.Files.Reports;

/// <summary>The range of a chart's side, and its ticks. They are few enough to fit a phone.</summary>
internal sealed record Axis(double Min, double Max, (double Value, string Label)[] Ticks)
{
    private const int MostTicks = 6;
    private const double MostEmptyStep = 0.5;

    public string Title { get; init; } = "";

    public bool IsLogarithmic { get; private init; }

    /// <summary>A range with round ticks that holds the values.</summary>
    public static Axis Linear(IEnumerable<double> values, bool inPercent)
    {
        (double least, double most) = Range(values);
        double margin = most - least > 1e-6 * Math.Abs(most) && most - least > 1e-9 ? 0 : Math.Max(0.1 * Math.Abs(most), 0.01);
        (least, most) = (least == 0 ? 0 : least - margin, most + margin);
        double rough = (most - least) / MostTicks, power = Math.Pow(10, Math.Floor(Math.Log10(rough) + 1e-6));
        double step = power * Array.Find([1, 2, 5, 10], multiple => multiple * power >= rough * (1 - 1e-6));

        // An end goes out to the next tick only if that leaves little of the chart empty.
        double End(double steps) => Math.Ceiling(steps - 1e-6) is var tick && tick - steps <= MostEmptyStep ? tick : steps;
        (double start, double end) = (-End(-least / step), End(most / step));
        (double first, double last) = (Math.Ceiling(start), Math.Floor(end));
        int decimals = Math.Max(0, (int)Math.Ceiling(-Math.Log10(step) - 1e-9) - (inPercent ? 2 : 0));
        string format = Math.Max(most, -least) >= 1e6 ? "0.##e0" : $"0.{new string('0', decimals)}{(inPercent ? "%" : "")}";
        IEnumerable<double> ticks = Enumerable.Range(0, (int)(last - first) + 1).Select(k => (first + k) * step);
        return new(start * step, end * step, [.. ticks.Select(tick => (tick, Text.Formatted(tick, format)))]);
    }

    /// <summary>Equal ratios are equal distances. The ticks are powers of the base.</summary>
    public static Axis Logarithmic(IEnumerable<double> values, double power, string format)
    {
        (double least, double most) = Range(values.Select(value => Math.Log(value, power)));
        int stride = Math.Max(1, (int)Math.Ceiling((most - least) / (MostTicks - 1)));
        int first = (int)Math.Floor(least / stride), last = Math.Max((int)Math.Ceiling(most / stride), first + 1);
        double[] ticks = [.. Enumerable.Range(first, last - first + 1).Select(k => Math.Pow(power, k * stride))];
        return new(ticks[0], ticks[^1], [.. ticks.Select(tick => (tick, Text.Formatted(tick, format)))]) { IsLogarithmic = true };
    }

    /// <summary>Evenly spaced places 0, 1, 2, … with these labels, of which as many are shown as there is room for.</summary>
    public static Axis Ordinal(IReadOnlyList<string> labels)
    {
        int room = Math.Max(44 / (labels.Max(label => label.Length) + 1), 2), stride = (labels.Count + room - 1) / room;
        return new(-0.5, labels.Count - 0.5, [.. labels.Select((label, k) => ((double)k, label)).Where((_, k) => k % stride == 0)]);
    }

    /// <summary>Time, in the unit of <see cref="Day"/>, with ticks on years, months or days.</summary>
    public static Axis Calendar(DateTime from, DateTime to)
    {
        DateTime[] days =
            [.. Enumerable.Range(0, (to.Date - from.Date).Days + 1).Select(day => from.Date.AddDays(day)).Where(day => day >= from)];
        DateTime[] months = Array.FindAll(days, day => day.Day == 1), years = Array.FindAll(months, month => month.Month == 1);
        (DateTime[] marks, string format, int room) = years.Length >= 3 ? (years, "yyyy", MostTicks + 1)
            : months.Length >= 3 ? (months, "MMM yy", MostTicks - 1)
            : days.Length >= 2 ? (days, "d MMM", MostTicks - 1)
            : ([from, to], "HH:mm", 2);
        int stride = (marks.Length + room - 1) / room;
        IEnumerable<DateTime> shown = marks.Where((_, k) => k % stride == 0);
        return new(Day(from), Day(to), [.. shown.Select(mark => (Day(mark), mark.ToString(format, CultureInfo.InvariantCulture)))]);
    }

    public static double Day(DateTime date) => (date - DateTime.UnixEpoch).TotalDays;

    /// <summary>From 0 at the start of the axis to 100 at its end. Not finite for a value that it cannot show.</summary>
    public double Place(double value) => 100 * (IsLogarithmic ? Math.Log(value / Min) / Math.Log(Max / Min) : (value - Min) / (Max - Min));

    private static (double Least, double Most) Range(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty(0)];
        return (finite.Min(), finite.Max());
    }
}
