using static System.FormattableString;

namespace RiskModelDsl;

/// <summary>A way to estimate the covariance from T periods of returns rₜ with mean r̄.</summary>
public sealed class Estimator
{
    private Estimator()
    {
    }

    /// <summary>S = Σₜ (rₜ − r̄)(rₜ − r̄)ᵀ / (T − 1).</summary>
    public static Estimator Sample { get; } = new();

    /// <summary>(1 − δ) S + δ m I, with divisor T in S, the mean variance m, and the δ of Ledoit and Wolf (2004).</summary>
    public static Estimator LedoitWolf { get; } = new() { IsLedoitWolf = true };

    /// <summary>The same with the δ of oracle approximating shrinkage (Chen and others, 2010), in scikit-learn's form.</summary>
    public static Estimator Oas { get; } = new() { IsOas = true };

    /// <summary>
    /// The sample covariance, with the eigenvalues of its correlations below (1 + √(n/T))² replaced by their mean. The variances are kept.
    /// </summary>
    public static Estimator Denoise { get; } = new() { Denoises = true };

    internal bool IsLedoitWolf { get; private init; }

    internal bool IsOas { get; private init; }

    internal bool Denoises { get; private init; }

    /// <summary>Whether it moves the covariance toward m I, and so gives an asset with no risk some.</summary>
    internal bool Shrinks => IsLedoitWolf || IsOas || Intensity > 0;

    internal double HalfLife { get; private init; } = double.PositiveInfinity;

    internal double Intensity { get; private init; }

    internal bool IsFactorModel { get; private init; }

    internal double BetaShrinkage { get; private init; }

    internal double MinBeta { get; private init; }

    internal double SpecificShrinkage { get; private init; }

    /// <summary>Σₜ wₜ (rₜ − r̄)(rₜ − r̄)ᵀ / (1 − Σₜ wₜ²), with weights that sum to 1 and halve with age, and r̄ weighted alike.</summary>
    /// <param name="halfLife">The number of periods over which a weight halves.</param>
    public static Estimator Ewma(double halfLife) => halfLife > 0
        ? new() { HalfLife = halfLife }
        : throw new ModelException(Invariant($"'half_life' must be a positive number of periods, not {halfLife}."));

    /// <summary>(1 − δ) S + δ m I, with the sample covariance S and its mean variance m.</summary>
    /// <param name="intensity">δ, from 0 to 1.</param>
    public static Estimator Shrink(double intensity) => new() { Intensity = Fraction(intensity, "intensity") };

    /// <summary>AΩAᵀ + D from the market's factors, never formed densely.</summary>
    /// <param name="betaShrinkage">The fraction of the way to 1 that the loadings on the first factor move.</param>
    /// <param name="minBeta">The floor that those loadings then get; none by default.</param>
    /// <param name="specificShrinkage">The fraction of the way to their mean that the logarithms of the specific volatilities move.</param>
    public static Estimator FactorModel(double betaShrinkage = 0, double minBeta = double.NegativeInfinity, double specificShrinkage = 0) =>
        new()
        {
            IsFactorModel = true,
            BetaShrinkage = Fraction(betaShrinkage, "beta_shrinkage"),
            MinBeta = minBeta < double.PositiveInfinity ? minBeta : throw new ModelException("'min_beta' must be a finite number."),
            SpecificShrinkage = Fraction(specificShrinkage, "specific_shrinkage"),
        };

    private static double Fraction(double value, string key) =>
        value is >= 0 and <= 1 ? value : throw new ModelException(Invariant($"'{key}' must be from 0 to 1, not {value}."));
}
