using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>Puts a combination of assets into words.</summary>
internal static class Mix
{
    // A weight below this share of the mix is what a backend leaves of 0.
    private const double ZeroTolerance = 1e-7;

    /// <summary>"the mix of 66.7% Bonds and 33.3% Stocks", or "the asset Cash".</summary>
    public static string Name(Labels assets, double[] weights) =>
        Held(weights) is [int only] && weights[only] > 0 ? $"the asset {assets[only]}" : $"the mix of {Describe(assets, weights)}";

    /// <summary>"66.7% Bonds and 33.3% Stocks", largest first and without negligible weights.</summary>
    public static string Describe(Labels assets, double[] weights)
    {
        double size = Vectors.SumOfMagnitudes(weights);
        return Spelling.List(Held(weights).Select(i => FormattableString.Invariant($"{100 * weights[i] / size:G3}% {assets[i]}")));
    }

    private static int[] Held(double[] weights)
    {
        double size = Vectors.SumOfMagnitudes(weights);
        return [.. Enumerable.Range(0, weights.Length)
            .Where(i => Math.Abs(weights[i]) > ZeroTolerance * size)
            .OrderByDescending(i => Math.Round(Math.Abs(weights[i]) / size, 9))];
    }
}
