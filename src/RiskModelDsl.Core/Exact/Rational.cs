using System.Globalization;
using System.Numerics;

namespace RiskModelDsl.Exact;

/// <summary>A fraction in lowest terms.</summary>
public sealed record Rational
{
    // A double that is 1/n for a larger n than this is so by chance: no market has that many assets.
    private const double LargestReciprocal = 1e7;

    /// <summary>The quotient of two whole numbers.</summary>
    /// <exception cref="DivideByZeroException">The denominator is 0.</exception>
    public Rational(BigInteger numerator, BigInteger denominator)
    {
        BigInteger common = denominator.IsZero
            ? throw new DivideByZeroException()
            : BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        (Numerator, Denominator) = (numerator / common, denominator / common);
    }

    internal static Rational Zero { get; } = new(0, 1);

    internal static Rational One { get; } = new(1, 1);

    /// <summary>It carries the sign.</summary>
    public BigInteger Numerator { get; }

    /// <summary>Positive.</summary>
    public BigInteger Denominator { get; }

    internal int Sign => Numerator.Sign;

    /// <summary>The sum.</summary>
    public static Rational operator +(Rational a, Rational b) =>
        new((a.Numerator * b.Denominator) + (b.Numerator * a.Denominator), a.Denominator * b.Denominator);

    /// <summary>The negative.</summary>
    public static Rational operator -(Rational a) => new(-a.Numerator, a.Denominator);

    /// <summary>The difference.</summary>
    public static Rational operator -(Rational a, Rational b) => a + -b;

    /// <summary>The product.</summary>
    public static Rational operator *(Rational a, Rational b) => new(a.Numerator * b.Numerator, a.Denominator * b.Denominator);

    /// <summary>The quotient.</summary>
    public static Rational operator /(Rational a, Rational b) => new(a.Numerator * b.Denominator, a.Denominator * b.Numerator);

    /// <summary>
    /// The shortest decimal that reads back as this finite double, which is the number as the user wrote it: 0.1 is 1/10.
    /// The double nearest 1/n is read as 1/n, so that the vector <c>equal</c> sums to 1.
    /// </summary>
    public static Rational Of(double value) =>
        Math.Round(1 / value) is var n && Math.Abs(n) is > 2 and < LargestReciprocal && 1 / n == value
            ? new(1, (long)n)
            : Parse(value.ToString("R", CultureInfo.InvariantCulture));

    /// <summary>Reads a decimal such as -1.5E-05.</summary>
    /// <exception cref="FormatException">The text is no decimal.</exception>
    public static Rational Parse(string text)
    {
        string[] parts = text.Split('E', 2);
        int point = parts[0].IndexOf('.', StringComparison.Ordinal);
        BigInteger digits =
            BigInteger.Parse(point < 0 ? parts[0] : parts[0].Remove(point, 1), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture);
        int exponent =
            (parts.Length > 1 ? short.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - (point < 0 ? 0 : parts[0].Length - point - 1);
        return exponent >= 0 ? new(digits * BigInteger.Pow(10, exponent), 1) : new(digits, BigInteger.Pow(10, -exponent));
    }

    internal int CompareTo(Rational other) => (Numerator * other.Denominator).CompareTo(other.Numerator * Denominator);

    /// <summary>The nearest double, by way of forty significant digits, so that 3/10 gives 0.3.</summary>
    public double ToDouble()
    {
        int shift = Sign == 0 ? 0 : Math.Max(0, 40 - (int)(BigInteger.Log10(BigInteger.Abs(Numerator)) - BigInteger.Log10(Denominator)));
        return double.Parse(
            FormattableString.Invariant($"{Numerator * BigInteger.Pow(10, shift) / Denominator}E-{shift}"), CultureInfo.InvariantCulture);
    }

    /// <summary>The fraction, such as -1/3.</summary>
    public override string ToString() => FormattableString.Invariant($"{Numerator}/{Denominator}");
}
