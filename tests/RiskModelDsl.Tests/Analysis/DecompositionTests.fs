module RiskModelDsl.Tests.Analysis.DecompositionTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private x = [| 0.4; 0.3; 0.2; 0.1 |]
let private returns = [| 0.05; 0.06; 0.08; 0.12 |]
let private given = Model.For(fourAssets).Weights(vector x)
let private portfolioOf (model: Model) = (model.Solve() |> expectStatus Status.Evaluated).Portfolio

[<Tests>]
let tests =
    testList
        "the decomposition"
        [
            test "has marginal risks that are finite differences of the risk" {
                let model = Model.For(fourAssets).WithRisk(RiskMeasure.GaussianEs(0.975, 0.5))

                let riskAt asset step =
                    (portfolioOf (
                        model.Weights(vector (x |> Array.mapi (fun i xi -> if i = asset then xi + step else xi)))
                    ))
                        .Risk

                let portfolio = portfolioOf (model.Weights(vector x))

                expectNear
                    1e-6
                    (-0.5 * dot returns x + 2.337803 * sqrt 0.5 * volatilityOf fourAssets x)
                    portfolio.Risk
                    "risk"

                expectAllNear
                    1e-8
                    [ for i in 0..3 -> (riskAt i 1e-5 - riskAt i -1e-5) / 2e-5 ]
                    (portfolio.Assets |> Seq.map _.MarginalRisk)
                    "marginals"
            }

            test "implies the expected returns of the tangency portfolio for the assets that it holds" {
                for asset, mean in Seq.zip (solved (Model.For(fourAssets).MaxSharpe())).Portfolio.Assets returns do
                    if asset.Weight > 0. then
                        expectNear 1e-9 mean asset.ImpliedReturn.Value asset.Name
                    else
                        Expect.isGreaterThan asset.ImpliedReturn.Value mean asset.Name
            }

            test "counts returns net of the risk-free rate" {
                let portfolio = portfolioOf (Model.For(fourAssets.WithRiskFreeRate 0.02).Weights(vector x))

                expectNear
                    1e-12
                    ((dot returns x - 0.02) / volatilityOf fourAssets x)
                    portfolio.SharpeRatio.Value
                    "Sharpe ratio"
            }

            test "measures concentration" {
                let weights = (portfolioOf given).WeightConcentration
                let expected = [ 0.2 / 3.; 0.25; exp -(x |> Array.sumBy (fun p -> p * log p)) ]

                expectAllNear
                    1e-12
                    expected
                    [ weights.Herfindahl.Value; weights.Gini.Value; weights.Entropy.Value ]
                    "indexes"
            }

            test "levers to a volatility" {
                let levered = (portfolioOf (given.WithLeverage 0.3)).LeveredWeights.Values |> Seq.toArray
                expectNear 1e-12 0.3 (volatilityOf fourAssets levered) "volatility"
            }

            test "stands against a benchmark" {
                let benchmark = Array.create 4 0.25
                let portfolio = portfolioOf (given.WithBenchmark ModelVector.Equal)
                let risk = volatilityOf fourAssets benchmark
                let beta = dot x (covarianceTimes fourAssets benchmark) / risk ** 2.
                expectNear 1e-12 beta portfolio.Beta.Value "beta"

                expectNear
                    1e-12
                    (volatilityOf fourAssets (Array.map2 (-) x benchmark))
                    portfolio.TrackingError.Value
                    "tracking error"

                expectNear
                    1e-12
                    (sqrt (portfolio.Volatility ** 2. - (beta * risk) ** 2.))
                    portfolio.ResidualVolatility.Value
                    "residual"
            }

            test "leaves null what is not defined" {
                let cash = portfolioOf (Model.For(uniform [ 0.; 0.2 ] 0.).Weights(vector [ 1.; 0. ]).WithLeverage 0.1)

                let undefined =
                    [
                        cash.Assets[0].RiskShare
                        cash.Assets[0].ReturnShare
                        cash.SharpeRatio
                        cash.DiversificationRatio
                        cash.Leverage
                        cash.Beta
                    ]

                Expect.all undefined (fun figure -> not figure.HasValue) "null"
                let short = portfolioOf (Model.For(uniform [ 0.1; 0.2 ] 0.).Weights(vector [ 1.5; -0.5 ]))
                Expect.isFalse short.WeightConcentration.Entropy.HasValue "the entropy of a negative share"
            }
        ]
