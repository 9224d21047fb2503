using RiskModelDsl.Expressions;

namespace RiskModelDsl;

/// <summary>
/// Roncalli's rule for the scale: c = max(AtLeast, (1 + Margin) SR⁺), with SR⁺ the best long-only Sharpe ratio over the horizon.
/// If SR⁺ is not positive, c is infinite, and the measure is plain volatility.
/// </summary>
public sealed record AdaptiveScale
{
    /// <summary>The least c.</summary>
    public double AtLeast { get; init; }

    /// <summary>How far c stays above SR⁺, as a fraction of it.</summary>
    public double Margin { get; init; } = 0.1;

    /// <summary>λ from 0 to 1. In a backtest, λ × the last c + (1 − λ) × Multiple × SR⁺ replaces <see cref="AtLeast"/>.</summary>
    public double? Smoothing { get; init; }

    /// <summary>The multiple of SR⁺ that a smoothed c moves toward.</summary>
    public double Multiple { get; init; } = 1;

    /// <summary>In a backtest, the last finite c.</summary>
    internal double? Last { get; init; }

    internal void Check()
    {
        Require.NonNegative(AtLeast, "at_least");
        Require.NonNegative(Margin, "margin");
        Require.NonNegative(Multiple, "multiple");
        Require.That(Smoothing is null or (>= 0 and <= 1), $"'smoothing' must lie between 0 and 1, not {Smoothing}.");
    }

    internal double At(double bestSharpeRatio) => bestSharpeRatio > 0
        ? Math.Max((Smoothing * Last) + ((1 - Smoothing) * Multiple * bestSharpeRatio) ?? AtLeast, (1 + Margin) * bestSharpeRatio)
        : double.PositiveInfinity;
}
