using System.Runtime.CompilerServices;

namespace RiskModelDsl.Files.Tables;

/// <summary>
/// The fast way to the numbers that fill most tables: 12.5, -0.013, $1,234.50, 1.234,50 € and 1.5%. It allocates nothing, and what it
/// accepts it reads exactly as <see cref="NumberText"/> does.
/// </summary>
internal static class UsualNumber
{
    private const ulong LargestExact = 1UL << 53;
    private const ulong Largest = 900_000_000_000_000_000;

    // All that a double holds exactly.
    private static ReadOnlySpan<double> PowersOfTen =>
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>The number, with its decimal point moved some places to the left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<byte> text, DecimalMark mark, out double value, int places = 0)
    {
        (value, int shift) = (double.NaN, 0);
        if (!text.IsEmpty && (text[0] is < (byte)'-' or > (byte)'9' || text[^1] is < (byte)'0' or > (byte)'9'))
        {
            shift = text[^1] == '%' ? 2 : 0;
            text = (shift > 0 ? text[..^1] : WithoutCurrency(text)).Trim((byte)' ');
        }

        (byte point, byte grouping) = mark == DecimalMark.Point ? ((byte)'.', (byte)',') : ((byte)',', (byte)'.');
        int first = !text.IsEmpty && text[0] == '-' ? 1 : 0, pointAt = -1, groupAt = -1;
        ulong digits = 0;
        for (int i = first; i < text.Length; i++)
        {
            uint digit = (uint)(text[i] - '0');
            if (digit <= 9 && digits < Largest)
            {
                digits = (digits * 10) + digit;
            }
            else if (text[i] == point && pointAt < 0)
            {
                pointAt = i;
            }
            else if (text[i] == grouping && pointAt < 0
                && (groupAt < 0 ? i - first is >= 1 and <= 3 && text[first] != '0' : i == groupAt + 4))
            {
                groupAt = i;
            }
            else
            {
                return false;
            }
        }

        int decimals = places + shift + (pointAt < 0 ? 0 : text.Length - pointAt - 1);
        bool isWellFormed = text.Length > first + (pointAt < 0 ? 0 : 1)
            && (groupAt < 0 || (pointAt < 0 ? text.Length : pointAt) == groupAt + 4);
        value = isWellFormed && decimals < PowersOfTen.Length
            ? (1 - (2 * first)) * Quotient((long)digits, PowersOfTen[decimals])
            : double.NaN;
        return !double.IsNaN(value);
    }

    /// <summary>The nearest double, or NaN if the quotient is too near halfway between two to tell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Quotient(long digits, double power)
    {
        // Where both numbers are exact, their quotient is correctly rounded (Clinger, 1990).
        double high = digits, quotient = high / power;
        if ((ulong)digits <= LargestExact)
        {
            return quotient;
        }

        // The remainder of a division is exact under a fused multiply, so the correction errs by far less than the margin tried.
        double correction = (Math.FusedMultiplyAdd(-quotient, power, high) + (digits - (long)high)) / power;
        double nearest = quotient + (correction * (1 + 1e-9));
        return nearest == quotient + (correction * (1 - 1e-9)) ? nearest : double.NaN;
    }

    private static ReadOnlySpan<byte> WithoutCurrency(ReadOnlySpan<byte> text) =>
        text[0] == '$' ? text[1..]
        : text.StartsWith("£"u8) ? text[2..]
        : text.StartsWith("€"u8) ? text[3..]
        : text.EndsWith("\u00A0€"u8) ? text[..^5]
        : text.EndsWith("€"u8) ? text[..^3]
        : text;
}
