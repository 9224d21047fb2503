/// The backtest against a plain re-computation that counts shares and money, where the product counts weights.
module RiskModelDsl.Tests.BacktestOracleTests

open System
open Expecto
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.Statistics
open RiskModelDsl
open RiskModelDsl.Tests.StudyRuns

type private Setting =
    {
        Seed: int
        Window: int
        Every: int
        Lag: int
        Cost: float
        Listing: int
    }

let private settings =
    gen {
        let! seed = Gen.choose (0, 9999)
        let! window = Gen.choose (3, 12)
        let! every = Gen.choose (1, 7)
        let! lag = Gen.choose (0, 4)
        let! cost = Gen.elements [ 0.0; 0.001; 0.02 ]
        let! listing = Gen.choose (0, 20)

        return
            {
                Seed = seed
                Window = window
                Every = every
                Lag = lag
                Cost = cost
                Listing = listing
            }
    }
    |> Arb.fromGen

let private column (i: int) (rows: float[][]) = rows |> Array.map (fun row -> row[i])

let private changes (prices: float[]) =
    prices |> Array.pairwise |> Array.map (fun (before, after) -> after / before - 1.0)

let private inverseVolatility (prices: float[][]) =
    let inverse i =
        let deviation = Statistics.StandardDeviation(changes (column i prices))
        if Double.IsNaN deviation then 0.0 else 1.0 / deviation

    let raw = Array.init prices[0].Length inverse
    raw |> Array.map (fun each -> each / Array.sum raw)

/// The returns after costs, and the row and the turnover of each trade.
let private simulate (setting: Setting) (prices: float[][]) =
    let worth (shares: float[]) row =
        shares |> Array.mapi (fun i count -> if count = 0.0 then 0.0 else count * prices[row][i])

    let returns, trades = ResizeArray(), ResizeArray()
    let mutable shares = Array.zeroCreate prices[0].Length

    for row in setting.Window + setting.Lag .. prices.Length - 2 do
        let decided = row - setting.Lag
        let mutable traded = 0.0

        if (decided - setting.Window) % setting.Every = 0 then
            let target = inverseVolatility prices[decided - setting.Window .. decided]
            let held = worth shares row
            let wealth = if trades.Count = 0 then 1.0 else Array.sum held
            traded <- Array.map2 (fun weight money -> abs (weight * wealth - money) / wealth) target held |> Array.sum

            shares <-
                target
                |> Array.mapi (fun i weight ->
                    if weight = 0.0 then
                        0.0
                    else
                        weight * wealth / prices[row][i])

            trades.Add((row, traded))

        returns.Add(Array.sum (worth shares (row + 1)) / Array.sum (worth shares row) - 1.0 - setting.Cost * traded)

    returns.ToArray(), trades.ToArray()

let private annual (returns: float[]) =
    (returns |> Array.fold (fun wealth each -> wealth * (1.0 + each)) 1.0)
    ** (52.0 / float returns.Length)
    - 1.0

let private volatility (returns: float[]) = Statistics.StandardDeviation returns * sqrt 52.0

let private expectStatistics (returns: float[]) (actual: BacktestStatistics) =
    let wealth = returns |> Array.scan (fun wealth each -> wealth * (1.0 + each)) 1.0
    let moment order = returns |> Array.averageBy (fun each -> pown (each - Array.average returns) order)
    let tail level = level + Array.averageBy (fun each -> max (-each - level) 0.0) returns / 0.1

    for name, expected, found in
        [
            "annual return", annual returns, actual.AnnualReturn
            "volatility", volatility returns, actual.Volatility.Value
            "Sharpe ratio", (annual returns - 0.02) / volatility returns, actual.SharpeRatio.Value
            "drawdown",
            wealth |> Array.mapi (fun t now -> 1.0 - now / Array.max wealth[..t]) |> Array.max,
            actual.MaxDrawdown
            "cvar", returns |> Array.map (fun each -> tail -each) |> Array.min, actual.Cvar
            "skewness", moment 3 / moment 2 ** 1.5, actual.Skewness.Value
            "kurtosis", moment 4 / moment 2 ** 2.0 - 3.0, actual.ExcessKurtosis.Value
        ] do
        expectNear 1e-9 expected found name

let private matchesSimulation (setting: Setting) =
    let prices = pricesOf (drawReturns setting.Seed 36 4)

    for row in 0 .. setting.Listing - 1 do
        prices[row][2] <- nan

    let run =
        backtestOf
            prices
            $"market: {{prices: prices.csv, risk_free_rate: 2%%}}
objective: inverse_volatility
backtest: {{window: %d{setting.Window}, rebalance: %d{setting.Every}, lag: %d{setting.Lag}, cost: %g{setting.Cost}, confidence: 0.9}}"

    let returns, trades = simulate setting prices
    let dates shift = [ for row, _ in trades -> weekOf (row - shift) ]
    expectAllNear 1e-12 returns run.Returns "returns"
    expectAllNear 1e-12 (Array.map snd trades) (run.Rebalances |> Seq.map _.Turnover) "turnover"
    Expect.sequenceEqual (run.Rebalances |> Seq.map _.Date) (dates setting.Lag) "decisions"
    Expect.sequenceEqual (run.Rebalances |> Seq.map _.TradeDate) (dates 0) "trades"
    Expect.sequenceEqual run.Dates [ for row in fst trades[0] + 1 .. 36 -> weekOf row ] "dates"
    expectNear 1e-12 (Array.averageBy snd trades[1..]) run.Statistics.Turnover.Value "mean turnover"
    expectStatistics returns run.Statistics

/// The best long-only Sharpe ratio of two assets: that of one of them, or of the tangency portfolio if it is long in both.
let private bestSharpeRatio (returns: float[][]) =
    let series = [| column 0 returns; column 1 returns |]

    let covariance =
        CreateMatrix.Dense<float>(2, 2, fun i j -> 52.0 * Statistics.Covariance(series[i], series[j]))

    let means = CreateVector.DenseOfArray(series |> Array.map (fun each -> 52.0 * Array.average each))
    let tangency = covariance.Solve means

    if tangency.Minimum() > 0.0 then
        sqrt (tangency.DotProduct means)
    else
        max (means[0] / sqrt covariance[0, 0]) (means[1] / sqrt covariance[1, 1])

[<Tests>]
let tests =
    testList
        "backtest against a re-computation"
        [
            testPropertyWithConfig (seeded 40) "returns, dates, turnover and statistics"
            <| Prop.forAll settings matchesSimulation

            test "figures against a benchmark, as a column or as weights" {
                let returns = drawReturns 1 40 4

                for benchmark, theirs in
                    [
                        "A4", column 3 returns[10..]
                        "{A1: 0.6, A2: 0.4}", returns[10..] |> Array.map (fun row -> 0.6 * row[0] + 0.4 * row[1])
                    ] do
                    let model = $"market: {{prices: prices.csv}}\nbenchmark: %s{benchmark}\nbacktest: {{window: 10}}"
                    let run = backtestOf (pricesOf returns) model
                    let own, figures = Array.ofSeq run.Returns, run.Statistics
                    let beta = Statistics.Covariance(own, theirs) / Statistics.Variance theirs
                    let remaining multiple = volatility (Array.map2 (fun mine its -> mine - multiple * its) own theirs)
                    let active = annual own - annual theirs
                    expectAllNear 1e-12 theirs run.BenchmarkReturns "the benchmark's returns"

                    expectAllNear
                        1e-9
                        [ beta; remaining 1.0; remaining beta; active; active / remaining 1.0 ]
                        ([
                            figures.Beta
                            figures.TrackingError
                            figures.ResidualVolatility
                            figures.ActiveReturn
                            figures.InformationRatio
                         ]
                         |> List.map _.Value)
                        benchmark
            }

            test "the regression solves the normal equations" {
                let returns, factors = drawReturns 2 60 3, drawReturns 3 60 2

                let run =
                    backtestWith
                        [ "factors.csv", csvOf [ "value"; "size" ] (pricesOf factors) ]
                        (pricesOf returns)
                        "market: {prices: prices.csv, factors: {prices: factors.csv}}\nbacktest: {window: 12, rebalance: 6, lag: 1}"

                let x = CreateMatrix.DenseOfRowArrays(factors[13..] |> Array.map (Array.append [| 1.0 |]))
                let y = CreateVector.DenseOfEnumerable run.Returns
                let inverse = x.TransposeThisAndMultiply(x).Inverse()
                let estimates = inverse.Multiply(x.TransposeThisAndMultiply y)
                let unexplained = (y.Subtract(x.Multiply estimates)).L2Norm() ** 2.0
                let statistic j = estimates[j] / sqrt (unexplained / 44.0 * inverse[j, j])
                let fit = run.Regression
                Expect.sequenceEqual (fit.Factors |> Seq.map _.Name) [ "value"; "size" ] "names"
                expectAllNear 1e-10 estimates (fit.Intercept :: [ for each in fit.Factors -> each.Loading ]) "estimates"

                expectAllNear
                    1e-8
                    (List.init 3 statistic)
                    (fit.InterceptTStatistic.Value :: [ for each in fit.Factors -> each.TStatistic.Value ])
                    "t statistics"

                expectNear 1e-10 (1.0 - unexplained / (46.0 * Statistics.Variance run.Returns)) fit.RSquared.Value "R²"
            }

            test "a smoothed scale follows its rule, and skips the dates with no positive Sharpe ratio" {
                let returns = drawReturns 4 70 2 |> Array.map (Array.map (fun each -> each - 0.005))

                let run =
                    backtestOf
                        (pricesOf returns)
                        "market: {prices: prices.csv}
risk: {standard_deviation: {scale: {at_least: 3, margin: 0.2, smoothing: 0.7, multiple: 2}}}
backtest: {window: 10, rebalance: 2}"

                let next (last: float option) first =
                    let best = bestSharpeRatio returns[first .. first + 9]

                    let floor =
                        last |> Option.map (fun scale -> 0.7 * scale + 0.3 * 2.0 * best) |> Option.defaultValue 3.0

                    let scale = max floor (1.2 * best)
                    if best > 0.0 then scale, Some scale else infinity, last

                let expected = List.mapFold next None [ 0..2..58 ] |> fst
                let inverses (scales: float seq) = scales |> Seq.map (fun scale -> 1.0 / scale)
                Expect.contains expected infinity "the draws must hold a window of losses"
                expectAllNear 1e-6 (inverses expected) (inverses (run.Rebalances |> Seq.map _.Result.Scale.Value)) "1/c"
            }
        ]
