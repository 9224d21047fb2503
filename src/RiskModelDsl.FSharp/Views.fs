namespace RiskModelDsl.FSharp

open System.Collections.Generic
open RiskModelDsl
open RiskModelDsl.Files

/// Forecasts for `blackLitterman`. A return is for a year, with the risk-free rate in it. A confidence is from 0 to 1.
[<RequireQualifiedAccess>]
module View =
    /// A view of an asset, or of a group in equal weights.
    let on (name: string) (totalReturn: float) (confidence: float) : ReturnView =
        ReturnView.Of(name, totalReturn, confidence)

    /// A view of a weighted sum of assets and groups, such as one less another.
    let onMix (weights: (string * float) list) (totalReturn: float) (confidence: float) : ReturnView =
        ReturnView.Of(Seq.map KeyValuePair.Create weights, totalReturn, confidence)

    /// Names a view, for results and messages.
    let named (name: string) (view: ReturnView) : ReturnView = view.Named name

/// Views, clusters and funds. Give the groups and the benchmark that views use before them.
[<AutoOpen>]
module Views =
    /// Makes the expected returns the blend of an equilibrium with views.
    let blackLitterman (prior: EquilibriumPrior) (views: ReturnView list) (model: Model) : Model =
        model.WithBlackLitterman(views, prior)

    /// As `blackLitterman`, with the market's own expected returns for the prior.
    let withViews (views: ReturnView list) (model: Model) : Model = model.WithBlackLitterman views

    /// As these, and adds the posterior covariance of the expected returns, for this τ, to the covariance.
    let blackLittermanAdjusted
        (tau: float)
        (prior: EquilibriumPrior option)
        (views: ReturnView list)
        (model: Model)
        : Model =
        model.WithBlackLitterman(views, Option.toObj prior, tau, true)

    /// Makes the groups C1, C2, … from the tree of the correlations.
    let withClusters (count: int) (linkage: Linkage) (model: Model) : Model = model.WithClusters(count, linkage)

    /// Hierarchical risk parity, or the allowed weights that are nearest to it. It replaces the objective.
    let hierarchical (linkage: Linkage) (split: HierarchicalSplit) (model: Model) : Model =
        model.Hierarchical(linkage, split)

    /// Wᵀx, the weights in what the funds hold.
    let lookThrough: Quantity = Quantities.LookThrough

/// What a stability study found.
[<RequireQualifiedAccess>]
module Stability =
    /// Each asset's weight, with its mean and its quantiles over the samples.
    let bands (study: StabilityResult) : WeightBand list = List.ofSeq study.Assets

    /// The resampled portfolio, which is the mean of the samples'.
    let meanWeights (study: StabilityResult) : Map<string, float> =
        Map [ for band in study.Assets -> band.Name, band.Mean ]

    /// The JSON object that the command line prints.
    let toJson (study: StabilityResult) : string = study.ToJson()

    /// Writes the study whole or not at all, in the form that the path's extension names.
    let save (path: string) (study: StabilityResult) : unit = study.Save path
