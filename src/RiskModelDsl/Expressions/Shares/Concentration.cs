using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>How unevenly some numbers are spread, once they are rescaled to shares p that sum to 1. What is undefined is null.</summary>
public sealed record Concentration
{
    // A total below this share of the magnitudes is what cancellation left, and gives no shares.
    private const double RoundOff = 1e-12;

    // A share this little below 0 is a solver's 0.
    private const double ZeroTolerance = 1e-9;

    private Concentration()
    {
    }

    /// <summary>(nΣp² − 1)/(n − 1): 0 for even shares, and 1 if one has all.</summary>
    public double? Herfindahl { get; private init; }

    /// <summary>2 Σ i pᵢ/n − (n + 1)/n, with p ascending: 0 for even shares.</summary>
    public double? Gini { get; private init; }

    /// <summary>exp(−Σ p ln p), the effective number of parts. It is undefined if a share is negative.</summary>
    public double? Entropy { get; private init; }

    internal static Concentration Of(ReadOnlySpan<double> values)
    {
        double total = Vectors.Sum(values);
        if (!(Math.Abs(total) > RoundOff * Vectors.SumOfMagnitudes(values)))
        {
            return new Concentration();
        }

        double[] shares = Vectors.Scaled(values, 1 / total);
        Array.Sort(shares);
        int n = shares.Length;

        // Written in differences from the even share, which loses no digits near it.
        return new Concentration
        {
            Herfindahl = Figure.Of(n * shares.Sum(share => Math.Pow(share - (1.0 / n), 2)) / (n - 1)),
            Gini = shares.Select((share, i) => ((2 * i) + 1 - n) * (share - (1.0 / n))).Sum() / n,
            Entropy = shares[0] < -ZeroTolerance ? null : Math.Exp(-shares.Sum(share => share > 0 ? share * Math.Log(share) : 0)),
        };
    }
}
