namespace RiskModelDsl.FSharp

open System
open RiskModelDsl

/// The options of the quantity `budgetErrorWith`. Start from `ErrorSpec.defaults`.
type ErrorSpec =
    {
        /// The shares to aim for.
        Budgets: ModelVector
        /// What the budgets are for.
        Over: Over
        /// The differences.
        Form: ErrorForm
        /// How they are added up.
        Norm: ErrorNorm
        /// δ of the Huber norm.
        Threshold: float
    }

[<RequireQualifiedAccess>]
module ErrorSpec =
    /// The sum of squared differences between the assets' risk shares and equal budgets.
    let defaults: ErrorSpec =
        {
            Budgets = equal
            Over = Over.Assets
            Form = ErrorForm.Relative
            Norm = ErrorNorm.L2
            Threshold = 0.01
        }

/// The vocabulary of objectives and constraints. Quantities add, subtract and scale with the usual operators.
[<AutoOpen>]
module Vocabulary =
    /// A number, to be added to other quantities.
    let constant (value: float) : Quantity = Quantity.Of value

    /// The sum of any number of quantities.
    let total (quantities: Quantity seq) : Quantity = Quantity.Sum quantities

    /// Σx. Bounding it replaces the default, Σx = 1.
    let budget: Quantity = Quantities.Budget

    /// μᵀx, net of the risk-free rate.
    let expectedReturn: Quantity = Quantities.ExpectedReturn

    /// xᵀΣx.
    let variance: Quantity = Quantities.Variance

    /// σ(x) = √(xᵀΣx).
    let volatility: Quantity = Quantities.Volatility

    /// R(x), by the model's risk measure.
    let risk: Quantity = Quantities.Risk

    /// Σx².
    let sumOfSquares: Quantity = Quantities.SumOfSquares

    /// Σ|x|.
    let grossExposure: Quantity = Quantities.GrossExposure

    /// The weight of an asset or a group.
    let weight (name: string) : Quantity = Quantities.Weight [ name ]

    /// The total weight of these assets and groups. An asset counts once.
    let weightOf (names: string list) : Quantity = Quantities.Weight names

    /// aᵀx.
    let inline linear (coefficients: ^V) : Quantity = Quantities.Linear(vector coefficients)

    /// (Aᵀx)ⱼ of a factor, or its sum over a group of factors.
    let factorExposure (name: string) : Quantity = Quantities.FactorExposure [ name ]

    /// The total exposure to these factors and groups of factors.
    let factorExposureOf (names: string list) : Quantity = Quantities.FactorExposure names

    /// Σ|xᵢ − fromᵢ|.
    let inline turnover (from: ^V) : Quantity = Quantities.Turnover(vector from)

    /// Σ costsᵢ |xᵢ − fromᵢ|.
    let inline turnoverWith (costs: ^C) (from: ^V) : Quantity = Quantities.Turnover(vector from, vector costs)

    /// σ(x − from).
    let inline trackingError (from: ^V) : Quantity = Quantities.TrackingError(vector from)

    /// −Σ bᵢ ln(xᵢ/bᵢ), with the budgets b rescaled to sum to 1.
    let inline barrier (budgets: ^V) : Quantity = Quantities.Barrier(vector budgets)

    /// −Σ bᵢ log_q(xᵢ/bᵢ) with q = (1 − α)/2, and the budgets b rescaled to sum to 1.
    let inline barrierAt (alpha: float) (budgets: ^V) : Quantity = Quantities.Barrier(vector budgets, alpha)

    /// −Σ b ln(x/b), from the reference b.
    let inline kullbackLeibler (from: ^V) : Quantity = Quantities.KullbackLeibler(vector from)

    /// Σ x ln(x/b), from the reference b.
    let inline reverseKullbackLeibler (from: ^V) : Quantity = Quantities.ReverseKullbackLeibler(vector from)

    /// ½ Σ(√b − √x)², from the reference b.
    let inline hellinger (from: ^V) : Quantity = Quantities.Hellinger(vector from)

    /// −Σ b log_q(x/b), from the reference b.
    let inline qDivergence (q: float) (from: ^V) : Quantity = Quantities.QDivergence(q, vector from)

    /// 4/(1 − α²) Σ b (1 − (x/b)^((1+α)/2)), from the reference b.
    let inline amari (alpha: float) (from: ^V) : Quantity = Quantities.Amari(alpha, vector from)

    /// Σ(RCᵢ/R − bᵢ)². It is not convex.
    let inline budgetError (budgets: ^V) : Quantity = Quantities.BudgetError(vector budgets)

    /// How far the risk contributions are from the budgets, in any form and norm. It is not convex.
    let budgetErrorWith (spec: ErrorSpec) : Quantity =
        Quantities.BudgetError(spec.Budgets, spec.Over, spec.Form, spec.Norm, spec.Threshold)

    /// RC/R of an asset, a group or a factor. It is not convex.
    let riskShare (name: string) : Quantity = Quantities.RiskShare [ name ]

    /// RC/R of these assets, groups or factors together. It is not convex.
    let riskShareOf (names: string list) : Quantity = Quantities.RiskShare names

    /// The number of non-zero weights. It needs an integer backend.
    let cardinality: Quantity = Quantities.Cardinality []

    /// The number of non-zero weights among these assets and groups. It needs an integer backend.
    let cardinalityOf (names: string list) : Quantity = Quantities.Cardinality names

/// A smooth convex function of the weights. Its derivatives are checked against finite differences.
[<NoEquality; NoComparison>]
type Smooth =
    {
        /// Its value; NaN or +∞ outside its domain.
        Value: float array -> float
        /// Its gradient.
        Gradient: float array -> float array
        /// Its Hessian; differences of the gradient if None.
        Hessian: (float array -> float[,]) option
    }

    member internal this.HessianOrNull: Func<float array, float[,]> =
        this.Hessian |> Option.map (fun hessian -> Func<_, _> hessian) |> Option.toObj

/// A convex function Σ fᵢ(xᵢ). Each part is given the asset's index and its weight.
[<NoEquality; NoComparison>]
type Separable =
    {
        /// fᵢ.
        Term: int -> float -> float
        /// Its first derivative.
        Slope: int -> float -> float
        /// Its second derivative; differences of the slope if None.
        Curvature: (int -> float -> float) option
        /// Whether the fᵢ end at 0, so that no weight may be negative.
        NonNegative: bool
    }

/// Quantities of your own.
[<RequireQualifiedAccess>]
module Quantity =
    /// A smooth convex quantity, under the name that messages will use.
    let smooth (name: string) (f: Smooth) : Quantity = Quantities.Smooth(name, f.Value, f.Gradient, f.HessianOrNull)

    /// A separable convex quantity, under the name that messages will use.
    let separable (name: string) (f: Separable) : Quantity =
        let curvature = f.Curvature |> Option.map (fun second -> Func<_, _, _> second) |> Option.toObj
        Quantities.Separable(name, f.Term, f.Slope, curvature, f.NonNegative)
