module RiskModelDsl.Tests.Solving.ScenarioTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private returns = seededReturns 11 70 4
let private model = Model.For(marketOfReturns returns)
let private b = [| 0.4; 0.3; 0.2; 0.1 |]
let private series x = returns |> Array.map (dot x)
let private centred (values: float[]) = values |> Array.map (fun value -> value - Array.average values)

/// The least of Rockafellar and Uryasev's function, which lies at one of the losses.
let private tail (losses: float[]) =
    losses
    |> Array.map (fun v -> v + (losses |> Array.sumBy (fun loss -> max (loss - v) 0.)) / (0.08 * 70.))
    |> Array.min

let private drawdowns (values: float[]) =
    let wealth = Array.scan (+) 0. values
    Array.map2 (-) (Array.scan max 0. wealth).[2..] wealth[1..]

let private measures: (string * RiskMeasure * (float[] -> float)) list =
    [
        "cvar", RiskMeasure.Cvar 0.92, series >> Array.map (~-) >> tail
        "centered cvar", RiskMeasure.Cvar(0.92, true), series >> centred >> Array.map (~-) >> tail
        "cdar", RiskMeasure.Cdar 0.92, series >> drawdowns >> tail
        "semi-deviation",
        RiskMeasure.SemiDeviation,
        series >> centred >> Array.sumBy (fun r -> min r 0. ** 2. / 69.) >> sqrt
        "mean absolute deviation", RiskMeasure.MeanAbsoluteDeviation, series >> centred >> Array.averageBy abs
    ]

[<Tests>]
let tests =
    testList
        "scenario risk"
        [
            for name, measure, formula in measures do
                for alpha in [ -9.; -1.; 0.6 ] do
                    test $"%s{name} is budgeted at alpha %g{alpha}, by a true subgradient" {
                        let portfolio = (solved (model.WithRisk(measure).RiskBudget(vector b, alpha))).Portfolio
                        let x = portfolio.ToArray()
                        let marginals = portfolio.Assets |> Seq.map _.MarginalRisk |> Seq.toArray
                        let targets = Array.map2 (fun xi bi -> bi * (xi / bi) ** ((1. + alpha) / 2.)) x b
                        expectNear 1e-12 (formula x) portfolio.Risk "risk"
                        expectNear 1e-9 (formula x) (dot x marginals) "contributions add up"

                        expectAllNear
                            1e-7
                            (targets |> Array.map (fun t -> t / Array.sum targets))
                            (portfolio.Assets |> Seq.map _.RiskShare.Value)
                            "shares"

                        for other in seededReturns 2 20 4 do
                            Expect.isLessThanOrEqual
                                (dot other marginals)
                                (formula other + 1e-12)
                                "the plane lies below the measure"
                    }

                test $"%s{name} is an objective and a constraint" {
                    let least = (solved (model.WithRisk(measure).MinRisk())).Objective.Value
                    Expect.isLessThanOrEqual least (formula [| 0.85; 0.1; 0.05; 0. |]) "the least risk"

                    let limit = (least + formula (Array.create 4 0.25)) / 2.
                    let x = weightsOf (model.WithRisk(measure).Minimize(SumOfSquares).SubjectTo(Risk |> atMost limit))
                    expectNear 1e-9 limit (formula x) "the limit binds"
                }

                test $"%s{name} of given weights adds up" {
                    let portfolio = model.WithRisk(measure).Weights(vector b).Solve().Portfolio
                    expectNear 1e-12 (formula b) (portfolio.Assets |> Seq.sumBy _.RiskContribution) "contributions"
                }
        ]
