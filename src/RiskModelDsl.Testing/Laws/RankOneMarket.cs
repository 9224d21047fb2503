using RiskModelDsl.Numerics;

namespace RiskModelDsl.Testing.Judging;

/// <summary>
/// A positive definite Σ = D + s vvᵀ. Given the one number t = vᵀx, (Σx)ᵢ = Dᵢxᵢ + s vᵢ t, so each weight has a formula of its own.
/// </summary>
/// <param name="Specific">The diagonal of D.</param>
/// <param name="Loadings">v.</param>
/// <param name="Strength">s: 1 for a single factor, or the constant correlation.</param>
internal sealed record RankOneMarket(double[] Specific, double[] Loadings, double Strength)
{
    public static RankOneMarket? OfSingleFactor(SymmetricOperator covariance) =>
        covariance is FactorOperator { FactorCount: 1 } factor && Vectors.Min(factor.Specific) > 0
            ? new([.. factor.Specific], [.. factor.Factor(0)], 1)
            : null;

    public static RankOneMarket? OfConstantCorrelation(SymmetricOperator covariance)
    {
        const double Margin = 1e-3;
        double[] sigma = [.. covariance.RootDiagonal];
        double[] correlations = [.. sigma.SelectMany((own, i) => sigma.Take(i).Select((other, j) => covariance[i, j] / (own * other)))];
        double rho = correlations[0];
        return Array.TrueForAll(correlations, other => Math.Abs(other - rho) < 1e-14)
            && Math.Min(1 - rho, 1 + ((sigma.Length - 1) * rho)) > Margin
            ? new(Array.ConvertAll(sigma, volatility => (1 - rho) * volatility * volatility), sigma, rho)
            : null;
    }

    /// <summary>The long-only weights with the least σ(x)/cᵀx, at some scale: (Σx)ᵢ = cᵢ where xᵢ > 0.</summary>
    public double[] LeastRiskPer(IReadOnlyList<double> c) => Consistent((i, common) => Math.Max(c[i] - common, 0) / Specific[i]);

    /// <summary>
    /// The weights that meet these budgets, at some scale: the root xᵢ ≥ 0 of xᵢ(Σx)ᵢ = bᵢ, in the form that does not cancel.
    /// </summary>
    public double[] Budgeted(double[] budgets) => Consistent((i, common) =>
    {
        double root = Math.Sqrt((common * common) + (4 * Specific[i] * budgets[i]));
        return common > 0 ? 2 * budgets[i] / (root + common) : (root - common) / (2 * Specific[i]);
    });

    // t − vᵀx(t) rises with t, so bisection finds its root.
    private double[] Consistent(Func<int, double, double> weight)
    {
        double[] At(double t) => [.. Loadings.Select((loading, i) => weight(i, Strength * loading * t))];
        bool IsAbove(double t) => t >= Vectors.Dot(Loadings, At(t));
        double high = Vectors.DotOfMagnitudes(Loadings, At(0));
        while (high is > 0 and < double.MaxValue && (!IsAbove(high) || IsAbove(-high)))
        {
            high *= 2;
        }

        double low = -high;
        for (int step = 0; step < 100; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = IsAbove(middle) ? (low, middle) : (middle, high);
        }

        return At(high);
    }
}
