using MathNet.Numerics.Distributions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Benchmarks;

/// <summary>The kinds of generated market.</summary>
internal enum Family
{
    /// <summary>First loading ~ N(1, 0.3²), specific volatility uniform in 0.15 to 0.45.</summary>
    Market,

    /// <summary>First loading ~ N(0, 1), specific volatility uniform in 0.03 to 0.15: strong correlations of both signs.</summary>
    Hedged,

    /// <summary>The sample covariance of 2n draws from <see cref="Market"/>.</summary>
    Sample,
}

/// <summary>
/// A seeded market Σ = AΩAᵀ + D with 10 uncorrelated factors. The first has volatility 0.16; the others 0.06, with loadings ~ N(0, 0.5²).
/// </summary>
internal sealed class Inputs
{
    public const int FactorCount = 10;
    private readonly Family family;

    public Inputs(Family family, int assets, int seed = 1)
    {
        this.family = family;
        var random = new Random(seed);
        (double mean, double deviation, double low, double high) = family == Family.Hedged ? (0, 1, 0.03, 0.15) : (1, 0.3, 0.15, 0.45);
        Loadings = Table(assets, FactorCount, (_, k) => k == 0 ? Normal.Sample(random, mean, deviation) : Normal.Sample(random, 0, 0.5));
        SpecificVariances = [.. Loadings.Select(_ => Math.Pow(ContinuousUniform.Sample(random, low, high), 2))];
    }

    public int Assets => Loadings.Length;

    /// <summary>A, one row for each asset.</summary>
    public double[][] Loadings { get; }

    public double[] SpecificVariances { get; }

    /// <summary>Ω.</summary>
    public static double[][] FactorCovariance => Table(FactorCount, FactorCount, (j, k) => j == k ? Math.Pow(FactorVolatility(k), 2) : 0);

    /// <summary>The market as a solver gets it when it is given the full matrix only.</summary>
    public Market Dense() => Market.FromCovariance(Covariance(), definiteness: Definiteness.Assume);

    public Market InFactorForm() => Market.FromFactors(Loadings, FactorCovariance, SpecificVariances);

    /// <summary>Σ in full.</summary>
    public double[][] Covariance()
    {
        var lower = new Matrix(Assets, Assets);
        if (family == Family.Sample)
        {
            AddSampleCovariance(lower, Draws(2 * Assets));
        }
        else
        {
            AsOperator().AddTo(lower, 0, 1);
        }

        return Table(Assets, Assets, (i, j) => lower[Math.Max(i, j), Math.Min(i, j)]);
    }

    /// <summary>Normal returns of mean 0 and covariance scale² · (AΩAᵀ + D), one row for each draw.</summary>
    public double[][] Draws(int count, double scale = 1)
    {
        var random = new Random(count);
        double[][] factors = Table(count, FactorCount, (_, k) => Normal.Sample(random, 0, FactorVolatility(k)));
        return Table(count, Assets, (t, i) =>
            scale * Normal.Sample(random, Vectors.Dot(Loadings[i], factors[t]), Math.Sqrt(SpecificVariances[i])));
    }

    public FactorOperator AsOperator()
    {
        var root = new Matrix(FactorCount, Assets);
        for (int k = 0; k < FactorCount; k++)
        {
            for (int i = 0; i < Assets; i++)
            {
                root[k, i] = FactorVolatility(k) * Loadings[i][k];
            }
        }

        return new FactorOperator(root, SpecificVariances);
    }

    private static double FactorVolatility(int factor) => factor == 0 ? 0.16 : 0.06;

    private static double[][] Table(int rows, int columns, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, rows).Select(i => Enumerable.Range(0, columns).Select(j => entry(i, j)).ToArray())];

    private void AddSampleCovariance(Matrix lower, double[][] draws)
    {
        double[] mean = new double[Assets];
        Array.ForEach(draws, draw => Vectors.AddScaled(mean, 1.0 / draws.Length, draw));
        var centered = new Matrix(draws.Length, Assets);
        for (int t = 0; t < draws.Length; t++)
        {
            Vectors.Combine(draws[t], -1, mean, centered.Row(t));
        }

        Kernels.AddWeightedGram(lower, 0, centered, Vectors.Filled(draws.Length, 1.0 / (draws.Length - 1)));
    }
}
