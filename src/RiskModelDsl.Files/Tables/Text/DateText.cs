using System.Globalization;

namespace RiskModelDsl.Files.Tables;

/// <summary>
/// The spellings of a date. DateTime.Parse would decide the order of day and month for each cell alone, fill in a missing year from
/// the clock, and convert offsets to the machine's time zone.
/// </summary>
internal static class DateText
{
    private const int MostLength = 100;

    // English, German, French, Spanish, Italian, Portuguese and Dutch. Three letters or more of a name are enough.
    private static readonly string[] Months =
    [
        " january januar jänner janvier enero gennaio janeiro januari",
        " february februar février fevrier febrero febbraio fevereiro februari",
        " march märz maerz mrz mars marzo março maart mrt",
        " april avril abril aprile",
        " may mai mayo maggio maio mei",
        " june juni juin junio giugno junho",
        " july juli juillet julio luglio julho",
        " august août aout agosto augustus",
        " september septembre septiembre settembre setembro",
        " october oktober octobre octubre ottobre outubro",
        " november novembre noviembre novembro",
        " december dezember décembre decembre diciembre dicembre dezembro",
    ];

    private static readonly string[] Fillers = ["st", "nd", "rd", "th", "er", "of", "de", "at", "年", "月", "日", "년", "월", "일"];

    private static readonly string Weekdays =
        " monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag sonntag";

    /// <summary>One date on its own, such as the value of `from`; null if it is none, or if it needs an order that is not given.</summary>
    public static DateOnly? ParseDay(string text, DateOrder? order = null)
    {
        WrittenDate? written = Parse(text.Trim());
        DateTime? dayFirst = written?.Day(order ?? DateOrder.DayFirst), monthFirst = written?.Day(order ?? DateOrder.MonthFirst);
        return (dayFirst ?? monthFirst) is { } day && (monthFirst ?? day) == day ? DateOnly.FromDateTime(day) : null;
    }

    /// <summary>
    /// The parts of a date, or null if the text is not shaped like one. A bare number is not: see <see cref="NumericDates"/>.
    /// </summary>
    public static WrittenDate? Parse(string text)
    {
        if (text.Length is < 5 or > MostLength)
        {
            return null;
        }

        // Some programs write ="2024-01-31", so that a spreadsheet keeps the text.
        text = text is ['=', '"', .. var inner, '"'] ? inner : text;
        if (TimeText.Split(NumberText.Narrowed(text)) is not var (date, time, offset))
        {
            return null;
        }

        WrittenDate? day = date.Length == 8 && date.Length < text.Length
            && int.TryParse(date, NumberStyles.None, CultureInfo.InvariantCulture, out int compact)
            ? new WrittenDate(compact / 10000, compact / 100 % 100, compact % 100)
            : FromTokens(Tokens(date));
        return day is { } found ? found with { Time = time, Offset = offset } : null;
    }

    private static WrittenDate? FromTokens(List<Token>? tokens) => tokens switch
    {
        [{ Digits: 4 } year, { IsSmall: true } or { IsMonth: true }, { IsSmall: true } day] => new(year.Value, tokens[1].Value, day.Value),
        [{ IsSmall: true } a, { IsSmall: true } b, { IsYear: true } c] => new(a.Value, b.Value, c.Value, IsOpen: true),
        [{ IsSmall: true } day, { IsMonth: true } month, { IsYear: true } year] => new(year.Year, month.Value, day.Value),
        [{ IsMonth: true } month, { IsSmall: true } day, { IsYear: true } year] => new(year.Year, month.Value, day.Value),
        [{ IsMonth: true } month, { IsYear: true } year] => WrittenDate.EndOfMonth(year.Year, month.Value),
        [{ IsSmall: true } month, { Digits: 4 } year] => WrittenDate.EndOfMonth(year.Value, month.Value),
        [{ Digits: 4 } year, { IsSmall: true } or { IsMonth: true }] => WrittenDate.EndOfMonth(year.Value, tokens[1].Value),
        [{ Digits: 4 } year, { Letter: 'm' }, { IsSmall: true } month] => WrittenDate.EndOfMonth(year.Value, month.Value),
        [{ Digits: 4 } year, { Letter: 'q' }, { Digits: 1 } quarter] => WrittenDate.EndOfMonth(year.Value, 3 * quarter.Value),
        [{ Letter: 'q' }, { Digits: 1 } quarter, { IsYear: true } year] => WrittenDate.EndOfMonth(year.Year, 3 * quarter.Value),
        [{ Digits: 1 } quarter, { Letter: 'q' }, { IsYear: true } year] => WrittenDate.EndOfMonth(year.Year, 3 * quarter.Value),
        [{ Digits: 4, Value: >= 1000 and <= 9000 } year, { Letter: 'w' }, { IsSmall: true, Value: >= 1 and <= 53 } week] =>
            WrittenDate.Of(ISOWeek.ToDateTime(year.Value, week.Value, DayOfWeek.Friday)),
        _ => null,
    };

    // Runs of digits and of letters; null if one of them, or a mark between them, has no place in a date.
    private static List<Token>? Tokens(string text)
    {
        List<Token> tokens = [];
        for (int start = 0, end; start < text.Length; start = end)
        {
            bool digits = char.IsAsciiDigit(text[start]), letters = char.IsLetter(text[start]);
            for (end = start + 1; end < text.Length && ((digits && char.IsAsciiDigit(text[end])) || (letters && char.IsLetter(text[end])));)
            {
                end++;
            }

            if (digits && end - start <= 4)
            {
                tokens.Add(new(int.Parse(text.AsSpan(start..end), CultureInfo.InvariantCulture), Digits: end - start));
            }
            else if (letters
                ? !TryAddWord(tokens, text[start..end].ToLowerInvariant())
                : text[start] is not (' ' or '-' or '/' or '.' or ',' or '_' or '\''))
            {
                return null;
            }
        }

        return tokens;
    }

    private static bool TryAddWord(List<Token> tokens, string word)
    {
        int month = word.Length < 3 ? 0 : 1 + Array.FindIndex(Months, names => names.Contains(' ' + word, StringComparison.Ordinal));
        if (month > 0 || word is "q" or "m" or "w")
        {
            tokens.Add(month > 0 ? new(month, IsMonth: true) : new(0, Letter: word[0]));
            return true;
        }

        return Array.IndexOf(Fillers, word) >= 0 || (word.Length >= 2 && Weekdays.Contains(' ' + word, StringComparison.Ordinal));
    }

    private sealed record Token(int Value, int Digits = 0, bool IsMonth = false, char Letter = ' ')
    {
        public bool IsSmall => Digits is 1 or 2;

        public bool IsYear => Digits is 2 or 4;

        public int Year => WrittenDate.FullYear(Value);
    }
}
