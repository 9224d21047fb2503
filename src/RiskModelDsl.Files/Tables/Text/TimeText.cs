using System.Globalization;

namespace RiskModelDsl.Files.Tables;

/// <summary>The time of day and the offset that may follow a date: 16:30, 4:30:00 PM, T16:30:00.5+01:00, T163000Z.</summary>
internal static class TimeText
{
    /// <summary>The text without its time, and the time; null if there is a time that cannot be read.</summary>
    public static (string Date, TimeSpan Time, TimeSpan Offset)? Split(string text)
    {
        text = WithColons(text);
        int colon = text.IndexOf(':', StringComparison.Ordinal);
        if (colon < 0)
        {
            return (text, TimeSpan.Zero, TimeSpan.Zero);
        }

        int start = text.AsSpan(0, colon).LastIndexOfAnyExceptInRange('0', '9') + 1, end = colon;
        while (end < text.Length && (char.IsAsciiDigit(text[end]) || text[end] is ':' or '.' or ','))
        {
            end++;
        }

        string date = text[..start].TrimEnd(' ', 'T', 't');
        return Clock(text[start..end]) is { } time ? WithSuffixes(date, time, text[end..]) : null;
    }

    /// <summary>Whether the text is a time of day and no more.</summary>
    public static bool IsClock(string text) => text.Contains(':', StringComparison.Ordinal) && Split(text) is ("", _, _);

    // The rarer spellings, as the usual one.
    private static string WithColons(string text) => text switch
    {
        [.., ')' or ']'] when text.AsSpan().IndexOfAny('(', '[') is > 0 and var zone => text[..zone].TrimEnd(),
        { Length: >= 15 } when text[8] == 'T' && !text.AsSpan(9, 6).ContainsAnyExceptInRange('0', '9') =>
            $"{text[..11]}:{text[11..13]}:{text[13..]}",
        [_, _, _, _, '-', _, _, '-', _, _, 'Z' or '+' or '-', ..] => $"{text[..10]}T00:00{text[10..]}",
        [_, _, _, _, _, _, _, _, .., ' ', _, _, '.', _, _, '.', _, _] when char.IsAsciiDigit(text[0]) =>
            text[..^8] + text[^8..].Replace('.', ':'),
        [.., ' ', 'A' or 'P' or 'a' or 'p', 'M' or 'm'] when !text.Contains(':', StringComparison.Ordinal) =>
            text.Insert(text.Length - 3, ":00"),
        _ => text,
    };

    private static TimeSpan? Clock(string text)
    {
        string[] parts = text.Replace(',', '.').Split(':');
        decimal seconds = 0;
        return parts.Length <= 3 && Small(parts[0], 24) is { } hours && Small(parts[1], 59) is { } minutes
            && (parts.Length == 2 || decimal.TryParse(parts[2], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out seconds))
            && seconds <= 60
            ? new TimeSpan(hours, minutes, 0) + TimeSpan.FromTicks((long)(seconds * TimeSpan.TicksPerSecond))
            : null;
    }

    private static int? Small(ReadOnlySpan<char> digits, int most) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int value) && value <= most ? value : null;

    private static (string, TimeSpan, TimeSpan)? WithSuffixes(string date, TimeSpan time, string suffixes)
    {
        TimeSpan offset = TimeSpan.Zero;
        string spaced =
            suffixes.ToUpperInvariant().Replace("+", " +", StringComparison.Ordinal).Replace("-", " -", StringComparison.Ordinal);
        foreach (string word in spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (word is "AM" or "PM" or "A.M." or "P.M.")
            {
                time += TimeSpan.FromHours((time.Hours % 12) - time.Hours + (word[0] == 'P' ? 12 : 0));
            }
            else if (word[0] is '+' or '-' && Offset(word[1..].Replace(":", "", StringComparison.Ordinal)) is { } size)
            {
                offset = word[0] == '-' ? -size : size;
            }
            else if (word.Length == 4 && Small(word, 9999) is not null)
            {
                date += " " + word; // Wed Jan 31 16:30:00 2024
            }
            else if (!word.All(character => char.IsLetter(character) || character is '/' or '_'))
            {
                return null; // Anything but the name of a zone.
            }
        }

        return (date, time, offset);
    }

    private static TimeSpan? Offset(string digits) =>
        Small(digits.Length > 2 ? digits[..^2] : digits, 14) is { } hours
            && Small(digits.Length > 2 ? digits[^2..] : "0", 59) is { } minutes
            ? new TimeSpan(hours, minutes, 0)
            : null;
}
