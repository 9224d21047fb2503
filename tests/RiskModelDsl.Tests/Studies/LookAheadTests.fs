module RiskModelDsl.Tests.LookAheadTests

open System
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Tests.StudyRuns

let private periods = 40

/// Each takes something else from the table: its settings in 'market', and the rest of the model.
let private models =
    [
        "risk parity", "", ""
        "Ledoit-Wolf", "estimator: ledoit_wolf", "objective: min_risk\nconstraints: [{box: {max: 60%}}]"
        "weighted, pairwise", "estimator: {ewma: {half_life: 5}}, missing: pairwise", "objective: max_diversification"
        "mean returns", "", "objective: max_sharpe"
        "scenarios", "", "risk: {cvar: {confidence: 0.75}}\nobjective: min_risk"
        "weighted scenarios", "probabilities: {half_life: 6}", "risk: {evar: {confidence: 0.6}}"
        "drawdowns", "", "risk: ulcer\nobjective: min_risk"
        "factor model", "factors: {prices: factors.csv}, estimator: {factor_model: {beta_shrinkage: 0.5}}", ""
        "principal components",
        "factors: {pca: 1}, estimator: factor_model",
        "objective: {risk_based: {gamma: 0.5, delta: 1}}"
        "smoothed scale", "", "risk: {standard_deviation: {scale: {smoothing: 0.8, multiple: 2}}}"
        "holdings", "", "objective: min_risk\nconstraints: [{turnover: {from: current, max: 30%}}]"
    ]

let private cases =
    Gen.zip3 (Gen.choose (0, 9999)) (Gen.choose (13, periods - 1)) (Gen.choose (0, 4)) |> Arb.fromGen

/// Other prices after the row, where one asset also ends and another loses nine tenths.
let private withOtherFuture (seed: int) (last: int) (prices: float[][]) =
    let other = pricesOf (drawReturns (seed + 1) periods prices[0].Length)

    let changed t i =
        match i with
        | 1 -> other[t][i] / 10.0
        | 2 -> nan
        | _ -> other[t][i]

    prices |> Array.mapi (fun t row -> if t <= last then row else Array.init row.Length (changed t))

let private neverLooksAhead (market: string) (rest: string) (seed: int, last: int, lag: int) =
    let prices, factors = pricesOf (drawReturns seed periods 4), pricesOf (drawReturns (seed + 2) periods 1)

    for row in 0 .. seed % 12 do
        prices[row][3] <- nan

    let run (change: float[][] -> float[][]) =
        backtestWith
            [ "factors.csv", csvOf [ "market" ] (change factors) ]
            (change prices)
            $"market: {{prices: prices.csv, %s{market}}}\n%s{rest}\nbacktest: {{window: 12, rebalance: 3, lag: %d{lag}, cost: 1%%}}"

    let isPast (date: string) = String.CompareOrdinal(date, weekOf last) <= 0

    let past (run: BacktestResult) =
        let weights (result: Result) =
            if result.HasPortfolio then
                result.Portfolio.ToArray()
            else
                [||]

        let decided = run.Rebalances |> Seq.filter (fun each -> isPast each.Date)

        [
            for each in decided ->
                each.Date, each.Result.Status, weights each.Result, Option.ofNullable each.Result.Scale
        ],
        Seq.zip run.Dates run.Returns |> Seq.filter (fst >> isPast) |> List.ofSeq

    let before, after = run id, run (withOtherFuture seed last)
    Expect.isNonEmpty (fst (past before)) "there are earlier decisions"
    Expect.isNotNull before.Statistics before.Message
    Expect.equal (past after) (past before) "earlier decisions and returns are the same to the last bit"
    Expect.notEqual (List.ofSeq after.Returns) (List.ofSeq before.Returns) "later returns do change"

[<Tests>]
let tests =
    testList
        "a backtest never looks ahead"
        [
            for name, market, rest in models ->
                testPropertyWithConfig (seeded 6) name (Prop.forAll cases (neverLooksAhead market rest))
        ]
