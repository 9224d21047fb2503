module RiskModelDsl.Tests.Solving.BudgetTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private b = [| 0.3; 0.1; 0.2; 0.15; 0.15; 0.1 |]
let private market = sixAssets.Market
let private rescaled (values: float[]) = values |> Array.map (fun value -> value / Array.sum values)
let private equityFloor = (weight "equity" |> atLeast 0.4).Named "equity floor"

[<Tests>]
let equation =
    testList
        "the budget equation"
        [
            for alpha in [ -200.; -5.; -1.; -0.999999; 0.; 0.9 ] do
                test $"holds at alpha %g{alpha}" {
                    let x = weightsOf (sixAssets.RiskBudget(vector b, alpha))
                    let targets = Array.map2 (fun xi bi -> bi * (xi / bi) ** ((1. + alpha) / 2.)) x b |> rescaled
                    expectAllNear 1e-8 targets (volatilityShares market x) "shares"
                }

            test "at alpha -inf it is the least risky y >= b" {
                let hedged = Model.For(uniform [ 0.2; 0.05 ] -0.5)
                expectAllNear 1e-9 [ 1. / 3.; 2. / 3. ] (weightsOf (hedged.RiskBudget(alpha = -infinity))) "a hedge"
                expectAllNear 1e-9 b (weightsOf (sixAssets.RiskBudget(vector b, -infinity))) "no hedge"
                expectAllNear 1e-9 (Array.create 6 (1. / 6.)) (weightsOf (sixAssets.RiskBased(infinity, 1.))) "gamma"
            }

            test "at alpha 1 an asset with no budget is a free hedge" {
                let x = weightsOf (Model.For(uniform [ 0.2; 0.1 ] -0.5).RiskBudget(vector [ 1.; 0. ], 1.))
                expectAllNear 1e-9 [ 0.5; 0.5 ] x "one unit of the first is best hedged by one of the second"
            }

            test "a tiny gamma needs budgets below the smallest double" {
                let x = weightsOf (sixAssets.RiskBased(0.001, 1.))
                expectAllNear 2e-3 (weightsOf (sixAssets.MaxDiversification())) x "near the most diversified"
            }

            test "a riskless asset with no budget gets no weight, also under a cap that does not bind" {
                let model = Model.For(uniform [ 0.; 0.2; 0.1 ] 0.).RiskBudget(vector [ 0.; 1.; 1. ])
                expectAllNear 1e-10 [ 0.; 1. / 3.; 2. / 3. ] (weightsOf model) "free"
                expectAllNear 1e-10 [ 0.; 1. / 3.; 2. / 3. ] (weightsOf (model.SubjectTo(capped 0.9))) "capped"
            }

            test "capped cash can have a budget" {
                let x = weightsOf (Model.For(uniform [ 0.; 0.2; 0.1 ] 0.).SubjectTo(weight "A1" |> atMost 0.3))
                expectNear 1e-10 0.3 x[0] "cash is at its cap"
            }

            test "signs fix the sides, also under a constraint" {
                let signs = [| 1.; -1.; 1.; 1.; -1.; 1. |]
                let model = sixAssets.RiskBudget(vector b, signs = vector signs)
                expectAllNear 1e-9 b (volatilityShares market (weightsOf model)) "shares"

                let x = weightsOf (model.SubjectTo(EachWeight.AtLeast(ModelVector.All -0.05)))
                expectNear 1e-12 1. (dot signs x) "the sizes sum to 1"
                Expect.equal x[4] -0.05 "the short is at its floor"
            }

            test "within: min_risk meets the groups' budgets with equal marginal risks in each" {
                let model = sixAssets.RiskBudget(vector [ 0.5; 0.3; 0.2 ], over = Over.Groups, within = Within.MinRisk)
                let x = weightsOf model
                let marginals = covarianceTimes market x

                expectAllNear
                    1e-8
                    [ 0.5; 0.3; 0.2 ]
                    (volatilityShares market x |> Array.chunkBySize 2 |> Array.map Array.sum)
                    "groups"

                expectNear 1e-10 marginals[0] marginals[1] "equities"
            }

            test "factor budgets with signs hold in a long-short portfolio" {
                let model =
                    Model
                        .For(threeFactors)
                        .LongOnly(false)
                        .RiskBudget(vector [ 0.6; 0.2; 0.2 ], over = Over.Factors, signs = vector [ 1.; -1.; 1. ])

                let factors = (solved model).Portfolio.Factors
                expectAllNear 1e-8 [ 0.6; 0.2; 0.2 ] (factors |> Seq.map _.RiskShare.Value) "shares"
                Expect.isLessThan factors[1].Exposure 0. "the second factor is short"
            }

            test "an adaptive scale stays above the best Sharpe ratio, or falls back on volatility" {
                let adaptive = RiskMeasure.StandardDeviation(AdaptiveScale(AtLeast = 0.1, Margin = 0.5), 0.25)
                let best = (solved (Model.For(fourAssets).MaxSharpe())).Objective.Value

                expectNear
                    1e-9
                    (1.5 * 0.5 * best)
                    (solved (Model.For(fourAssets).WithRisk adaptive)).Scale.Value
                    "scale"

                let losing = Model.For(fourAssets.WithExpectedReturns(ModelVector.All -0.01))
                expectAllNear 1e-10 (weightsOf losing) (weightsOf (losing.WithRisk adaptive)) "plain risk parity"
            }
        ]

[<Tests>]
let fits =
    testList
        "when a constraint binds"
        [
            for alpha in [ -60.; -1.; 0.5 ] do
                for name, risk in
                    [ "volatility", RiskMeasure.Volatility; "deviation", RiskMeasure.StandardDeviation 2. ] do
                    test $"proportional keeps the untouched assets' proportions at alpha %g{alpha} under %s{name}" {
                        let model = sixAssets.WithRisk(risk).RiskBudget(vector b, alpha, fit = Fit.Proportional)
                        let assets = (solved (model.SubjectTo(weight "equity" |> atLeast 0.5))).Portfolio.Assets

                        let prices =
                            [
                                for i in 2..5 ->
                                    assets[i].MarginalRisk * (assets[i].Weight / b[i]) ** ((1. - alpha) / 2.)
                            ]

                        expectNear 1e-9 1. (assets |> Seq.sumBy _.Weight) "budget"

                        expectAllNear
                            1e-6
                            [ 1.; 1.; 1.; 1. ]
                            (prices |> List.map (fun price -> price / prices.Head))
                            "one lambda"
                    }

            test "ratio depends on the feasible set, and not on how it is written" {
                let asCap = Weight [ "bonds"; "other" ] |> atMost 0.6

                expectAllNear
                    1e-8
                    (weightsOf (sixAssets.SubjectTo equityFloor))
                    (weightsOf (sixAssets.SubjectTo asCap))
                    "weights"
            }

            for fit in [ Fit.Ratio; Fit.Proportional; Fit.Closest ] do
                test $"%A{fit} reports the miss and warns" {
                    let result = solved (sixAssets.RiskBudget(fit = fit).SubjectTo equityFloor)
                    let shares = volatilityShares market (result.Portfolio.ToArray())

                    expectNear
                        1e-12
                        (shares |> Array.map (fun share -> abs (share - 1. / 6.)) |> Array.max)
                        result.BudgetError.Value
                        "miss"

                    expectMentions [ "not met"; "equity floor" ] (Seq.exactlyOne result.Warnings)
                }

                test $"%A{fit} is plain risk parity under a constraint that does not bind" {
                    let result = solved (sixAssets.RiskBudget(fit = fit).SubjectTo(capped 0.9))
                    expectAllNear 1e-9 (weightsOf sixAssets) (result.Portfolio.ToArray()) "weights"
                    Expect.isEmpty result.Warnings "no warning"
                }

            test "with a free budget the scale is as near full investment as the constraints allow" {
                let x = weightsOf (sixAssets.SubjectTo(FreeBudget, Volatility |> atMost 0.02))
                expectNear 1e-8 0.02 (volatilityOf market x) "at the limit"
                expectAllNear 1e-8 (weightsOf sixAssets) (rescaled x) "the same ray"
            }
        ]
