namespace RiskModelDsl.Solvers.Dual;

/// <summary>Moves the prices along a direction to near where the dual function, which is concave, stops rising.</summary>
internal static class LineSearch
{
    private const int MostTrials = 20;

    // Shares of the first slope: what a full step must gain, and the slope at which a shorter one may end.
    private const double LeastGain = 0.1;
    private const double Flat = 0.3;

    private const double RoundOff = 1e-14;

    /// <summary>Returns the length that was taken.</summary>
    public static double Run(DualStep step, DualFunction dual)
    {
        (double ascent, double start, double noise) = (step.Ascent, dual.Value, RoundOff * dual.Magnitude);
        Trial low = new(0, start, ascent), high = default;
        double length = 1;
        for (int trials = 1; ; trials++)
        {
            double slope = step.Move(length), gain = dual.Value - start + noise;
            bool hasRisen = slope >= 0 || gain >= LeastGain * length * ascent;
            bool isEnough = hasRisen && (length == 1 || Math.Abs(slope) <= Flat * ascent);
            if (isEnough || trials == MostTrials)
            {
                return length;
            }

            var trial = new Trial(length, dual.Value, slope);
            (low, high) = slope > 0 ? (trial, high) : (low, trial);
            length = low.Length + ((high.Length - low.Length) * Peak(low, high));
        }
    }

    // The share of the way at which the function peaks, if its slope falls evenly over one end of the way and not at all elsewhere.
    // That is how it looks where variables leave their bounds.
    private static double Peak(Trial low, Trial high)
    {
        double fall = low.Slope - high.Slope, mean = (high.Value - low.Value) / (high.Length - low.Length);
        double late = 2 * (low.Slope - mean) / fall, root = low.Slope / fall;
        double share = late is not (> 0 and < 2) ? root : late <= 1 ? 1 - late + (late * root) : (2 - late) * root;
        return share is > 0 and < 1 ? Math.Min(share, 0.9) : 0.3;
    }

    private readonly record struct Trial(double Length, double Value, double Slope);
}
