module RiskModelDsl.Tests.Solving.CauseTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private floor name bound = (weight name |> atLeast bound).Named $"%s{name} floor"

let private expectConflict (expected: (string * float) list) model =
    let result = refused Status.Infeasible (List.map fst expected) model
    Expect.equal (result.Conflict |> Seq.map _.Name |> Set.ofSeq) (expected |> List.map fst |> Set.ofList) "names"

    for clash in result.Conflict do
        let move = (dict expected)[clash.Name]

        expectNear
            1e-7
            move
            (if clash.Relaxation.HasValue then
                 clash.Relaxation.Value
             else
                 0.)
            clash.Name

let private noSolution name words model = test name { refused Status.NoSolution words (model ()) |> ignore }

let private perfectHedge =
    Model.For(correlated [ 0.1; 0.2; 0.3 ] [ [ 1. ]; [ -1.; 1. ]; [ 0.; 0.; 1. ] ])

[<Tests>]
let conflicts =
    testList
        "a conflict"
        [
            for name, objective in
                [
                    "min_risk", sixAssets.MinRisk()
                    "risk parity", sixAssets
                    "proportional", sixAssets.RiskBudget(fit = Fit.Proportional)
                    "closest", sixAssets.RiskBudget(fit = Fit.Closest)
                    "max_sharpe", sixAssets.MaxSharpe()
                ] do
                test $"has no spare constraint, and says how far each must move, under %s{name}" {
                    objective.SubjectTo(capped 0.6, floor "equity" 0.5, floor "bonds" 0.4, floor "other" 0.2)
                    |> expectConflict [ "equity floor", 0.1; "bonds floor", 0.1; "other floor", 0.1; "budget", 0.1 ]
                }

            test "between a box and the budget" {
                sixAssets.SubjectTo(capped 0.1) |> expectConflict [ "box", 1. / 15.; "budget", 0.4 ]
            }

            test "between bounds that cross" {
                sixAssets.MinRisk().SubjectTo(EachWeight.Of([ "A1" ]).AtMost(ModelVector.All -0.1).Named "short")
                |> expectConflict [ "short", 0.1; "long_only", 0.1 ]
            }

            test "is measured in the user's units, though a variance is compiled as a norm" {
                let least = 1. / (1. / 0.01 + 1. / 0.04)

                Model.For(uniform [ 0.1; 0.2 ] 0.).MinRisk().SubjectTo(Variance |> atMost 0.002)
                |> expectConflict [ "variance", least - 0.002; "budget", 1. - sqrt (0.002 / least) ]
            }

            test "may be one constraint alone" {
                sixAssets.MinRisk().SubjectTo(Volatility |> atMost -0.01)
                |> refused Status.Infeasible [ "'volatility'" ]
                |> _.Conflict
                |> Seq.map _.Name
                |> Seq.toList
                |> fun names -> Expect.equal names [ "volatility" ] "names"
            }

            test "of given weights names the stated constraint, while a default only warns" {
                sixAssets.EqualWeight().SubjectTo(floor "equity" 0.5) |> expectConflict [ "equity floor", 1. / 6. ]

                let result =
                    Model.For(uniform [ 0.1; 0.2 ] 0.).Weights(vector [ 1.5; -0.5 ]).Solve()
                    |> expectStatus Status.Evaluated

                expectMentions [ "long_only" ] (Seq.exactlyOne result.Warnings)
            }
        ]

[<Tests>]
let causes =
    testList
        "no solution names its cause"
        [
            for alpha in [ -3000.; -1.; 0.5 ] do
                noSolution $"a riskless mix at alpha %g{alpha}" [ "66.7% A1"; "33.3% A2" ] (fun () ->
                    perfectHedge.RiskBudget(alpha = alpha))

            noSolution "a riskless mix of a budgeted asset and its hedge" [ "A1"; "A2" ] (fun () ->
                perfectHedge.RiskBudget(vector [ 1.; 0.; 1. ]))
            noSolution "cash with a budget" [ "asset A1" ] (fun () -> Model.For(uniform [ 0.; 0.2 ] 0.))
            noSolution "cash with an inverse" [ "A1" ] (fun () -> Model.For(uniform [ 0.; 0.2 ] 0.).InverseVolatility())
            noSolution "an infinite diversification ratio" [ "A1"; "A2"; "no volatility" ] (fun () ->
                perfectHedge.MaxDiversification())
            noSolution "a scale below the best Sharpe ratio" [ "scale above 0.4624" ] (fun () ->
                Model.For(fourAssets).WithRisk(RiskMeasure.StandardDeviation 0.4))
            noSolution "negative risk under a constraint" [ "scale above" ] (fun () ->
                Model.For(fourAssets).WithRisk(RiskMeasure.StandardDeviation 0.1).SubjectTo(capped 0.9))
            noSolution "no positive excess return" [ "return" ] (fun () ->
                Model.For(fourAssets.WithExpectedReturns(ModelVector.All -0.01)).MaxSharpe())
            noSolution "a ratio that is only approached" [ "only approached" ] (fun () ->
                Model
                    .For(fourAssets.WithExpectedReturns(vector [ -0.05; -0.06; 0.01; 0.02 ]))
                    .LongOnly(false)
                    .MaxSharpe())
            noSolution "a budgeted asset that a box keeps out" [ "A1" ] (fun () ->
                sixAssets.SubjectTo(EachWeight.AtMost(byName [ "A1", 0. ])))
            noSolution "budgeted assets that a row keeps out" [ "A1"; "A2" ] (fun () ->
                sixAssets.SubjectTo(weight "equity" |> atMost 0.))
            noSolution "a barrier that is infinite everywhere" [ "A1"; "barrier" ] (fun () ->
                sixAssets.Minimize(Variance + KullbackLeibler()).SubjectTo(EachWeight.AtMost(byName [ "A1", 0. ])))
            noSolution "a factor that cannot be short" [ "F1"; "signs" ] (fun () ->
                Model.For(threeFactors).RiskBudget(over = Over.Factors, signs = vector [ -1.; 1.; 1. ]))
            noSolution "no lambda" [ "ratio" ] (fun () ->
                Model
                    .For(uniform [ 0.2; 0.05 ] -0.5)
                    .RiskBudget(fit = Fit.Proportional)
                    .SubjectTo(weight "A1" |> atLeast 0.6))
            noSolution "weights that cannot be normalised" [ "normalize" ] (fun () ->
                sixAssets.MinRisk().SubjectTo(FreeBudget).Normalize())

            test "a root with negative risk is a local optimum, with a warning" {
                let result =
                    solved (Model.For(fourAssets).WithRisk(RiskMeasure.StandardDeviation 0.35))
                    |> expectStatus Status.LocalOptimum

                let x = result.Portfolio.ToArray()

                let variance =
                    List.sum
                        [
                            for i in 0..3 do
                                for j in 0..3 -> x[i] * fourAssets.Covariance[i, j] * x[j]
                        ]

                let mean = Seq.map2 (*) fourAssets.ExpectedReturns x |> Seq.sum
                expectNear 1e-12 (0.35 * sqrt variance - mean) result.Portfolio.Risk "risk"
                Expect.isLessThan result.Portfolio.Risk 0. "its sign"

                expectAllNear
                    1e-9
                    (List.replicate 4 0.25)
                    (result.Portfolio.Assets |> Seq.map _.RiskShare.Value)
                    "shares"

                expectMentions [ "negative" ] (Seq.exactlyOne result.Warnings)
            }
        ]

[<Tests>]
let directions =
    testList
        "an unbounded model gives its direction"
        [
            test "which keeps the budget and earns more" {
                let result = Model.For(fourAssets).LongOnly(false).MaxReturn() |> refused Status.Unbounded [ "A4" ]
                let direction = Seq.toArray result.Direction.Values
                expectNear 1e-9 0. (Array.sum direction) "budget"
                Expect.isGreaterThan (dot direction [| 0.05; 0.06; 0.08; 0.12 |]) 0. "return"
            }

            test "along which a singular variance does not grow" {
                let twins = (uniform [ 0.1; 0.1 ] 1.).WithExpectedReturns(vector [ 0.03; 0.04 ])
                let result = Model.For(twins).LongOnly(false).MeanVariance 5. |> refused Status.Unbounded []
                expectAllNear 1e-7 [ -0.5; 0.5 ] result.Direction.Values "the arbitrage"
            }

            test "and no backend passes off a point that has run away along it" {
                let twins = (uniform [ 0.1; 0.1; 0.2 ] 1.).WithExpectedReturns(vector [ 0.03; 0.030001; 0.05 ])
                let longShort = Model.For(twins).LongOnly false

                for backend in [ "auto"; "interior_point" ] do
                    for quantity in [ Variance; Volatility ] do
                        let model = longShort.Minimize(quantity - ExpectedReturn).WithSolver backend
                        refused Status.Unbounded [] model |> ignore
            }

            test "also where only a logarithm falls" {
                let result = sixAssets.SubjectTo(FreeBudget).Minimize(Barrier()) |> refused Status.Unbounded []
                Expect.all result.Direction.Values (fun move -> move >= 0.) "long"
            }
        ]
