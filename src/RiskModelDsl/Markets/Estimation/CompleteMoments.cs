using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>S = Xᵀ diag(w) X for deviations X with no gaps. It is semidefinite by construction.</summary>
internal sealed class CompleteMoments : Moments
{
    // With many assets and far fewer periods, X itself is the smaller form of S.
    private const int MostDenseAssets = 1000;

    // From here on a backend may save work with X, so it is kept beside S.
    private const int FewestLowRankAssets = 150;

    private readonly Matrix deviations;
    private readonly double[] weights;
    private readonly double[] squaredLengths;
    private readonly Matrix? lower;

    public CompleteMoments(Deviations source)
        : base(source.Values.Columns)
    {
        deviations = source.Values;
        double divisor = source.Divisor(Vectors.Sum(source.Weights), Vectors.Dot(source.Weights, source.Weights));
        weights = divisor > 0 ? Vectors.Scaled(source.Weights, 1 / divisor) : throw new ModelException(
            "'half_life' is so short that all the weight is on the last period. It is counted in periods: try a larger one.");
        squaredLengths = Array.ConvertAll(Vectors.Range(deviations.Rows), row => Vectors.Dot(deviations.Row(row), deviations.Row(row)));
        if (deviations.Columns <= Math.Max(MostDenseAssets, 2 * deviations.Rows))
        {
            lower = new Matrix(deviations.Columns, deviations.Columns);
            Kernels.AddWeightedGram(lower, 0, deviations, weights);
        }
    }

    protected override double Trace => Vectors.Dot(weights, squaredLengths);

    protected override double SquaredNorm => SquaredNormOf(lower ?? GramOfPeriods());

    // Σₜ ‖xₜxₜᵀ − S‖² / T², expanded. With probabilities, it is their mean times Σ p².
    protected override double SamplingError =>
        (Vectors.Dot(Vectors.Product(weights, squaredLengths), squaredLengths) - SquaredNorm) * Vectors.Dot(weights, weights);

    protected override SymmetricOperator Combined(double factor, double ridge)
    {
        FactorOperator Factors() => new(Root(factor), Vectors.Filled(deviations.Columns, ridge));
        if (lower is null)
        {
            return Factors();
        }

        Combine(lower, factor, ridge);
        return new DenseOperator(lower) { LowRank = lower.Rows >= Math.Max(FewestLowRankAssets, 2 * deviations.Rows) ? Factors() : null };
    }

    // UUᵀ has the eigenvalues of S = UᵀU, and so its norm.
    private Matrix GramOfPeriods()
    {
        var gram = new Matrix(deviations.Rows, deviations.Rows);
        Kernels.AddWeightedRowGram(gram, 0, Root(1), Vectors.Filled(deviations.Columns, 1));
        return gram;
    }

    private Matrix Root(double factor)
    {
        var root = new Matrix(deviations.Rows, deviations.Columns);
        for (int row = 0; row < root.Rows; row++)
        {
            Vectors.AddScaled(root.Row(row), Math.Sqrt(factor * weights[row]), deviations.Row(row));
        }

        return root;
    }
}
