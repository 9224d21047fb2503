using System.Globalization;

namespace RiskModelDsl.Files.Tables;

/// <summary>Dates that are written as bare numbers: 20240131, 202401, 2024, a spreadsheet's serial 45322, or Unix time.</summary>
internal static class NumericDates
{
    /// <summary>Day 0 of a spreadsheet's serial numbers. It is a day early because Excel takes 1900 for a leap year.</summary>
    public static DateTime SerialZero { get; } = new(1899, 12, 30);

    /// <summary>The date that a number can stand for, or null. Its size tells the form, so no number has two readings.</summary>
    public static WrittenDate? Parse(string text)
    {
        if (!double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return null;
        }

        bool whole = double.IsInteger(number);
        return number switch
        {
            >= 1800 and <= 2200 when whole => WrittenDate.EndOfMonth((int)number, 12),
            >= 10_000 and < 80_000 => WrittenDate.Of(SerialZero.AddSeconds(Math.Round(number * 86_400))),
            >= 1800_00 and < 2200_00 when whole => WrittenDate.EndOfMonth((int)number / 100, (int)number % 100),
            >= 1800_00_00 and < 2200_00_00 when whole => new WrittenDate((int)number / 10_000, (int)number / 100 % 100, (int)number % 100),
            >= 1e8 and < 5e9 => WrittenDate.Of(DateTime.UnixEpoch.AddSeconds(number)),
            >= 1e11 and < 5e12 => WrittenDate.Of(DateTime.UnixEpoch.AddMilliseconds(number)),
            >= 1e17 and < 5e18 => WrittenDate.Of(DateTime.UnixEpoch.AddMilliseconds(Math.Round(number / 1e6))),
            _ => null,
        };
    }
}
