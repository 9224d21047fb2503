using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>
/// Replaces the eigenvalues of the correlations that chance alone could give by their mean m. What is left is
/// m I + Σ (λ − m) vvᵀ over the larger ones, so the answer is in factors.
/// </summary>
internal static class Denoising
{
    /// <param name="sample">The sample covariance. If it is in factors, it has no specific part.</param>
    /// <param name="periods">T.</param>
    public static FactorOperator Of(SymmetricOperator sample, double periods)
    {
        using LongWork? step = LongWork.Step("denoising");
        double[] volatilities = [.. sample.RootDiagonal];

        // An asset with no risk has no correlations, and does not count.
        int risky = volatilities.Count(volatility => volatility > 0);
        SymmetricOperator correlations = sample.Through(
            [.. volatilities.Select((volatility, i) => SparseVector.Unit(i, volatility > 0 ? 1 / volatility : 0))]);
        (double Value, double[] Vector)[] kept = Above(Math.Pow(1 + Math.Sqrt(risky / periods), 2), correlations);
        double mean = Math.Max(risky - kept.Sum(pair => pair.Value), 0) / Math.Max(risky - kept.Length, 1);

        var factors = new Matrix(kept.Length, volatilities.Length);
        for (int k = 0; k < kept.Length; k++)
        {
            Vectors.Scale(kept[k].Vector, Math.Sqrt(kept[k].Value - mean), factors.Row(k));
        }

        return (FactorOperator)GivenVolatilities.Imposed(
            new FactorOperator(factors, Vectors.Filled(volatilities.Length, mean)), volatilities);
    }

    // For C = UᵀU with few rows, UUᵀ has the same eigenvalues, and its unit eigenvector u gives v = Uᵀu/√λ.
    private static (double, double[])[] Above(double edge, SymmetricOperator correlations)
    {
        Matrix? root = (correlations as FactorOperator)?.Factors;
        int size = root?.Rows ?? correlations.Dimension;
        var lower = new Matrix(size, size);
        if (root is null)
        {
            correlations.AddTo(lower, 0, 1);
        }
        else
        {
            Kernels.AddWeightedRowGram(lower, 0, root, Vectors.Filled(root.Columns, 1));
        }

        SymmetricEigen spectrum = SymmetricEigen.Of(lower);
        double[] Vector(int k)
        {
            if (root is null)
            {
                return [.. spectrum.Vectors.Row(k)];
            }

            double[] vector = new double[root.Columns];
            Kernels.MultiplyTransposed(root, spectrum.Vectors.Row(k), vector);
            return Vectors.Scaled(vector, 1 / Math.Sqrt(spectrum.Values[k]));
        }

        return [.. Vectors.Range(size).Where(k => spectrum.Values[k] >= edge).Select(k => (spectrum.Values[k], Vector(k)))];
    }
}
