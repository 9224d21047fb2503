namespace RiskModelDsl.Expressions;

/// <summary>The weights that a user gives to the losses, from the worst down.</summary>
internal sealed class Spectrum
{
    // Weights that were computed may rise by this share of the largest, where they are meant to be equal.
    private const double Rounding = 1e-12;

    private readonly double[] weights;

    public Spectrum(double[] weights)
    {
        this.weights = weights;
        Array.ForEach(weights, weight => Require.Finite(weight, "weights"));
        Require.That(Array.Exists(weights, weight => weight != 0), $"The 'weights' of spectral need a number that is not 0.");
        double noise = Rounding * Numerics.Vectors.MaxMagnitude(weights);
        for (int k = 1; k < weights.Length; k++)
        {
            Require.That(
                weights[k] <= weights[k - 1] + noise,
                $"The 'weights' of spectral begin with the worst loss and, to be convex, must not rise; ",
                $"but number {k + 1} is {weights[k]}, after {weights[k - 1]}.");
            weights[k] = Math.Min(weights[k], weights[k - 1]);
        }
    }

    public int Count => weights.Length;

    public void Check(int rows)
    {
        Require.That(Count <= rows, $"spectral has {Count} 'weights', but only {rows} rows of returns that all assets share.");
        Require.That(
            Count == rows || weights[^1] >= 0,
            $"The 'weights' of spectral end below 0, so the 0 of the other rows would be a rise. Give one for each of the {rows} rows.");
    }

    /// <summary>The sum of the first k weights at the level k/T, and straight between those levels.</summary>
    public Func<double, double> Distortion(int rows)
    {
        double[] sums = new double[Count + 1];
        for (int k = 0; k < Count; k++)
        {
            sums[k + 1] = sums[k] + weights[k];
        }

        return level => (int)(level * rows) is var k && k < Count ? sums[k] + (((level * rows) - k) * weights[k]) : sums[^1];
    }
}
