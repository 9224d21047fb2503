namespace RiskModelDsl.FSharp

open RiskModelDsl

/// One asset's part in a portfolio. Each field is the one of that name in AssetReport.
type AssetRow =
    {
        Asset: string
        Weight: float
        MarginalRisk: float
        RiskContribution: float
        RiskShare: float option
        VolatilityShare: float option
        ReturnShare: float option
        ImpliedReturn: float option
    }

/// One group's total weight, or exposure, and risk share.
type GroupRow =
    {
        Group: string
        Weight: float
        RiskShare: float option
    }

/// One factor's part in a portfolio. Each field is the one of that name in FactorReport.
type FactorRow =
    {
        Factor: string
        Exposure: float
        MarginalRisk: float
        RiskContribution: float
        RiskShare: float option
    }

/// How unevenly shares are spread. Each index is defined at ConcentrationIndex.
type Indices =
    {
        Herfindahl: float option
        Gini: float option
        Entropy: float option
    }

/// The figures of a portfolio. What is undefined is None.
[<RequireQualifiedAccess>]
module Portfolio =
    let private indices (concentration: Concentration) : Indices =
        {
            Herfindahl = Option.ofNullable concentration.Herfindahl
            Gini = Option.ofNullable concentration.Gini
            Entropy = Option.ofNullable concentration.Entropy
        }

    let private byAsset (figure: AssetReport -> System.Nullable<float>) (portfolio: Portfolio) : Map<string, float> =
        portfolio.Assets
        |> Seq.choose (fun asset -> figure asset |> Option.ofNullable |> Option.map (fun value -> asset.Name, value))
        |> Map.ofSeq

    /// The weight of each asset.
    let weights (portfolio: Portfolio) : Map<string, float> = Interop.toMap portfolio.Weights

    /// The assets and their weights, in the market's order.
    let toList (portfolio: Portfolio) : (string * float) list = portfolio.Weights |> Seq.map (|KeyValue|) |> List.ofSeq

    /// The weight of an asset, if the market has it.
    let tryWeight (asset: string) (portfolio: Portfolio) : float option =
        match portfolio.Weights.TryGetValue asset with
        | true, weight -> Some weight
        | _ -> None

    /// μᵀx, net of the risk-free rate.
    let expectedReturn (portfolio: Portfolio) : float option = Option.ofNullable portfolio.ExpectedReturn

    /// μᵀx/σ(x).
    let sharpeRatio (portfolio: Portfolio) : float option = Option.ofNullable portfolio.SharpeRatio

    /// σᵀx/σ(x).
    let diversificationRatio (portfolio: Portfolio) : float option = Option.ofNullable portfolio.DiversificationRatio

    /// The share of risk that the factors leave.
    let residualRiskShare (portfolio: Portfolio) : float option = Option.ofNullable portfolio.ResidualRiskShare

    /// The multiple of the weights that has the volatility asked for in `withLeverage`.
    let leverage (portfolio: Portfolio) : float option = Option.ofNullable portfolio.Leverage

    /// The weights times the leverage.
    let leveredWeights (portfolio: Portfolio) : Map<string, float> option =
        Option.ofObj portfolio.LeveredWeights |> Option.map Interop.toMap

    /// The covariance with the benchmark over the benchmark's variance.
    let beta (portfolio: Portfolio) : float option = Option.ofNullable portfolio.Beta

    /// The volatility of the difference from the benchmark.
    let trackingError (portfolio: Portfolio) : float option = Option.ofNullable portfolio.TrackingError

    /// The volatility that the benchmark does not explain.
    let residualVolatility (portfolio: Portfolio) : float option = Option.ofNullable portfolio.ResidualVolatility

    /// Each weight less the benchmark's; empty unless that is given as weights.
    let activeWeights (portfolio: Portfolio) : Map<string, float> = byAsset _.ActiveWeight portfolio

    /// Each asset's share in the tracking error from those weights; empty where there is none.
    let activeRiskShares (portfolio: Portfolio) : Map<string, float> = byAsset _.ActiveRiskShare portfolio

    /// Each asset's part, in the market's order.
    let assets (portfolio: Portfolio) : AssetRow list =
        [
            for asset in portfolio.Assets ->
                {
                    Asset = asset.Name
                    Weight = asset.Weight
                    MarginalRisk = asset.MarginalRisk
                    RiskContribution = asset.RiskContribution
                    RiskShare = Option.ofNullable asset.RiskShare
                    VolatilityShare = Option.ofNullable asset.VolatilityShare
                    ReturnShare = Option.ofNullable asset.ReturnShare
                    ImpliedReturn = Option.ofNullable asset.ImpliedReturn
                }
        ]

    /// Each group's part.
    let groups (portfolio: Portfolio) : GroupRow list =
        [
            for group in portfolio.Groups ->
                {
                    Group = group.Name
                    Weight = group.Weight
                    RiskShare = Option.ofNullable group.RiskShare
                }
        ]

    /// Each factor's part; empty if the market has no factors.
    let factors (portfolio: Portfolio) : FactorRow list =
        [
            for factor in portfolio.Factors ->
                {
                    Factor = factor.Name
                    Exposure = factor.Exposure
                    MarginalRisk = factor.MarginalRisk
                    RiskContribution = factor.RiskContribution
                    RiskShare = Option.ofNullable factor.RiskShare
                }
        ]

    /// How concentrated the weights are.
    let weightConcentration (portfolio: Portfolio) : Indices = indices portfolio.WeightConcentration

    /// How concentrated the assets' risk contributions are.
    let assetConcentration (portfolio: Portfolio) : Indices = indices portfolio.AssetConcentration

    /// How concentrated the factors' risk contributions are.
    let factorConcentration (portfolio: Portfolio) : Indices option =
        Option.ofObj portfolio.FactorConcentration |> Option.map indices
