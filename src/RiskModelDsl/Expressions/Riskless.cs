using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>When a risk is 0 but for rounding.</summary>
internal static class Riskless
{
    /// <summary>A risk below this share of the undiversified one is the square root of a variance's round-off.</summary>
    public const double Share = 1e-7;

    // An asset's own risk below this share of the mean one is the round-off of a constant series.
    private const double OwnShare = 1e-12;

    /// <summary>The assets whose own risk is nothing beside that of the others.</summary>
    public static int[] Among(ReadOnlySpan<double> risks)
    {
        double threshold = OwnShare * Vectors.Sum(risks) / Math.Max(risks.Length, 1);
        if (risks.IsEmpty || Vectors.Min(risks) > threshold)
        {
            return [];
        }

        double[] all = [.. risks];
        return [.. Enumerable.Range(0, all.Length).Where(i => all[i] <= threshold)];
    }

    /// <summary>The level below which the risk of these weights cannot be told from 0.</summary>
    public static double Level(BoundRisk measure, double[] weights)
    {
        ReadOnlySpan<double> spread = measure.Function.Spread;
        double size = Vectors.SumOfMagnitudes(weights);
        return spread.IsEmpty ? Share * size * measure.ToSum().SlopeSize()
            : measure.Weight * ((Share * Vectors.DotOfMagnitudes(spread, weights))
                + (OwnShare * size * Vectors.Sum(spread) / spread.Length));
    }
}
