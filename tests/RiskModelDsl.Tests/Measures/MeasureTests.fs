module RiskModelDsl.Tests.Measures.MeasureTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Programs
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private returns = seededReturns 11 70 4
let private b = [| 0.4; 0.3; 0.2; 0.1 |]
let private even = Array.create 4 0.25
let private others = seededReturns 2 20 4
let private shares (values: float[]) = values |> Array.map (fun value -> value / Array.sum values)

let private transfers (x: float[]) =
    [
        for from in 0..3 do
            for target in 0..3 do
                for size in [ 1e-4; 1e-2 ] do
                    if from <> target && x[from] >= size then
                        x
                        |> Array.mapi (fun i xi ->
                            xi + (if i = target then size else 0.) - (if i = from then size else 0.))
    ]

let private testsOf (market: Market) (p: float[]) (name: string, measure: RiskMeasure, definition) =
    let model = Model.For(market).WithRisk measure
    let formula = MeasureFormulas.valueOf definition p returns

    testList
        name
        [
            for alpha in [ -9.; -1.; 0.6 ] do
                test $"is budgeted at alpha %g{alpha}, by a true subgradient" {
                    let portfolio = (solved (model.RiskBudget(vector b, alpha))).Portfolio
                    let x = portfolio.ToArray()
                    let marginals = portfolio.Assets |> Seq.map _.MarginalRisk |> Seq.toArray
                    let targets = Array.map2 (fun xi bi -> bi * (xi / bi) ** ((1. + alpha) / 2.)) x b
                    expectNear 1e-12 (formula x) portfolio.Risk "risk"
                    expectNear 1e-9 (formula x) (dot x marginals) "contributions add up"
                    expectAllNear 1e-7 (shares targets) (portfolio.Assets |> Seq.map _.RiskShare.Value) "shares"

                    for other in others do
                        Expect.isLessThanOrEqual (dot other marginals) (formula other + 1e-12) "the plane lies below"
                }

            test "is an objective and a constraint" {
                let least = solved (model.MinRisk())

                for near in transfers (least.Portfolio.ToArray()) do
                    Expect.isLessThanOrEqual least.Objective.Value (formula near + 1e-10) "the least risk"

                let limit = (least.Objective.Value + formula even) / 2.
                let x = weightsOf (model.Minimize(SumOfSquares).SubjectTo(Risk |> atMost limit))
                expectNear 1e-9 limit (formula x) "the limit binds"
            }

            test "gives the best ratio, for one period" {
                let means = [| 0.02; 0.05; 0.07; 0.08 |]
                let ratio x = dot means x / 12. / formula x
                let best = solved (Model.For(market.WithExpectedReturns(vector means)).WithRisk(measure).MaxRatio())
                expectNear 1e-8 (ratio (best.Portfolio.ToArray())) best.Objective.Value "objective"

                for near in transfers (best.Portfolio.ToArray()) do
                    Expect.isGreaterThanOrEqual best.Objective.Value (ratio near - 1e-8) "the best ratio"
            }

            test "of given weights adds up" {
                let portfolio = model.Weights(vector b).Solve().Portfolio
                expectNear 1e-12 (formula b) (portfolio.Assets |> Seq.sumBy _.RiskContribution) "contributions"
            }

            test "repairs any dual vector into one that lies below it, and keeps a true one" {
                let scenarios = model.EqualWeight().Solve().Valuation.Measure.Function :?> ScenarioFunction
                let random = Random 5

                let plane (dual: float[]) =
                    let slopes = Array.zeroCreate 4
                    scenarios.Repair(Span dual)
                    scenarios.Subgradient(ReadOnlySpan dual, Span slopes)
                    slopes

                for x in others do
                    let worst = scenarios.LossMeasure.Worst(scenarios.Losses(ReadOnlySpan x))
                    let value = formula x
                    expectNear 1e-13 value (dot (plane (Array.copy worst)) x) "a true dual vector"

                    // The greedy vector leans toward the losses, which is what a backend's error could do.
                    let greedy size =
                        Array.map2 (fun c loss -> c + size * loss) worst (scenarios.Losses(ReadOnlySpan x))

                    let noisy size = worst |> Array.map (fun c -> c + size * (random.NextDouble() - 0.3))

                    for dual in [ greedy 1e-3; greedy 1e3; noisy 1e-5; noisy 10.; Array.map ((*) 1.001) worst ] do
                        Expect.isLessThanOrEqual (dot (plane dual) x) (value + 1e-14) "a false one"
            }
        ]

[<Tests>]
let equallyLikely =
    testList
        "scenario risk"
        (List.map (testsOf (marketOfReturns returns) (Array.create 70 (1. / 70.))) MeasureFormulas.all)

[<Tests>]
let weighted =
    let weights = Array.init 70 (fun t -> 1. + float (t * 37 % 11))
    let market = (marketOfReturns returns).WithProbabilities weights
    testList "weighted scenario risk" (List.map (testsOf market (shares weights)) MeasureFormulas.ofLosses)
