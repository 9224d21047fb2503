module RiskModelDsl.Tests.ConstrainedNewton.DualNewtonTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.Stocks

let private mandate objective (rules: string list) = $"objective: %s{objective}\nconstraints: %s{listOf rules}"

let private withCosts =
    "{maximize: 'expected_return - 0.01 * sum(neg(w)) - 10bp * turnover - 0.1 * sum(abs(trade)^1.5)'}"

let private enhancedIndex = mandate "max_return" [ "'tracking_error <= 2%'"; "'turnover <= 40%'" ]

let private longShort =
    "long_only: false\n"
    + mandate withCosts [ "'gross_exposure <= 1.6'"; "'volatility <= 15%'"; "'sum_largest(w, 10) <= 25%'" ]

let private mandates =
    [
        "an enhanced index", enhancedIndex
        "a long-short book with costs", longShort
        "two caps on risk", mandate "max_return" [ "'tracking_error <= 5%'"; "'volatility <= 17%'" ]
        "a cap that does not bind", mandate "max_return" [ "'volatility <= 90%'"; "'w <= 3%'" ]
        "the least volatility under turnover", mandate "min_risk" [ "'turnover <= 50%'" ]
        "the least tracking error under turnover", mandate "{minimize: tracking_error}" [ "'turnover <= 10%'" ]
        "overlapping groups", mandate "{minimize: variance}" bands
        "a sum of the largest that ends at the box", mandate "min_risk" [ "'w <= 2%'"; "'sum_largest(w, 5) <= 10%'" ]
        "a sum of the largest in the objective", mandate "{minimize: 'variance + 0.02 * sum_largest(active, 7)'}" []
        "a soft rule after a sum of the largest",
        mandate
            "{minimize: variance}"
            [ "'sum_largest(w, 5) <= 15%'"; "{rule: 'expected_return >= 9%', soft: {penalty: 0.1}}" ]
        "the best Sharpe ratio in a box, under turnover", mandate "max_sharpe" [ "'w <= 3%'"; "'turnover <= 80%'" ]
        "risk parity near the benchmark", mandate "risk_budget" ("'-0.3% <= active <= 0.3%'" :: bands)
        "risk parity under turnover", mandate "risk_budget" [ "'turnover <= 20%'" ]
    ]

let private objectives =
    [|
        "min_risk"
        "max_sharpe"
        "risk_budget"
        withCosts
        "{maximize: 'expected_return - 3 * variance(active)'}"
    |]

let private rules =
    [|
        "'w <= 4%'"
        "'-1% <= active <= 1%'"
        "'turnover <= 70%'"
        "'sum(abs(active)) <= 60%'"
        "'expected_return >= 6.5%'"
        yield! bands |> List.map (fun band -> band.Replace("0.2%", "2%"))
    |]

let private rulesOfSums =
    [| "'tracking_error <= 4%'"; "'volatility <= 18%'"; "'sum_largest(w, 6) <= 21%'" |]

let private drawn (seed: int) =
    let random = Random seed
    let objective = objectives[random.Next objectives.Length]
    let isRatio = objective = "max_sharpe" || objective = "risk_budget"

    let chosen =
        [ yield! rules; yield! (if isRatio then [||] else rulesOfSums) ]
        |> List.filter (fun _ -> random.Next 3 = 0)

    mandate objective ("'turnover <= 2'" :: chosen)

let private expectAsInteriorPoint (model: Model) =
    let ours, theirs = solved model, solved (model.WithSolver "interior_point")
    Expect.equal ours.Solver.Backend "newton" "the backend"
    Expect.isFalse (ours.Solver.Notes |> Seq.exists (fun note -> note.Contains "handed over")) "a hand-over"
    expectNear (1e-8 * abs theirs.Objective.Value) theirs.Objective.Value ours.Objective.Value "the objective"
    expectAllNear 1e-6 (theirs.Portfolio.ToArray()) (ours.Portfolio.ToArray()) "the weights"

[<Tests>]
let tests =
    testList
        "ConstrainedNewton.Dual"
        [
            for name, text in mandates do
                test $"auto solves %s{name} on the prices, as interior_point does" {
                    expectAsInteriorPoint (stocksFor "auto" 150 text)
                }

            test "drawn mandates are solved as interior_point does" {
                for seed in 1 .. 40 * propertyScale do
                    let model = stocksFor "newton" (60 + seed % 40) (drawn seed)

                    match (model.WithSolver "interior_point").Solve().Status with
                    | Status.Infeasible -> refused Status.Infeasible [] model |> ignore
                    | _ -> expectAsInteriorPoint model
            }

            test "the shadow prices are the objective's slopes in the bounds" {
                let valueAt (risk: float) (trades: float) =
                    mandate "max_return" [ $"'tracking_error <= %.9f{risk}'"; $"'turnover <= %.9f{trades}'" ]
                    |> stocksFor "newton" 150
                    |> solved

                let prices = [ for rule in (valueAt 0.02 0.4).Constraints -> rule.Name, rule.ShadowPrice ] |> Map.ofList
                let slope (above: Result) (below: Result) = (above.Objective.Value - below.Objective.Value) / 2e-7
                let inRisk = slope (valueAt 0.0200001 0.4) (valueAt 0.0199999 0.4)
                let inTrades = slope (valueAt 0.02 0.4000001) (valueAt 0.02 0.3999999)

                let priceOf (word: string) =
                    (prices |> Map.pick (fun name price -> if name.Contains word then Some price else None)).Value

                expectNear (1e-4 * inRisk) inRisk (abs (priceOf "tracking_error")) "the price of risk"
                expectNear (1e-4 * inTrades) inTrades (abs (priceOf "turnover")) "the price of turnover"
            }

            test "a weight that is not traded is exactly the holding" {
                let weights = weightsOf (stocksFor "newton" 150 enhancedIndex)
                let trades = Array.map2 (-) weights (shares 3 150) |> Array.map abs
                Expect.isGreaterThan (trades |> Array.filter ((=) 0.)).Length 20 "weights left alone"
                Expect.all trades (fun trade -> trade = 0. || trade > 1e-9) "no dust"
            }

            for name, text in [ "an enhanced index", enhancedIndex; "a long-short book", longShort ] do
                test $"steps and memory grow with the assets alone for %s{name}" {
                    let small, large = stocksFor "auto" 200 text, stocksFor "auto" 1600 text
                    Expect.isLessThan (bytesToSolve large) (12. * bytesToSolve small) "bytes at eight times the size"
                    Expect.isLessThan (solved large).Solver.Iterations 40 "steps"
                }

            test "rules that clash end at a witness" {
                let result =
                    mandate "max_return" [ "'tracking_error <= 1%'"; "'turnover <= 5%'" ]
                    |> stocksFor "newton" 150
                    |> refused Status.Infeasible [ "tracking_error"; "turnover" ]

                Expect.isLessThan result.Solver.Iterations 30 "steps"
            }

            test "a norm beside other terms of a rule is refused by name" {
                mandate "max_return" [ "{name: cautious, rule: 'volatility - expected_return <= 12%'}" ]
                |> stocksFor "newton" 60
                |> refused Status.Unsupported [ "cautious" ]
                |> ignore
            }
        ]
