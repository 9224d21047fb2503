using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>Puts a combination of assets into words.</summary>
internal static class Mix
{
    /// <summary>"66.7% Bonds and 33.3% Stocks", largest first and without the dust.</summary>
    public static string Describe(Labels assets, double[] weights)
    {
        double size = Vectors.SumOfMagnitudes(weights);
        return Spelling.List(Enumerable.Range(0, weights.Length)
            .Where(i => Math.Abs(weights[i]) > 1e-7 * size)
            .OrderByDescending(i => Math.Round(Math.Abs(weights[i]) / size, 9))
            .Select(i => FormattableString.Invariant($"{100 * weights[i] / size:G3}% {assets[i]}")));
    }
}
