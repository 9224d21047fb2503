/// Views, clusters and funds on markets that a study estimates anew; and the studies `stability` and `sweep --seek`.
module RiskModelDsl.Tests.Views.ResamplingTests

open System
open System.IO
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.FSharp
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.StudyRuns

let private prices = pricesOf (drawReturns 6 70 6)

let private funds =
    "funds: {X: {A1: 0.5, A2: 0.5}, Y: {A2: 0.2, A3: 0.8}, Z: {A4: 0.5, A5: 0.3, A6: 0.2}}\n"

let private views =
    "black_litterman: {prior: {weights: risk_parity, sharpe_ratio: 0.5}, views: [{of: {A1: 1, A6: -1}, return: 2%}]}"

/// The keys of the market beside its table, and the rest of the model.
let private models =
    [
        "volatilities: {A1: 0.3}, estimator: denoise", ""
        views, "objective: max_sharpe"
        "estimator: oas", "objective: hierarchical\nconstraints: [w <= 0.3]"
        "", "clusters: {count: 3, linkage: ward}\nobjective: {risk_budget: {over: groups}}"
        "", "clusters: {count: 3, linkage: ward}\nconstraints: [{box: {of: [C1, A6], max: 0.17}}, 'weight(C2) >= 0.2']"
        "", funds + "objective: {risk_budget: {over: look_through, fit: closest}}"
        views, funds + "objective: max_sharpe\nconstraints: ['look_through[A2] <= 0.2']"
    ]

let private withModel (table: float[][]) (market: string) (rest: string) action =
    let model = $"market: {{prices: prices.csv, %s{market}}}\n%s{rest}"
    withFiles [ "prices.csv", csvOf (namesOf 6) table; "model.yaml", model ] (fun path -> action (path "model.yaml"))

let private solvedOn table market rest = withModel table market rest (fun path -> ModelFile.Load(path).Solve())

let private backtested table market (rest: string) =
    backtestOf table $"market: {{prices: prices.csv, %s{market}}}\n%s{rest}\nbacktest: {{window: 30, rebalance: 13}}"

let private alphaPath = "market: {volatilities: {a: 5%, b.x: 15%, c: 25%}}\nobjective: risk_budget"

let private seek (model: string) (options: string list) =
    withFiles [ "m.yaml", model ] (fun path -> runJson ([ "sweep"; path "m.yaml"; "--vary" ] @ options))

let private seekAlpha values goal = seek alphaPath [ "objective.risk_budget.alpha"; "--values"; values; "--seek"; goal ]

[<Tests>]
let backtests =
    testList
        "in a backtest"
        [
            for market, rest in models do
                test $"each decision is that of its window alone: %s{market} %s{rest}" {
                    let decisions = (backtested prices market rest).Rebalances
                    Expect.equal decisions.Count 4 "decisions"

                    for k, decision in Seq.indexed decisions do
                        let alone = solvedOn prices[13 * k .. 13 * k + 30] market rest
                        Expect.equal decision.Result.Status alone.Status alone.Message

                        if alone.HasPortfolio then
                            expectAllNear
                                1e-6
                                (alone.Portfolio.ToArray())
                                (decision.Result.Portfolio.ToArray())
                                "weights"
                }

            test "funds keep a series of rates for their cash" {
                let rates = csvOf [ "rate" ] [| for t in 0..70 -> [| 0.01 + 0.001 * float t |] |]

                let earned (rest: string) =
                    let market = "market: {prices: prices.csv, risk_free_rate: rates.csv}\nbacktest: {window: 60}\n"
                    (backtestWith [ "rates.csv", rates ] prices (market + rest)).Returns

                let direct = earned "objective: {weights: {A1: 0.25, A2: 0.25}}"
                expectAllNear 1e-14 direct (earned (funds + "objective: {weights: {X: 0.5}}")) "returns"
            }

            test "a fund earns what it holds" {
                let ofFunds = backtested prices "" (funds + "objective: {weights: [0, 1, 0]}")
                let expected = drawReturns 6 70 6 |> Array.skip 30 |> Array.map (fun row -> 0.2 * row[1] + 0.8 * row[2])
                expectAllNear 1e-14 expected ofFunds.Returns "returns"
            }

            test "a fund and a view sit out with an asset that is not listed yet" {
                let late = prices |> Array.mapi (fun t row -> if t < 20 then Array.updateAt 5 nan row else row)

                let result =
                    backtested late views (funds + "objective: max_sharpe\nconstraints: ['look_through[A6] <= 0.1']")

                Expect.equal
                    [ for each in result.Rebalances -> List.ofSeq each.SittingOut ]
                    [ [ "Z" ]; [ "Z" ]; []; [] ]
                    "funds"

                Expect.equal
                    [ for each in result.Rebalances -> each.Result.Portfolio.Views.Count ]
                    [ 0; 0; 1; 1 ]
                    "views"

                expectMentions [ "'A1 - A6' is left out" ] (String.concat "\n" result.Warnings)
            }
        ]

[<Tests>]
let stability =
    testList
        "stability"
        [
            test "has the bands of the F distribution for two uncorrelated assets" {
                // Inverse volatility holds 1/(1 + √F) of the first. F(20, 20) has its 95% point at 2.124.
                let model = Model.For(uniform [ 0.2; 0.2 ] 0.).InverseVolatility()
                let band = model.Stability(StabilityOptions(Samples = 1000, Periods = 21)).Assets[0]
                let low = 1. / (1. + sqrt 2.124)
                expectAllNear 0.011 [ 0.5; 0.5; low; 1. - low ] [ band.Weight; band.Mean; band.Low; band.High ] "band"
            }

            test "draws means with the error of their months" {
                // The best asset is the first, by one standard error of the difference: 0.1 √2 / √8 = 0.05.
                let market = (uniform [ 0.1; 0.1 ] 0.).WithExpectedReturns(vector [ 0.1; 0.05 ])
                let study = Model.For(market).MaxReturn().Stability(StabilityOptions(Samples = 400, Periods = 96))
                expectNear 0.055 0.8413 study.Assets[0].Mean "the chance that it stays so"
            }

            test "draws whole runs, which wrap around" {
                // Any two periods running have the same means here, and single ones do not.
                let model =
                    Model.For(marketOfReturns [| for t in 0..9 -> [| 0.01 + 0.1 * -1. ** t; 0. |] |]).MaxReturn()

                let mean block = model.Stability(StabilityOptions(Samples = 100, Block = block)).Assets[0].Mean
                expectNear 1e-9 1. (mean 2) "in pairs"
                expectNear 0.15 0.623 (mean 1) "the chance of 5 gains or more in 10"
            }

            test "gives the same bands for a seed, on one thread or on all" {
                let model = Model.For(marketOfReturns (drawReturns 7 50 5)).MinRisk()

                let bands seed =
                    model |> Study.stability (StabilityOptions(Samples = 40, Seed = seed)) |> Stability.bands

                let alone = Threading.Tasks.ConcurrentExclusiveSchedulerPair().ExclusiveScheduler
                let onOne = Threading.Tasks.TaskFactory(alone).StartNew(fun () -> bands 1).Result
                Expect.equal (bands 1) onOne "same seed"
                Expect.notEqual (bands 2) onOne "another seed"
            }

            for market, rest in
                ("probabilities: {half_life: 30}", "risk: cvar")
                :: ("estimator: {ewma: {half_life: 20}}", "")
                :: models do
                test $"moves the weights of %s{market} %s{rest}" {
                    let study =
                        withModel prices market rest (fun path ->
                            ModelFile.Load(path).Stability(StabilityOptions(Samples = 5)))

                    Expect.all study.Failures (fun failure -> failure.Status = Status.Infeasible) $"%O{study}"
                    expectNear 1e-8 1. (study.Assets |> Seq.sumBy _.Mean) "budget"
                    Expect.exists study.Assets (fun band -> band.High > band.Low + 1e-3) "spread"
                }

            test "counts failures by cause, in the output and in the report" {
                let least = (solvedOn prices "" "objective: min_risk").Portfolio.Volatility

                let rest =
                    $"objective: max_return\nconstraints: [{{name: calm, rule: volatility <= %f{least * 1.001}}}]"

                withModel prices "" rest (fun path ->
                    let json = runJson [ "stability"; path; "--samples"; "20"; "--report"; path + ".html" ]
                    Expect.equal (textsAt "failures.status" json) [ "infeasible" ] "cause"
                    expectMentions [ "calm" ] (List.head (textsAt "failures.message" json))
                    let failed = List.head (numbersAt "failures.count" json)
                    expectMentions [ $"%g{20. - failed} of 20" ] (List.head (textsAt "message" json))

                    expectMentions
                        [ "Bands of the weights"; "Samples with no portfolio" ]
                        (File.ReadAllText(path + ".html")))
            }

            test "refuses options that do not fit the market" {
                let given, estimated = Model.For fourAssets, Model.For(marketOfReturns (drawReturns 7 50 2))
                expectMisuse [ "'block' needs a table" ] (fun () -> given.Stability(StabilityOptions(Block = 2)))
                expectMisuse [ "'block'"; "50" ] (fun () -> estimated.Stability(StabilityOptions(Block = 50)))
                expectMisuse [ "'periods'" ] (fun () -> estimated.Stability(StabilityOptions(Periods = 50)))
                expectMisuse [ "'samples'" ] (fun () -> given.Stability(StabilityOptions(Samples = 1)))
            }
        ]

[<Tests>]
let seeking =
    testList
        "seek"
        [
            for values in [ "-20 0.9"; "1 -.inf"; "-9:1:2.5" ] do
                test $"finds risk parity by one of its weights among %s{values}" {
                    let json = seekAlpha values $"weights.b.x = %.15f{5. / 23.}"
                    expectAllNear 1e-6 [ -1. ] (numbersAt "value" json) "alpha"
                    expectAllNear 1e-7 (List.replicate 3 (1. / 3.)) (numbersAt "assets.risk_share" json) "shares"
                }

            test "finds a duplication sensitivity" {
                let json = seekAlpha "-1 0.9" "duplication_sensitivity = 0.025"
                expectAllNear 1e-7 [ 0.025 ] (numbersAt "duplication_sensitivity" json) "sensitivity"
            }

            test "passes over an end with no portfolio" {
                let figure (result: Result) = Some result.Portfolio["A1"]
                let value, _ = Study.seek figure 0.33 (0.1, 1.) (fun cap -> Model.For(fourAssets).SubjectTo(capped cap))
                expectNear 1e-7 0.33 value.Value "cap"
            }

            test "says why there is no such value" {
                let expectRefusal status words json =
                    Expect.equal (textsAt "status" json) [ status ] "status"
                    expectMentions words (List.head (textsAt "message" json))

                seekAlpha "-1 0" "assets.c.weight = 90%" |> expectRefusal "no_solution" [ "0.9"; "runs from" ]
                seekAlpha "-1 0" "volatilty = 6%" |> expectRefusal "invalid" [ "Did you mean 'volatility'" ]
                seekAlpha "-1 0" "weights = 6%" |> expectRefusal "invalid" [ "weights.a" ]
                seekAlpha "-1 0" "volatility" |> expectRefusal "invalid" [ "--seek" ]
                seekAlpha "-1" "volatility = 6%" |> expectRefusal "invalid" [ "two" ]

                seek
                    "market: {volatilities: [0.1, 0.2], expected_returns: [0.05, 0]}\nobjective: max_return"
                    [ "market.expected_returns.1"; "--values"; "0 0.123"; "--seek"; "weights.A1 = 0.37" ]
                |> expectRefusal "no_solution" [ "At 0.05"; "jumps" ]
            }
        ]
