/// Random markets. Each risk measure comes with a plain formula of its own, as the oracle.
module RiskModelDsl.Tests.Compositions.Markets

open System
open System.Numerics.Tensors
open MathNet.Numerics.Distributions
open RiskModelDsl
open RiskModelDsl.Tests.Compositions.Choices

let dot (a: float[]) (b: float[]) = TensorPrimitives.Dot<float>(ReadOnlySpan a, ReadOnlySpan b)
let minus: float[] -> float[] -> float[] = Array.map2 (-)
let vector (values: float[]) = ModelVector.Of(ReadOnlySpan values)
let private matrix (rows: float[][]) = ModelMatrix.OfRows(ReadOnlySpan rows)
let normalized (values: float[]) = Array.map ((*) (1.0 / Array.sum values)) values
let normal (random: Random) = Normal.Sample(random, 0.0, 1.0)
let uneven (random: Random) count = Array.init count (fun _ -> exp (0.7 * normal random)) |> normalized

let private tailMean share (losses: float[]) =
    let cap = 1.0 / (share * float losses.Length)

    Array.sortDescending losses
    |> Array.mapi (fun rank loss -> loss * Math.Clamp(1.0 - float rank * cap, 0.0, cap))
    |> Array.sum

/// The market of a recipe, and its risk measure.
type World(recipe: Recipe) =
    let random = Random recipe.Seed
    let n = recipe.Assets
    let names = Array.init n (fun i -> $"A%d{i + 1}")
    let factorCount = 1 + random.Next(max 1 (min 6 (n / 2)))
    let draw (mean: float) deviation = mean + deviation * normal random

    let exposure asset =
        let size, specific =
            match recipe.Market with
            | WithCash when asset = 0 -> 0.0, 0.0
            | FactorsOnly
            | Singular -> 1.0, 0.0
            | IllConditioned -> 10.0 ** (-2.0 * random.NextDouble()), 1e-3
            | Hedged -> 1.0, 0.03
            | _ -> 1.0, 0.1 + 0.3 * random.NextDouble()

        let first =
            if recipe.Market = Hedged then
                draw 0.0 0.16
            else
                draw 0.16 0.05

        let scaled value = size * recipe.Unit * value
        Array.init factorCount (fun k -> scaled (if k = 0 then first else draw 0.0 0.04)), scaled specific

    let loadings, specifics = Array.init n exposure |> Array.unzip
    let twin i = if recipe.Market = WithTwins && i = 1 then 0 else i

    let returns =
        Array.init recipe.Periods (fun _ ->
            let factors = Array.init factorCount (fun _ -> draw 0.05 1.0)
            let row = Array.init n (fun i -> dot loadings[i] factors + draw 0.0 specifics[i])
            Array.init n (fun i -> 0.1 * row[twin i]))

    let columns = Array.transpose returns
    let means = Array.init n (fun _ -> recipe.Unit * draw 0.04 0.03)

    let given =
        let entry i j = dot loadings[i] loadings[j] + (if i = j then specifics[i] ** 2.0 else 0.0)

        match recipe.Market with
        | _ when usesScenarios recipe.Risk ->
            Market.FromReturns(Table.Undated(names, matrix returns), MarketOptions(PeriodsPerYear = 100.0))
        | Factors
        | FactorsOnly ->
            let identity =
                Array.init factorCount (fun j -> Array.init factorCount (fun k -> if j = k then 1.0 else 0.0))

            Market.FromFactors(matrix loadings, matrix identity, vector (Array.map2 (*) specifics specifics))
        | _ -> Market.FromCovariance(matrix (Array.init n (fun i -> Array.init n (fun j -> entry (twin i) (twin j)))))

    let covariance = Array.init n (fun i -> Array.init n (fun j -> given.Covariance[i, j]))
    let variance x = max 0.0 (dot x (Array.map (dot x) covariance))
    let losses x = Array.map (fun row -> -dot row x) returns

    let centred x =
        let all = losses x
        let mean = Array.average all
        Array.map (fun loss -> loss - mean) all

    let fourthMoment x = Array.averageBy (fun loss -> pown loss 4) (losses x) ** 0.25

    let fourthMomentSlope x =
        let moment = fourthMoment x
        let weights = losses x |> Array.map (fun loss -> -pown (loss / moment) 3 / float returns.Length)
        Array.map (dot weights) columns

    member _.Names = names
    member _.Means = means
    member _.Variance x = variance x
    member val Market = given.WithExpectedReturns(vector means)

    member val Measure: RiskMeasure * (float[] -> float) =
        match recipe.Risk with
        | Volatility -> RiskMeasure.Volatility, variance >> sqrt
        | Deviation -> RiskMeasure.StandardDeviation 2.0, (fun x -> 2.0 * sqrt (variance x) - dot means x)
        | Cvar -> RiskMeasure.Cvar 0.9, losses >> tailMean 0.1
        | Cdar ->
            RiskMeasure.Cdar 0.8,
            losses >> Array.scan (fun d loss -> max 0.0 (d + loss)) 0.0 >> Array.tail >> tailMean 0.2
        | SemiDeviation ->
            RiskMeasure.SemiDeviation,
            (fun x -> sqrt (Array.sumBy (fun loss -> pown (max loss 0.0) 2) (centred x) / float (returns.Length - 1)))
        | AbsoluteDeviation -> RiskMeasure.MeanAbsoluteDeviation, centred >> Array.averageBy abs
        | FourthMoment -> RiskMeasure.Smooth("fourth moment", fourthMoment, fourthMomentSlope), fourthMoment
