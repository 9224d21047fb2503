namespace RiskModelDsl.Numerics;

/// <summary>Functions that keep their digits near 0. The framework's own versions just add or subtract 1.</summary>
internal static class Scalars
{
    /// <summary>eˣ − 1, for |x| up to a few hundred. The rounding of eˣ cancels between its two uses.</summary>
    public static double ExpM1(double x)
    {
        double power = Math.Exp(x);
        return power == 1 ? x : (power - 1) * x / Math.Log(power);
    }

    /// <summary>ln(1 + x).</summary>
    public static double LogP1(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Math.Log(sum) * x / (sum - 1);
    }
}
