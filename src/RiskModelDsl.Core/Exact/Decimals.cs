namespace RiskModelDsl.Exact;

/// <summary>
/// Arithmetic on numbers that a user wrote. Short decimals give the double nearest the exact result, so 0.1 + 0.2 is 0.3 and a proof
/// reads what was meant. Any other numbers give the plain result.
/// </summary>
internal static class Decimals
{
    // Within this range a product of two numbers stays inside the 28 digits that a decimal has.
    private const double Smallest = 1e-7;
    private const double Largest = 1e12;

    public static double Sum(double a, double b) => b != 0 && IsShort(a) && IsShort(b) ? (double)((decimal)a + (decimal)b) : a + b;

    public static double Product(double a, double b) =>
        a != 1 && b != 1 && IsShort(a) && IsShort(b) ? (double)((decimal)a * (decimal)b) : a * b;

    // The conversion keeps 15 digits.
    private static bool IsShort(double value) =>
        Math.Abs(value) is > Smallest and < Largest && (decimal)value is { Scale: <= 12 } exact && (double)exact == value;
}
