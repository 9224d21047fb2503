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

    /// A smooth convex measure of your own. It must double when the weights do.
    let smooth (name: string) (f: Smooth) : RiskMeasure = RiskMeasure.Smooth(name, f.Value, f.Gradient, f.HessianOrNull)
