using RiskModelDsl.Numerics;

namespace RiskModelDsl.Certificates;

/// <summary>The objective's own sizes at the point under test. No multiplier enters.</summary>
/// <param name="Slope">The mean slope where the point has its mass.</param>
/// <param name="Size">What a relative change of the point does to the objective, for each unit of that change.</param>
internal readonly record struct ObjectiveScale(double Slope, double Size)
{
    /// <summary>No scale is more than this many times the slopes that it is for, so that a huge cost loosens nothing elsewhere.</summary>
    public const double MostBorrowed = 100;

    // The share of the mean slope that keeps both above 0 where the point's mass has no slope.
    private const double LeastShare = 1e-4;

    /// <param name="slopes">The magnitudes of the objective's slopes.</param>
    /// <param name="lasting">The same, less what a move within the tolerance takes away.</param>
    /// <param name="probe">The point.</param>
    /// <param name="parts">The sum of the magnitudes of the values of the objective's parts.</param>
    public static ObjectiveScale Of(double[] slopes, double[] lasting, Probe probe, double parts)
    {
        double work = Vectors.DotOfMagnitudes(slopes, probe.Point), least = LeastShare * Vectors.Sum(lasting) / lasting.Length;

        // The mean may be that of one huge cost, on a variable that is not held.
        least = least > work / probe.Length ? Math.Min(least, MostBorrowed * Median(lasting)) : least;

        // Large variables count as far as they show in the objective's value, and not where they offset each other.
        double shown = probe.Unit == probe.Length ? work : Math.Min(work, double.MaxNumber(parts, probe.Unit * Vectors.Max(slopes)));
        return new((work / probe.Length) + least, shown + (least * probe.Unit));
    }

    private static double Median(double[] slopes)
    {
        double[] positive = Array.FindAll(slopes, slope => slope > 0);
        Array.Sort(positive);
        return positive[(positive.Length - 1) / 2];
    }
}
