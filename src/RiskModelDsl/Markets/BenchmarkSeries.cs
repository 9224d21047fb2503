using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>A column of the table that is no asset, and that portfolios are measured against.</summary>
/// <param name="Name">The column's name.</param>
/// <param name="Variance">Its variance, a year.</param>
/// <param name="Covariances">Its covariance with each asset, a year.</param>
/// <param name="Returns">Its return in each row of the market's scenarios; NaN where it has none.</param>
internal sealed record BenchmarkSeries(string Name, double Variance, double[] Covariances, double[] Returns)
{
    private const double Rounding = 1e-9;

    public BenchmarkSeries Through(IReadOnlyList<SparseVector> columns) =>
        this with { Covariances = LinearMap.Apply(columns, Covariances) };

    /// <summary>The joint covariance of the assets and, last, this column. It is dense, whatever the form of theirs.</summary>
    public SymmetricOperator Beside(SymmetricOperator assets)
    {
        int n = assets.Dimension;
        var joint = new Matrix(n + 1, n + 1);
        assets.AddTo(joint, 0, 1);
        Covariances.CopyTo(joint.Row(n));
        joint[n, n] = Variance;
        var covariance = new DenseOperator(joint);

        // A factorisation drops what is not positive, so it gives the diagonal back only if the matrix is valid.
        return Vectors.MaxDifference(covariance.AsFactors().Diagonal, covariance.Diagonal) <= Rounding * Vectors.Max(covariance.Diagonal)
            ? covariance
            : throw new ModelException(
                $"The covariances of the column {Name} do not fit those of the assets, so a tracking error from it could be negative. "
                + "Use 'missing: common' and an 'estimator' other than factor_model, or give the benchmark as weights.");
    }

    public BenchmarkSeries InUnits(double k) =>
        new(Name, k * Variance, Vectors.Scaled(Covariances, k), Vectors.Scaled(Returns, Math.Sqrt(k)));
}
