using System.Globalization;
using System.Text;

namespace RiskModelDsl.Files.Tables;

/// <summary>
/// Numbers as people write them. Each is read as the double nearest to its decimal digits, whatever the machine's culture.
/// </summary>
internal static class NumberText
{
    /// <summary>No longer text is a number.</summary>
    public const int MostLength = 400;

    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly string[] Currencies =
    [
        "USD", "EUR", "GBP", "GBp", "GBX", "CHF", "JPY", "CNY", "CAD", "AUD", "NZD", "HKD", "SGD", "SEK", "NOK", "DKK", "PLN", "CZK",
        "HUF", "INR", "KRW", "BRL", "MXN", "ZAR", "US$", "HK$", "NZ$", "CA$", "AU$", "C$", "A$", "S$", "R$", "Fr.", "kr.", "kr", "zł",
        "Kč", "円", "元",
    ];

    /// <summary>A finite number of a model file: 0.25, 1e-3 or 25%. A comma is refused there, since 1,250 could be read two ways.</summary>
    public static bool TryParse(string text, out double value)
    {
        value = double.NaN;
        return !text.Contains(',', StringComparison.Ordinal) && TryParse(text, DecimalMark.Point, out value);
    }

    /// <summary>
    /// A finite number with any of: a sign or accountants' brackets, a currency, grouped thousands, an exponent, a percent sign.
    /// Its decimal point is moved some places to the left.
    /// </summary>
    public static bool TryParse(string text, DecimalMark mark, out double value, int places = 0)
    {
        value = double.NaN;
        if (text.Length > MostLength || Undress(Narrowed(text), out bool negative, out int shift) is not { IsEmpty: false } bare)
        {
            return false;
        }

        int e = bare.IndexOfAny('e', 'E'), exponent = 0;
        if (e >= 0 && !(int.TryParse(bare[(e + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent)
            && exponent is > -9999 and < 9999))
        {
            return false;
        }

        // Beside an exponent no thousands are grouped, so either mark is the decimal one.
        ReadOnlySpan<char> mantissa = e < 0 ? bare : bare[..e];
        int point = e >= 0 ? mantissa.IndexOfAny('.', ',') : mantissa.IndexOf(mark == DecimalMark.Point ? '.' : ',');
        ReadOnlySpan<char> fraction = point < 0 ? [] : mantissa[(point + 1)..];

        // A percent sign moves the decimal point: 33.3 / 100 is not the double nearest to 0.333.
        return Ungrouped(point < 0 ? mantissa : mantissa[..point]) is { } whole
            && AllDigits(fraction)
            && double.TryParse(
                string.Create(CultureInfo.InvariantCulture, $"{(negative ? "-" : "")}{whole}.{fraction}e{exponent - shift - places}"),
                Plain, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }

    /// <summary>The same for a cell's bytes.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, DecimalMark mark, out double value) =>
        UsualNumber.TryParse(text, mark, out value) || TryParseUnusual(text, mark, out value);

    private static bool TryParseUnusual(ReadOnlySpan<byte> text, DecimalMark mark, out double value)
    {
        value = double.NaN;
        if (text.IsEmpty || text.Length > MostLength)
        {
            return false;
        }

        return (mark == DecimalMark.Point && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value))
            || TryParse(Encoding.UTF8.GetString(text), mark, out value);
    }

    /// <summary>Full-width forms, typographic minus signs and unusual spaces, as their ASCII twins.</summary>
    public static string Narrowed(string text) => Ascii.IsValid(text) ? text : string.Concat(text.Select(character => character switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(character - 0xFEE0),
        '\u2212' or '\u2013' or '\u2010' or '\u2011' => '-',
        '\u2019' => '\'',
        _ => char.IsWhiteSpace(character) ? ' ' : character,
    }));

    private static ReadOnlySpan<char> Undress(ReadOnlySpan<char> text, out bool negative, out int shift)
    {
        text = WithoutCurrency(text);
        shift = 0;
        TakePercent(ref text, ref shift);
        (negative, Range inner) = text switch
        {
            ['(', .., ')'] => (true, 1..^1),
            ['-', ..] => (true, 1..),
            [.., '-'] => (true, ..^1),
            ['+', ..] => (false, 1..),
            _ => (false, ..),
        };
        text = WithoutCurrency(text[inner]);
        TakePercent(ref text, ref shift);
        return text;
    }

    private static void TakePercent(ref ReadOnlySpan<char> text, ref int shift)
    {
        if (shift == 0 && text is [.., '%'])
        {
            text = text[..^1].TrimEnd();
            shift = 2;
        }
    }

    private static ReadOnlySpan<char> WithoutCurrency(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        if (text.IsEmpty || (text[0] is >= '%' and <= '9' && text[^1] is >= '%' and <= '9'))
        {
            return text;
        }

        foreach (string currency in Currencies)
        {
            if (text.StartsWith(currency, StringComparison.Ordinal) || text.EndsWith(currency, StringComparison.Ordinal))
            {
                return (text.StartsWith(currency, StringComparison.Ordinal) ? text[currency.Length..] : text[..^currency.Length]).Trim();
            }
        }

        return (IsCurrency(text[0]) ? text[1..] : IsCurrency(text[^1]) ? text[..^1] : text).Trim();
    }

    private static bool IsCurrency(char character) => char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol;

    private static bool AllDigits(ReadOnlySpan<char> text) => !text.ContainsAnyExceptInRange('0', '9');

    /// <summary>The digits of 1234567, 1,234,567, 1 234 567, 1'234'567 or India's 12,34,567; else null.</summary>
    private static string? Ungrouped(ReadOnlySpan<char> whole)
    {
        int first = whole.IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
        {
            return whole.ToString();
        }

        if (first is 0 or > 3 || whole[0] == '0' || whole[first] is not (',' or '.' or ' ' or '\''))
        {
            return null;
        }

        string[] groups = whole.ToString().Split(whole[first]);
        string digits = string.Concat(groups);
        bool regular = groups[1..^1].All(group => group.Length == 3)
            || (whole[first] == ',' && groups[1..^1].All(group => group.Length == 2));
        return regular && groups[^1].Length == 3 && AllDigits(digits) ? digits : null;
    }
}
