namespace RiskModelDsl;

internal static class Bisection
{
    // Enough to find the end to the last digit, where it is ten million times nearer than the point outside.
    private const int MostHalvings = 80;

    /// <summary>The end of an interval, from a point inside it and one outside. The end that is returned is itself inside.</summary>
    public static double LastInside(double inside, double outside, Func<double, bool> isInside)
    {
        for (int k = 0; k < MostHalvings && (inside + outside) / 2 is var middle && middle != inside && middle != outside; k++)
        {
            (inside, outside) = isInside(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }
}
