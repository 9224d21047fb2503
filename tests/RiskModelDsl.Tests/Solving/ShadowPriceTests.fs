module RiskModelDsl.Tests.Solving.ShadowPriceTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private scenarios = Model.For(marketOfReturns (seededReturns 3 80 4))
let private equalWeights = ModelVector.Equal

let private objectives =
    [
        "min_risk", sixAssets.MinRisk()
        "mean_variance", sixAssets.MeanVariance 30.
        "max_sharpe", sixAssets.MaxSharpe()
        "max_diversification", sixAssets.MaxDiversification()
        "risk parity", sixAssets
        "a small q under a deviation", sixAssets.WithRisk(RiskMeasure.StandardDeviation 2.).RiskBudget(alpha = 0.5)
        "closest", sixAssets.RiskBudget(fit = Fit.Closest)
        "a sum", sixAssets.Minimize(Volatility + 0.01 * Hellinger())
    ]

/// Each binds under every objective above.
let private limits: (string * float * (float -> Constraint)) list =
    [
        "a cap on each weight", 0.2, capped
        "a floor on a group", 0.35, (fun bound -> weight "equity" |> atLeast bound)
        "turnover", 0.2, (fun bound -> Turnover equalWeights |> atMost bound)
        "tracking error", 0.02, (fun bound -> TrackingError equalWeights |> atMost bound)
        "a sum of squares", 0.18, (fun bound -> SumOfSquares |> atMost bound)
        "a divergence", 0.03, (fun bound -> KullbackLeibler() |> atMost bound)
        "a floor on a concave quantity", -0.03, (fun bound -> -KullbackLeibler() |> atLeast bound)
    ]

let private expectPrice (model: Model) bound (limit: float -> Constraint) =
    let at bound = solved (model.SubjectTo((limit bound).Named "limit"))
    let step = 1e-4 * abs bound

    let difference =
        ((at (bound + step)).Objective.Value - (at (bound - step)).Objective.Value) / (2. * step)

    let report = (at bound).Constraints |> Seq.find (fun each -> each.Name = "limit")
    Expect.isTrue report.Binding "binding"
    Expect.notEqual report.ShadowPrice.Value 0. "priced"
    expectNear (1e-4 * abs difference) difference report.ShadowPrice.Value "the price"

[<Tests>]
let tests =
    testList
        "a shadow price is the finite difference of the objective"
        [
            for objective, model in objectives do
                for name, bound, limit in limits do
                    test $"%s{name} under %s{objective}" { expectPrice model bound limit }

            test "the budget" { expectPrice (sixAssets.MinRisk()) 0.9 Budget.EqualTo }
            test "the budget of a capped ratio" { expectPrice (sixAssets.SubjectTo(capped 0.2)) 0.9 Budget.EqualTo }
            test "a variance" { expectPrice (sixAssets.MaxReturn()) 0.01 (fun bound -> Variance |> atMost bound) }
            test "a risk share" {
                expectPrice (sixAssets.MinRisk()) 0.5 (fun bound -> RiskShare [ "bonds" ] |> atMost bound)
            }

            test "a floor under a short position" {
                let model = sixAssets.RiskBudget(signs = vector [ 1.; 1.; -1.; 1.; 1.; 1. ])
                expectPrice model -0.2 (ModelVector.All >> EachWeight.AtLeast)
            }

            test "a limit on semi-deviation" {
                expectPrice (scenarios.WithRisk(RiskMeasure.SemiDeviation).Minimize SumOfSquares) 0.009 (fun bound ->
                    Risk |> atMost bound)
            }

            test "long-only, which rises like any floor" {
                let model = Model.For(fourAssets).MinRisk()
                let floored = solved (model.SubjectTo(EachWeight.AtLeast(ModelVector.All 1e-6)))
                let result = solved model

                expectNear
                    1e-5
                    ((floored.Objective.Value - result.Objective.Value) / 1e-6)
                    result.Constraints[0].ShadowPrice.Value
                    "price"
            }

            test "a constraint with slack has none" {
                let report = Seq.last (solved (sixAssets.MinRisk().SubjectTo(capped 0.9))).Constraints
                Expect.equal (report.Binding, report.ShadowPrice.Value) (false, 0.) "slack"
            }
        ]
