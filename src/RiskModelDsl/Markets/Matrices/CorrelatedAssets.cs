using System.Numerics.Tensors;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>Σᵢⱼ = ρᵢⱼ σᵢ σⱼ.</summary>
internal static class CorrelatedAssets
{
    private const double DiagonalTolerance = 1e-6;
    private const int MostFilled = 10_000;

    public static SymmetricOperator Covariance(
        Labels assets, double[] volatilities, ModelMatrix correlations, Definiteness definiteness, List<string> warnings)
    {
        if (correlations.Uniform is { } common && !(Math.Abs(common) <= 1))
        {
            throw new ModelException(Invariant($"'correlations' must be from −1 to 1, not {common}."));
        }

        if (correlations.Uniform is >= 0 and var positive)
        {
            return OneFactor(volatilities, positive);
        }

        Matrix lower = correlations.Uniform is { } negative ? Filled(assets.Count, negative) : Given(correlations, assets);
        ValidCovariance.Ensure(lower, assets, "correlation matrix", definiteness, warnings);
        for (int i = 0; i < assets.Count; i++)
        {
            TensorPrimitives.Multiply<double>(lower.Row(i), volatilities, lower.Row(i));
            Vectors.Scale(lower.Row(i), volatilities[i]);
        }

        return new DenseOperator(lower);
    }

    // Σ = ρσσᵀ + (1 − ρ) diag σ².
    private static FactorOperator OneFactor(double[] volatilities, double correlation)
    {
        var factor = new Matrix(correlation > 0 ? 1 : 0, volatilities.Length);
        if (correlation > 0)
        {
            TensorPrimitives.Multiply(volatilities, Math.Sqrt(correlation), factor.Row(0));
        }

        return new(factor, Array.ConvertAll(volatilities, volatility => (1 - correlation) * volatility * volatility));
    }

    private static Matrix Filled(int count, double correlation)
    {
        if (count > MostFilled)
        {
            throw new ModelException(
                $"One negative number for 'correlations' needs a dense matrix: the limit is {MostFilled} assets, not {count}.");
        }

        var lower = new Matrix(count, count);
        for (int i = 0; i < count; i++)
        {
            lower.Row(i)[..i].Fill(correlation);
            lower[i, i] = 1;
        }

        return lower;
    }

    private static Matrix Given(ModelMatrix correlations, Labels assets)
    {
        Matrix lower = correlations.ResolveSymmetric(assets, "correlations");
        for (int i = 0; i < assets.Count; i++)
        {
            lower[i, i] = Math.Abs(lower[i, i] - 1) <= DiagonalTolerance ? 1 : throw new ModelException(
                Invariant($"'correlations' must have 1 on the diagonal, but asset '{assets[i]}' has {lower[i, i]}. ")
                + "Write percentages as 0.25 or 25%, and give covariances as 'covariance'.");
        }

        return lower;
    }
}
