namespace RiskModelDsl.FSharp

open System
open RiskModelDsl

/// How a market is estimated from a table. Start from `Estimation.defaults`.
type Estimation =
    {
        /// The columns to use, in this order; all if empty.
        Assets: string list
        /// The first date to keep.
        From: DateOnly option
        /// The last date to keep.
        To: DateOnly option
        /// What means and covariances are multiplied by; inferred from the dates if None.
        PeriodsPerYear: float option
        /// What to do where an asset has no return.
        Missing: MissingValues
        /// The estimator of the covariance.
        Estimator: Estimator
        /// What to do if the estimate is indefinite.
        Definiteness: Definiteness
        /// Factors to split risk over.
        Factors: FactorSource option
        /// A column that is no asset, and that portfolios are measured against.
        Benchmark: string option
        /// Whether the table is for a backtest, and so may hold assets that share no period.
        ForBacktest: bool
    }

[<RequireQualifiedAccess>]
module Estimation =
    /// Every column and row, the periods that all assets share, and the sample covariance.
    let defaults: Estimation =
        let options = MarketOptions()

        {
            Assets = []
            From = None
            To = None
            PeriodsPerYear = None
            Missing = options.Missing
            Estimator = options.Estimator
            Definiteness = options.Definiteness
            Factors = None
            Benchmark = None
            ForBacktest = options.ForBacktest
        }

    let internal toOptions (frequency: CalendarPeriod option) (estimation: Estimation) : MarketOptions =
        MarketOptions(
            Assets = Interop.namesOrDefault estimation.Assets,
            From = Option.toNullable estimation.From,
            To = Option.toNullable estimation.To,
            Frequency = Option.toNullable frequency,
            PeriodsPerYear = Option.toNullable estimation.PeriodsPerYear,
            Missing = estimation.Missing,
            Estimator = estimation.Estimator,
            Definiteness = estimation.Definiteness,
            Factors = Option.toObj estimation.Factors,
            Benchmark = Option.toObj estimation.Benchmark,
            ForBacktest = estimation.ForBacktest
        )

/// Markets. Figures are for a year. An empty list of names stands for A1, A2, … or F1, F2, ….
[<RequireQualifiedAccess>]
module Market =
    /// The market with this covariance, which is refused, repaired or trusted if it may be indefinite.
    let ofCovarianceWith (definiteness: Definiteness) (assets: string list) (covariance: ModelMatrix) : Market =
        Market.FromCovariance(covariance, Interop.namesOrDefault assets, definiteness)

    /// The market with this covariance: whole, or its lower triangle.
    let inline ofCovariance (assets: string list) (covariance: ^M) : Market =
        ofCovarianceWith Definiteness.Check assets (matrix covariance)

    /// The market with Σᵢⱼ = ρᵢⱼ σᵢ σⱼ, where ρ is refused, repaired or trusted if it may be indefinite.
    let ofVolatilitiesWith
        (definiteness: Definiteness)
        (volatilities: (string * float) list)
        (correlations: ModelMatrix)
        : Market =
        Market.FromVolatilities(List.map snd volatilities, correlations, List.map fst volatilities, definiteness)

    /// The market with Σᵢⱼ = ρᵢⱼ σᵢ σⱼ. The correlations are a matrix, its lower triangle, or one number.
    let inline ofVolatilities (volatilities: (string * float) list) (correlations: ^M) : Market =
        ofVolatilitiesWith Definiteness.Check volatilities (matrix correlations)

    /// The market with Σ = AΩAᵀ + D, where Ω is refused, repaired or trusted if it may be indefinite.
    let ofFactorsWith
        (definiteness: Definiteness)
        (assets: string list, factors: string list)
        (loadings: ModelMatrix, covariance: ModelMatrix, specificVariances: ModelVector)
        : Market =
        let assets, factors = Interop.namesOrDefault assets, Interop.namesOrDefault factors
        Market.FromFactors(loadings, covariance, specificVariances, assets, factors, definiteness)

    /// The market with Σ = AΩAᵀ + D, which is never formed densely. A has a row for each asset.
    let inline ofFactors
        (assets: string list, factors: string list)
        (loadings: ^A, covariance: ^M, specificVariances: ^V)
        : Market =
        ofFactorsWith
            Definiteness.Check
            (assets, factors)
            (matrix loadings, matrix covariance, vector specificVariances)

    /// The market estimated from a table of prices.
    let ofPrices (estimation: Estimation) (prices: Table) : Market =
        Market.FromPrices(prices, Estimation.toOptions None estimation)

    /// The market estimated from a table of simple returns.
    let ofReturns (estimation: Estimation) (returns: Table) : Market =
        Market.FromReturns(returns, Estimation.toOptions None estimation)

    /// The market estimated from the last prices of each week, month, quarter or year.
    let ofPricesAt (frequency: CalendarPeriod) (estimation: Estimation) (prices: Table) : Market =
        Market.FromPrices(prices, Estimation.toOptions (Some frequency) estimation)

    /// The market estimated from simple returns that are compounded over each week, month, quarter or year.
    let ofReturnsAt (frequency: CalendarPeriod) (estimation: Estimation) (returns: Table) : Market =
        Market.FromReturns(returns, Estimation.toOptions (Some frequency) estimation)

    /// Gives expected returns, before the risk-free rate is subtracted.
    let inline withExpectedReturns (expectedReturns: ^V) (market: Market) : Market =
        market.WithExpectedReturns(vector expectedReturns)

    /// Gives the rate that is subtracted from expected returns.
    let withRiskFreeRate (rate: float) (market: Market) : Market = market.WithRiskFreeRate rate

    /// Gives a weight to each row of returns, in place of 1/T.
    let withProbabilities (probabilities: float seq) (market: Market) : Market = market.WithProbabilities probabilities

    /// Gives the rows of returns weights that halve over this number of periods.
    let withDecayingProbabilities (halfLife: float) (market: Market) : Market =
        market.WithDecayingProbabilities halfLife

    /// Gives factors to split risk over. The covariance stays as it is.
    let withFactors (factors: FactorSource) (market: Market) : Market = market.WithFactors factors

    /// Replaces the volatilities that were estimated from a table, and keeps its correlations.
    let inline withVolatilities (volatilities: ^V) (market: Market) : Market =
        market.WithVolatilities(vector volatilities)

    /// The market whose assets are these funds, each with its weights in the present assets.
    let withFunds (funds: (string * (string * float) list) list) (market: Market) : Market =
        market.WithFunds [ for name, weights in funds -> Collections.Generic.KeyValuePair(name, vector weights) ]

    /// As `withFunds`, from a matrix with a row for each fund.
    let withFundMatrix (funds: ModelMatrix) (market: Market) : Market = market.WithFunds funds

    /// The market of these assets, in this order.
    let select (assets: string list) (market: Market) : Market = market.Select assets

    /// The names of the assets.
    let assets (market: Market) : string list = List.ofSeq market.Assets

    /// Each asset's volatility.
    let volatilities (market: Market) : Map<string, float> = Seq.zip market.Assets market.Volatilities |> Map.ofSeq

    /// The factors and their loadings, if the market has any.
    let factors (market: Market) : FactorModel option = Option.ofObj market.Factors
