namespace RiskModelDsl.Solvers.Constrained;

/// <summary>Safeguards Newton's method for the root of an increasing function: a step that strays or crawls becomes a bisection.</summary>
internal struct Bracket(double low, double high)
{
    private double low = low;
    private double high = high;
    private double lastStep = double.PositiveInfinity;
    private double stepBeforeLast = double.PositiveInfinity;

    /// <summary>The highest point known to lie below the root.</summary>
    public readonly double Low => low;

    public readonly double Width => high - low;

    /// <summary>Takes in the function's value at x. With a slope of at least leastSlope, the root is within |value|/leastSlope.</summary>
    public void Narrow(double x, double value, double leastSlope)
    {
        double farthest = x - (value / leastSlope);
        (low, high) = value > 0 ? (double.MaxNumber(low, farthest), x) : (x, double.MinNumber(high, farthest));
    }

    /// <summary>The next point to try: the proposed one, or the middle of what is left above the floor.</summary>
    public double Next(double x, double proposed, double floor)
    {
        bool isSound = proposed >= low && proposed <= high && Math.Abs(proposed - x) < 0.5 * stepBeforeLast;
        double next = isSound ? proposed
            : low < floor ? floor
            : low > 0 && high > 4 * low ? Math.Sqrt(low) * Math.Sqrt(high)
            : 0.5 * (low + high);
        (stepBeforeLast, lastStep) = (lastStep, Math.Abs(Math.Max(next, floor) - x));
        return Math.Max(next, floor);
    }
}
