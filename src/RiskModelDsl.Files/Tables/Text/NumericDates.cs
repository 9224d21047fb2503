using System.Globalization;

namespace RiskModelDsl.Files.Tables;

/// <summary>Dates that are written as bare numbers: 20240131, 202401, 2024, a spreadsheet's serial 45322, or Unix time.</summary>
internal static class NumericDates
{
    /// <summary>The moment of a spreadsheet's serial number. The usual day 0 is a day early: Excel takes 1900 for a leap year.</summary>
    public static DateTime OfSerial(double days, bool uses1904) =>
        (uses1904 ? new DateTime(1904, 1, 1) : new DateTime(1899, 12, 30)).AddSeconds(Math.Round(days * 86_400));

    /// <summary>The dates that a column of numbers can stand for, all in one form; or null.</summary>
    /// <param name="texts">The numbers.</param>
    /// <param name="isNamed">Whether the column's heading says that they are dates, so that rarer forms are tried too.</param>
    /// <param name="uses1904">Whether serial numbers count from 1904.</param>
    public static WrittenDate[]? Parse(string[] texts, bool isNamed, bool uses1904 = false)
    {
        WrittenDate[]? usual = Each(texts, text => BySize(text, uses1904));
        if (!isNamed)
        {
            return usual;
        }

        // 010224 is no serial number, and 20240431 is a faulty date rather than one in another form.
        WrittenDate[]?[] readings = [Each(texts, MonthAndYear), texts.Any(text => text is ['0', ..]) ? null : usual, Each(texts, Compact)];
        return Array.Find(readings, dates => dates is not null && Enum.GetValues<DateOrder>().Any(order => Exist(dates, order))) ?? usual;
    }

    private static bool Exist(WrittenDate[] dates, DateOrder order) => Array.TrueForAll(dates, date => date.Day(order) is not null);

    private static WrittenDate[]? Each(string[] texts, Func<string, WrittenDate?> parse)
    {
        var dates = new WrittenDate[texts.Length];
        for (int i = 0; i < texts.Length; i++)
        {
            if (parse(texts[i]) is not { } date)
            {
                return null;
            }

            dates[i] = date;
        }

        return dates;
    }

    // 2024.01 and 01.2024. As a number, October has lost its 0.
    private static WrittenDate? MonthAndYear(string text) => text switch
    {
        [_, _, _, _, '.', '1'] => DateText.Parse(text + "0"),
        [_, _, _, _, '.', _, _] or [_, _, '.', _, _, _, _] => DateText.Parse(text),
        _ => null,
    };

    // 240131, 310124 and 31012024, whose order is decided as that of 31/01/24 is. As a number it may have lost its first 0.
    private static WrittenDate? Compact(string text) =>
        text.Length is >= 5 and <= 8 && text.All(char.IsAsciiDigit) && text.PadLeft((text.Length + 1) / 2 * 2, '0') is var digits
            ? DateText.Parse($"{digits[..2]}-{digits[2..4]}-{digits[4..]}")
            : null;

    // The size tells the form, so no number has two readings.
    private static WrittenDate? BySize(string text, bool uses1904)
    {
        if (!double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return null;
        }

        bool whole = double.IsInteger(number);
        return number switch
        {
            >= 1800 and <= 2200 when whole => WrittenDate.EndOfMonth((int)number, 12),
            >= 10_000 and < 80_000 => WrittenDate.Of(OfSerial(number, uses1904)),
            >= 1800_00 and < 2200_00 when whole => WrittenDate.EndOfMonth((int)number / 100, (int)number % 100),
            >= 1800_00_00 and < 2200_00_00 when whole => new WrittenDate((int)number / 10_000, (int)number / 100 % 100, (int)number % 100),
            >= 1900e10 and < 2200e10 when text.Length == 14 => DateText.Parse(text.Insert(8, "T")),
            >= 1990e8 and < 2200e8 when text.Length == 12 && DateText.Parse(text.Insert(8, "T") + "00") is { } minute
                && minute.Day(DateOrder.YearFirst) is not null => minute,
            >= 1e8 and < 5e9 => WrittenDate.Of(DateTime.UnixEpoch.AddSeconds(number)),
            >= 1e11 and < 5e12 => WrittenDate.Of(DateTime.UnixEpoch.AddMilliseconds(number)),
            >= 1e14 and < 5e15 => WrittenDate.Of(DateTime.UnixEpoch.AddMilliseconds(Math.Round(number / 1e3))),
            >= 1e17 and < 5e18 => WrittenDate.Of(DateTime.UnixEpoch.AddMilliseconds(Math.Round(number / 1e6))),
            _ => null,
        };
    }
}
