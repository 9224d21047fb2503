namespace RiskModelDsl.FSharp

open RiskModelDsl

/// The options of `riskBudgetWith`. Start from `BudgetSpec.defaults`.
type BudgetSpec =
    {
        /// b: non-negative, and rescaled to sum to 1.
        Budgets: ModelVector
        /// α ≤ 1. At −1 the shares equal the budgets, and 1 is the least risk.
        Alpha: float
        /// What the budgets are for.
        Over: Over
        /// How a group's budget is spread over its members.
        Within: Within
        /// ±1 for each asset or factor.
        Signs: ModelVector option
        /// What is meant when the budgets cannot all be met.
        Fit: Fit
    }

[<RequireQualifiedAccess>]
module BudgetSpec =
    /// Risk parity over assets.
    let defaults: BudgetSpec =
        {
            Budgets = equal
            Alpha = -1.0
            Over = Over.Assets
            Within = Within.Equal
            Signs = None
            Fit = Fit.Ratio
        }

/// Each of these replaces the model's objective. The model comes last, so each is a line of a pipeline or of `portfolio`.
[<AutoOpen>]
module Objectives =
    /// Equal risk contributions. A model asks for this unless it is told otherwise.
    let riskParity (model: Model) : Model = model.RiskBudget()

    /// Risk shares that equal these budgets.
    let inline riskBudget (budgets: ^V) (model: Model) : Model = model.RiskBudget(vector budgets)

    /// Risk contributions with RCᵢ ∝ bᵢ (xᵢ/bᵢ)^((1+α)/2), over assets, groups or factors.
    let riskBudgetWith (spec: BudgetSpec) (model: Model) : Model =
        model.RiskBudget(spec.Budgets, spec.Alpha, spec.Over, spec.Within, Option.toObj spec.Signs, spec.Fit)

    /// Makes xᵢ^γ σᵢ^(−δ) ∂R/∂xᵢ equal over the assets held.
    let riskBased (gamma: float) (delta: float) (model: Model) : Model = model.RiskBased(gamma, delta)

    /// As `riskBased`, with a characteristic in place of the volatilities σ.
    let inline riskBasedOn (characteristic: ^V) (gamma: float) (delta: float) (model: Model) : Model =
        model.RiskBased(gamma, delta, vector characteristic)

    /// Maximises a concave quantity.
    let maximize (quantity: Quantity) (model: Model) : Model = model.Maximize quantity

    /// Minimises a convex quantity.
    let minimize (quantity: Quantity) (model: Model) : Model = model.Minimize quantity

    /// Minimises the risk R.
    let minRisk (model: Model) : Model = model.MinRisk()

    /// Maximises μᵀx.
    let maxReturn (model: Model) : Model = model.MaxReturn()

    /// Maximises μᵀx − λ/2 xᵀΣx.
    let meanVariance (riskAversion: float) (model: Model) : Model = model.MeanVariance riskAversion

    /// Maximises μᵀx/σ(x).
    let maxSharpe (model: Model) : Model = model.MaxSharpe()

    /// Maximises μᵀx/R(x), with both over the measure's period.
    let maxRatio (model: Model) : Model = model.MaxRatio()

    /// Maximises σᵀx/σ(x).
    let maxDiversification (model: Model) : Model = model.MaxDiversification()

    /// Spreads the risk contributions as evenly as the index can tell. The answer is a local optimum.
    let minConcentration (index: ConcentrationIndex) (over: Over) (model: Model) : Model =
        model.MinConcentration(index, over)

    /// Analyses these weights: the model file's `weights`.
    let inline givenWeights (weights: ^V) (model: Model) : Model = model.Weights(vector weights)

    /// Analyses equal weights.
    let equalWeight (model: Model) : Model = model.EqualWeight()

    /// Analyses weights in proportion to √bᵢ/σᵢ.
    let inline inverseVolatility (budgets: ^V) (model: Model) : Model = model.InverseVolatility(vector budgets)
