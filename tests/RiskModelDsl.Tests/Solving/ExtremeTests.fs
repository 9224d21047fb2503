module RiskModelDsl.Tests.Solving.ExtremeTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private model = Model.For fourAssets

let private objectives =
    [
        "risk parity", model
        "the closest fit", model.RiskBudget(fit = Fit.Closest)
        "least risk", model.MinRisk()
        "the best Sharpe ratio", model.MaxSharpe()
    ]

let private limits (money: float) =
    [
        []
        [ capped (0.33 * money) ]
        [ Weight [ "A1"; "A2" ] |> atMost (0.55 * money); Volatility |> atMost (0.19 * money) ]
        [ Turnover(ModelVector.All(money / 4.)) |> atMost (0.1 * money) ]
    ]

[<Tests>]
let extremes =
    testList
        "at the extremes"
        [
            for name, objective in objectives do
                test $"a budget in money scales the weights of %s{name}" {
                    for money in [ 100.; 1e9 ] do
                        for inFractions, inMoney in List.zip (limits 1.) (limits money) do
                            let scaled = weightsOf (objective.SubjectTo(Budget.EqualTo money :: inMoney))
                            let expected = weightsOf (objective.SubjectTo inFractions)
                            expectAllNear 1e-6 expected (scaled |> Array.map (fun x -> x / money)) "weights"
                }

            for alpha in [ -300.; -1000. ] do
                test $"a capped asset's steep barrier does not blur the others at alpha %g{alpha}" {
                    for limit in [ EachWeight.AtMost(byName [ "A1", 0.24 ]); Weight [ "A1"; "A2" ] |> atMost 0.45 ] do
                        let x = weightsOf (model.RiskBudget(alpha = alpha, fit = Fit.Proportional).SubjectTo limit)
                        let marginal = covarianceTimes fourAssets x
                        expectNear 2e-8 ((marginal[3] / marginal[2]) ** (2. / (1. - alpha))) (x[2] / x[3]) "A3 over A4"
                }

            test "rounding that a huge q magnifies is not called a missed budget" {
                Expect.isEmpty (solved (model.RiskBased(1e9, 1.))).Warnings "warnings"
            }

            test "a ratio under a budget of 0 is scaled to full investment" {
                let neutral = model.MaxSharpe().LongOnly(false).SubjectTo(Budget.EqualTo 0., GrossExposure |> atMost 2.)
                expectNear 1e-9 1. (weightsOf neutral |> Array.sumBy abs) "gross exposure"
            }
        ]
