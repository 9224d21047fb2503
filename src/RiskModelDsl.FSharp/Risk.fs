namespace RiskModelDsl.FSharp

open RiskModelDsl

/// Roncalli's rule for the scale: c = max(AtLeast, (1 + Margin) SR⁺). Start from `ScaleRule.defaults`.
type ScaleRule =
    {
        /// The least c.
        AtLeast: float
        /// How far c stays above the best long-only Sharpe ratio SR⁺, as a fraction of it.
        Margin: float
        /// λ. In a backtest, λ × the last c + (1 − λ) × Multiple × SR⁺ replaces AtLeast.
        Smoothing: float option
        /// The multiple of SR⁺ that a smoothed c moves toward.
        Multiple: float
    }

[<RequireQualifiedAccess>]
module ScaleRule =
    /// A tenth above SR⁺, with no smoothing.
    let defaults: ScaleRule =
        let rule = AdaptiveScale()

        {
            AtLeast = rule.AtLeast
            Margin = rule.Margin
            Smoothing = Option.ofNullable rule.Smoothing
            Multiple = rule.Multiple
        }

/// Risk measures, for `withRisk`. A horizon is in years, and a confidence is a fraction such as 0.95.
[<RequireQualifiedAccess>]
module Risk =
    /// σ(x).
    let volatility: RiskMeasure = RiskMeasure.Volatility

    /// −h μᵀx + c √h σ(x).
    let standardDeviationOver (horizon: float) (scale: float) : RiskMeasure =
        RiskMeasure.StandardDeviation(scale, horizon)

    /// −μᵀx + c σ(x).
    let standardDeviation (scale: float) : RiskMeasure = RiskMeasure.StandardDeviation scale

    /// −h μᵀx + c √h σ(x), with c kept high enough for risk budgets to have a solution.
    let adaptiveOver (horizon: float) (rule: ScaleRule) : RiskMeasure =
        let scale =
            AdaptiveScale(
                AtLeast = rule.AtLeast,
                Margin = rule.Margin,
                Smoothing = Option.toNullable rule.Smoothing,
                Multiple = rule.Multiple
            )

        RiskMeasure.StandardDeviation(scale, horizon)

    /// −μᵀx + c σ(x), with c kept high enough for risk budgets to have a solution.
    let adaptive (rule: ScaleRule) : RiskMeasure = adaptiveOver 1.0 rule

    /// Value at risk of normal returns over a horizon.
    let gaussianVarOver (horizon: float) (confidence: float) : RiskMeasure =
        RiskMeasure.GaussianVar(confidence, horizon)

    /// Value at risk of normal returns over a year.
    let gaussianVar (confidence: float) : RiskMeasure = RiskMeasure.GaussianVar confidence

    /// Expected shortfall of normal returns over a horizon.
    let gaussianEsOver (horizon: float) (confidence: float) : RiskMeasure = RiskMeasure.GaussianEs(confidence, horizon)

    /// Expected shortfall of normal returns over a year.
    let gaussianEs (confidence: float) : RiskMeasure = RiskMeasure.GaussianEs confidence

    /// The mean loss in the worst periods of the table.
    let cvar (confidence: float) : RiskMeasure = RiskMeasure.Cvar confidence

    /// The mean loss in the worst periods of the table, after the mean return is subtracted.
    let centeredCvar (confidence: float) : RiskMeasure = RiskMeasure.Cvar(confidence, centered = true)

    /// The mean of the worst drawdowns of uncompounded cumulative returns.
    let cdar (confidence: float) : RiskMeasure = RiskMeasure.Cdar confidence

    /// √(Σₜ min((rₜ − r̄)ᵀx, 0)² / (T − 1)).
    let semiDeviation: RiskMeasure = RiskMeasure.SemiDeviation

    /// Σₜ |(rₜ − r̄)ᵀx| / T.
    let meanAbsoluteDeviation: RiskMeasure = RiskMeasure.MeanAbsoluteDeviation

    /// The largest loss in one period of the table.
    let worstLoss: RiskMeasure = RiskMeasure.WorstLoss

    /// The best return in one period of the table, less the worst.
    let range: RiskMeasure = RiskMeasure.Range

    /// Entropic value at risk, which lies between CVaR and the worst loss.
    let evar (confidence: float) : RiskMeasure = RiskMeasure.Evar confidence

    /// Σₖ φₖ L₍ₖ₎ over the losses from the worst down, with φₖ = (k/T)^power − ((k − 1)/T)^power.
    let spectral (power: float) : RiskMeasure = RiskMeasure.Spectral power

    /// As `spectral`, after the mean return is subtracted.
    let centeredSpectral (power: float) : RiskMeasure = RiskMeasure.Spectral(power, centered = true)

    /// Σₖ φₖ L₍ₖ₎ over the losses from the worst down. The φ must not rise, and those left out at the end are 0.
    let spectralWeights (weights: float seq) : RiskMeasure = RiskMeasure.SpectralWeights weights

    /// As `spectralWeights`, after the mean return is subtracted.
    let centeredSpectralWeights (weights: float seq) : RiskMeasure =
        RiskMeasure.SpectralWeights(weights, centered = true)

    /// The mean of |Lₛ − Lₜ| over the pairs of different periods.
    let gini: RiskMeasure = RiskMeasure.Gini

    /// (Σₜ max(threshold × Σx + Lₜ, 0)^order / T)^(1/order). The threshold is a return in one period.
    let lowerMomentBelow (threshold: float) (order: float) : RiskMeasure = RiskMeasure.LowerMoment(order, threshold)

    /// (Σₜ max(Lₜ, 0)^order / T)^(1/order).
    let lowerMoment (order: float) : RiskMeasure = RiskMeasure.LowerMoment order

    /// (Σₜ |(rₜ − r̄)ᵀx|^order / T)^(1/order).
    let centralMoment (order: float) : RiskMeasure = RiskMeasure.CentralMoment order

    /// The largest drawdown of uncompounded cumulative returns.
    let maxDrawdown: RiskMeasure = RiskMeasure.MaxDrawdown

    /// The mean drawdown of uncompounded cumulative returns.
    let averageDrawdown: RiskMeasure = RiskMeasure.AverageDrawdown

    /// The root mean square of the drawdowns of uncompounded cumulative returns.
    let ulcer: RiskMeasure = RiskMeasure.Ulcer

    /// The EVaR formula on the drawdowns of uncompounded cumulative returns.
    let edar (confidence: float) : RiskMeasure = RiskMeasure.Edar confidence

    /// A smooth convex measure of your own. It must double when the weights do.
    let smooth (name: string) (f: Smooth) : RiskMeasure = RiskMeasure.Smooth(name, f.Value, f.Gradient, f.HessianOrNull)
