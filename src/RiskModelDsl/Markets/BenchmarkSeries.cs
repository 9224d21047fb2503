using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>A column of the table that is no asset, and that portfolios are measured against.</summary>
/// <param name="Name">The column's name.</param>
/// <param name="Variance">Its variance, a year.</param>
/// <param name="Covariances">Its covariance with each asset, a year.</param>
/// <param name="Returns">Its return in each row of the market's scenarios; NaN where it has none.</param>
internal sealed record BenchmarkSeries(string Name, double Variance, double[] Covariances, double[] Returns)
{
    public BenchmarkSeries Through(IReadOnlyList<SparseVector> columns) =>
        this with { Covariances = LinearMap.Apply(columns, Covariances) };

    public BenchmarkSeries InUnits(double k) =>
        new(Name, k * Variance, Vectors.Scaled(Covariances, k), Vectors.Scaled(Returns, Math.Sqrt(k)));
}
