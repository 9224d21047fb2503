module RiskModelDsl.Tests.Modeling.MisuseTests

open System.Collections.Generic
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private misuse name words (action: unit -> 'T) = test name { expectMisuse words action }

let private noReturns = Model.For(uniform [ 0.1; 0.2 ] 0.)

[<Tests>]
let convexity =
    testList
        "convexity is tracked"
        [
            misuse "a floor on volatility" [ "volatility"; "not convex" ] (fun () -> Volatility |> atLeast 0.1)
            misuse "an equality on variance" [ "variance"; "not convex" ] (fun () -> Variance.EqualTo 0.01)
            misuse "a negative weight" [ "variance"; "not convex" ] (fun () -> sixAssets.Minimize(Budget - Variance))
            misuse "a concave part under a cap" [ "gross_exposure"; "not convex" ] (fun () ->
                Variance - GrossExposure |> atMost 1.)
            misuse "a floor on an error" [ "budget_error"; "not convex" ] (fun () -> BudgetError() |> atLeast 0.1)
            misuse "a barrier past alpha 1" [ "barrier"; "not convex" ] (fun () -> Barrier(alpha = 2.))
            misuse "a budget past alpha 1" [ "alpha" ] (fun () -> sixAssets.RiskBudget(alpha = 1.5))
            misuse "a value at risk below the median" [ "confidence" ] (fun () -> RiskMeasure.GaussianVar 0.3)

            test "parts that cancel leave a convex quantity" {
                let model = sixAssets.Minimize(3. * Variance - 2. * Variance)
                expectAllNear 1e-9 (weightsOf (sixAssets.MinRisk())) (weightsOf model) "weights"
            }

            test "a concave quantity may have a floor" {
                let floor = ExpectedReturn - 0.5 * Volatility |> atLeast -0.004
                let portfolio = (solved (sixAssets.MaxReturn().SubjectTo floor)).Portfolio
                expectNear 1e-9 -0.004 (portfolio.ExpectedReturn.Value - 0.5 * portfolio.Volatility) "the floor binds"
            }
        ]

[<Tests>]
let names =
    testList
        "names and vectors are checked where they are given"
        [
            misuse "an unknown group" [ "equty"; "'equity'" ] (fun () ->
                sixAssets.SubjectTo(weight "equty" |> atMost 1.))
            misuse "an unknown member" [ "metals"; "A7" ] (fun () -> sixAssets.WithGroup("metals", [ "A7" ]))
            misuse "a group twice" [ "bonds"; "twice" ] (fun () -> sixAssets.WithGroup("bonds", [ "A1" ]))
            misuse "a wrong length" [ "budgets"; "2 numbers"; "6 assets" ] (fun () ->
                sixAssets.RiskBudget(vector [ 1.; 1. ]))
            misuse "a negative budget" [ "A2"; "negative" ] (fun () -> noReturns.RiskBudget(vector [ 1.; -1. ]))
            misuse "no budget at all" [ "all 0" ] (fun () -> noReturns.RiskBudget(vector [ 0.; 0. ]))
            misuse "a NaN" [ "from"; "A1" ] (fun () -> noReturns.Minimize(Turnover(vector [ nan; 1. ])))
            misuse "a sign of 0" [ "signs"; "A2" ] (fun () -> noReturns.RiskBudget(signs = vector [ 1.; 0. ]))
            misuse "crossed bounds" [ "A1"; "min" ] (fun () ->
                noReturns.SubjectTo(EachWeight.Between(vector [ 0.6; 0. ], ModelVector.All 0.5)))
            misuse "a name twice" [ "'cap'" ] (fun () ->
                noReturns.SubjectTo((capped 0.9).Named "cap", (capped 0.8).Named "cap"))
            misuse "a built-in name" [ "long_only" ] (fun () -> noReturns.SubjectTo((capped 0.9).Named "long_only"))
            misuse "an unknown backend" [ "neuton"; "'newton'" ] (fun () -> noReturns.WithSolver "neuton")
            misuse "no expected returns" [ "max_sharpe"; "expected_returns" ] (fun () -> noReturns.MaxSharpe())
            misuse "no factors" [ "factors" ] (fun () -> noReturns.RiskBudget(over = Over.Factors))
            misuse "an unknown factor" [ "F4" ] (fun () ->
                Model.For(threeFactors).SubjectTo(FactorExposure [ "F4" ] |> atMost 1.))
            misuse "no table" [ "cvar"; "prices" ] (fun () -> noReturns.WithRisk(RiskMeasure.Cvar()))
            misuse "too few rows" [ "100 rows"; "confidence" ] (fun () ->
                Model.For(marketOfReturns (seededReturns 1 60 3)).WithRisk(RiskMeasure.Cvar 0.99))
            misuse "groups that overlap" [ "A2"; "'equity'"; "'value'" ] (fun () ->
                sixAssets.WithGroup("value", [ "A2" ]).RiskBudget(over = Over.Groups))
            misuse "groups that miss an asset" [ "A2"; "none" ] (fun () ->
                noReturns.WithGroup("first", [ "A1" ]).RiskBudget(over = Over.Groups))

            test "groups that the budgets do not name may overlap those that they do" {
                let budgets = byName [ "equity", 0.5; "bonds", 0.3; "other", 0.2 ]
                let model = sixAssets.WithGroup("value", [ "A2"; "A5" ]).RiskBudget(budgets, over = Over.Groups)
                let shares = (solved model).Portfolio.Groups |> Seq.map _.RiskShare.Value
                expectAllNear 1e-9 [ 0.5; 0.3; 0.2; 0.35 ] shares "shares"
            }

            test "a model is not changed by the ones made from it" {
                let before = weightsOf sixAssets
                sixAssets.MinRisk().SubjectTo(capped 0.2) |> ignore
                expectAllNear 0. before (weightsOf sixAssets) "weights"
            }

            test "a missing portfolio throws with the explanation, and a missing asset with the nearest name" {
                let result = sixAssets.SubjectTo(capped 0.1).Solve()

                Expect.throwsC
                    (fun () -> ignore result.Portfolio)
                    (_.Message >> expectMentions [ "infeasible"; "'box'" ])

                Expect.throwsT<KeyNotFoundException>
                    (fun () -> ignore (solved sixAssets).Portfolio["A9"])
                    "unknown asset"
            }
        ]
