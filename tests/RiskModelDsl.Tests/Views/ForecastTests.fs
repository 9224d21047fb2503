/// Views, given volatilities and two estimators, each against its formula in plain matrices.
module RiskModelDsl.Tests.Views.ForecastTests

open Expecto
open MathNet.Numerics.LinearAlgebra
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.FSharp
open RiskModelDsl.Testing
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.StudyRuns

let private dense (rows: float seq seq) = Matrix<float>.Build.DenseOfRows rows

let private column (values: float seq) = Vector<float>.Build.DenseOfEnumerable values

let private covarianceOf (market: Market) =
    Matrix<float>.Build.Dense(market.Assets.Count, market.Assets.Count, fun i j -> market.Covariance[i, j])

let private expectCovariance tolerance (expected: Matrix<float>) market =
    expectAllNear tolerance (expected.Enumerate()) ((covarianceOf market).Enumerate()) "covariance"

let private scatter (returns: float[][]) =
    let x = Matrix<float>.Build.DenseOfRowArrays returns
    let means = x.ColumnSums() / float x.RowCount
    let centred = x.MapIndexed(fun _ j value -> value - means[j])
    centred.TransposeThisAndMultiply centred

let private estimated estimator (returns: float[][]) =
    let table = Table.Undated(namesOf returns[0].Length, ModelMatrix.op_Implicit returns)
    Market.FromReturns(table, MarketOptions(PeriodsPerYear = 1., Estimator = estimator))

/// The same correlations with these volatilities.
let private rescaled (volatilities: Vector<float>) (covariance: Matrix<float>) =
    covariance.MapIndexed(fun i j entry ->
        entry * volatilities[i] * volatilities[j] / sqrt (covariance[i, i] * covariance[j, j]))

let private denoised (returns: float[][]) =
    let sample = scatter returns / float (returns.Length - 1)
    let spectrum = (rescaled (column (Array.create sample.RowCount 1.)) sample).Evd Symmetricity.Symmetric
    let edge = (1. + sqrt (float sample.RowCount / float returns.Length)) ** 2.
    let values = spectrum.D.Diagonal()
    let mean = values |> Seq.filter (fun value -> value < edge) |> Seq.average

    let kept =
        Matrix<float>.Build.DenseOfDiagonalVector(values.Map(fun value -> if value < edge then mean else value))

    rescaled (sample.Diagonal().PointwiseSqrt()) (spectrum.EigenVectors * kept * spectrum.EigenVectors.Transpose())

let private rated = fourAssets.WithRiskFreeRate 0.02

let private grouped = Model.For(rated).WithGroup("pair", [ "A3"; "A4" ])

let private views =
    [ View.onMix [ "A1", 1.; "A2", -1. ] 0.03 0.6; View.on "pair" 0.07 1.; View.on "A2" 0.1 0.25 ]

/// The posterior mean, net of the rate, and its covariance.
let private posterior tau (prior: Vector<float>) =
    let p = dense [ [ 1.; -1.; 0.; 0. ]; [ 0.; 0.; 0.5; 0.5 ]; [ 0.; 1.; 0.; 0. ] ]
    let spread = (tau: float) * covarianceOf rated
    let ofViews = p * spread * p.Transpose()
    let doubt = ofViews.Diagonal().PointwiseMultiply(column [ 0.4 / 0.6; 0.; 3. ])

    let gain =
        spread * p.Transpose() * (ofViews + Matrix<float>.Build.DenseOfDiagonalVector doubt).Inverse()

    prior + gain * (column [ 0.03; 0.05; 0.08 ] - p * prior), spread - gain * p * spread

let private excessOf (model: Model) = model.Market.ExpectedReturns |> Seq.map (fun total -> total - 0.02)

let private viewed (lines: string) =
    $"market:\n  volatilities: {{a: 0.1, b: 0.2, c: 0.3, cash: 0}}\n  black_litterman:\n    %s{lines}"

let private prior = "prior: {weights: equal, risk_aversion: 2}\n    "

[<Tests>]
let estimators =
    testList
        "estimators and given volatilities"
        [
            test "oas shrinks by its formula" {
                let returns = drawReturns 1 40 6
                let s = scatter returns / 40.
                let mean, squares = s.Trace() / 6., s.PointwisePower(2.).Enumerate() |> Seq.average
                let delta = (squares + mean * mean) / (41. * (squares - mean * mean / 6.))
                Expect.isLessThan delta 1. "not clipped"
                let target = mean * Matrix<float>.Build.DenseIdentity 6
                expectCovariance 1e-16 ((1. - delta) * s + delta * target) (estimated Estimator.Oas returns)
            }

            for periods, assets in [ 120, 10; 12, 30 ] do
                test $"denoise follows its formula on %d{periods} periods of %d{assets} assets" {
                    let returns = drawReturns 2 periods assets
                    expectCovariance 1e-15 (denoised returns) (estimated Estimator.Denoise returns)
                }

            test "denoise gives copies of assets, too many for a dense matrix, the spectrum that they must have" {
                // Perfectly correlated in two uncorrelated halves: both eigenvalues are kept, and the rest are 0.
                let signs = [| [| 1.; 1. |]; [| 1.; -1. |]; [| -1.; 1. |]; [| -1.; -1. |] |]
                let returns = signs |> Array.map (fun row -> Array.init 1200 (fun i -> 0.03 * row[i % 2]))
                let covariance = (estimated Estimator.Denoise returns).Covariance
                expectAllNear 1e-15 [ 0.0012; 0.; 0.0012 ] [ for j in 0..2 -> covariance[0, j] ] "row"
            }

            test "given volatilities keep the correlations, and an asset that is left out keeps its own" {
                let market = estimated Estimator.LedoitWolf (drawReturns 3 60 3)
                let given = market |> Market.withVolatilities [ "A1", 0.3; "A3", 0.1 ]

                expectCovariance
                    1e-16
                    (rescaled (column [ 0.3; market.Volatilities[1]; 0.1 ]) (covarianceOf market))
                    given

                expectAllNear 0. market.ExpectedReturns given.ExpectedReturns "means"
                expectMisuse [ "negative"; "A2" ] (fun () -> market |> Market.withVolatilities [ "A2", -0.1 ])
            }
        ]

[<Tests>]
let blends =
    testList
        "views"
        [
            test "give the posterior of the formula, in mean and in covariance" {
                let weights = [ 0.4; 0.3; 0.2; 0.1 ]
                let mean, covariance = posterior 0.2 (2.5 * covarianceOf rated * column weights)
                let equilibrium = EquilibriumPrior.Benchmark(riskAversion = 2.5)
                let model = grouped.WithBenchmark(vector weights) |> blackLittermanAdjusted 0.2 (Some equilibrium) views
                expectAllNear 1e-14 mean (excessOf model) "mean"
                expectCovariance 1e-15 (covarianceOf rated + covariance) model.Market
            }

            test "start from the market's returns if there is no prior, and report both" {
                let own = column [ 0.03; 0.04; 0.06; 0.1 ]
                let portfolio = (grouped |> withViews views |> solved).Portfolio

                expectAllNear
                    1e-14
                    (fst (posterior 0.05 own))
                    (portfolio.Assets |> Seq.map _.ExpectedReturn.Value)
                    "mean"

                expectAllNear 1e-14 own (portfolio.Assets |> Seq.map _.PriorReturn.Value) "prior"
                Expect.equal [ for view in portfolio.Views -> view.Name ] [ "A1 - A2"; "pair"; "A2" ] "names"
                expectAllNear 1e-14 [ 0.1; 0.07 ] [ portfolio.Views[1].Prior; portfolio.Views[1].Posterior ] "certain"
            }

            test "follow a later change of the rate" {
                let early = (grouped |> withViews views).Market.WithRiskFreeRate 0.
                let late = (Model.For(fourAssets).WithGroup("pair", [ "A3"; "A4" ]) |> withViews views).Market
                expectAllNear 1e-14 late.ExpectedReturns early.ExpectedReturns "returns"
            }

            test "with none, the best Sharpe ratio is the prior's own" {
                let model = grouped |> blackLitterman (EquilibriumPrior.RiskParity(sharpeRatio = 0.4)) [] |> maxSharpe
                expectAllNear 1e-7 (weightsOf grouped) (weightsOf model) "weights"
                expectNear 1e-9 0.4 (solved model).Portfolio.SharpeRatio.Value "ratio"
            }

            test "take a column of the table for the benchmark" {
                let returns =
                    drawReturns 4 50 2 |> Array.map (fun row -> [| row[0]; row[1]; 0.3 * row[0] + 0.7 * row[1] |])

                let table = Table.Undated(namesOf 3, ModelMatrix.op_Implicit returns)
                let model = Model.For(Market.FromReturns(table, MarketOptions(PeriodsPerYear = 12., Benchmark = "A3")))
                let best = model |> blackLitterman (EquilibriumPrior.Benchmark(sharpeRatio = 0.5)) [] |> maxSharpe
                expectAllNear 1e-7 [ 0.3; 0.7 ] (weightsOf best) "weights"
            }

            test "that contradict each other are named, and no others" {
                let certain last =
                    [
                        View.on "A1" 0.05 1.
                        View.on "A4" 0.2 1.
                        View.on "A3" 0.1 0.5
                        View.on "A2" 0.03 1.
                        View.onMix [ "A1", 1.; "A2", -1. ] last 1. |> View.named "gap"
                    ]

                expectNear 1e-14 0.05 (grouped |> withViews (certain 0.02)).Market.ExpectedReturns[0] "they agree"

                expectMisuse [ "'views' 'A1' at 5%, 'A2' at 3% and 'gap' at 4% contradict"; "is 2%" ] (fun () ->
                    grouped |> withViews (certain 0.04))
            }

            for lines, words in
                [
                    "views: [{of: a, return: 5%}]", [ "line 3"; "needs a 'prior'" ]
                    "prior: {weights: benchmark, risk_aversion: 2}", [ "line 4"; "'benchmark'" ]
                    "prior: {weights: risk parrity, risk_aversion: 2}", [ "Did you mean 'risk_parity'" ]
                    "prior: {weights: equal}", [ "risk_aversion"; "sharpe_ratio" ]
                    "prior: {weights: risk_parity, risk_aversion: 2}", [ "prior"; "cash" ]
                    prior + "views: [{of: d, return: 5%}]", [ "line 5"; "Unknown"; "'d'" ]
                    prior + "views: [{of: a, return: 5%, confidence: 60}]", [ "line 5"; "confidence" ]
                    prior + "views: [{of: cash, return: 5%}]", [ "'cash'"; "no risk" ]
                    prior + "tau: 0", [ "line 5"; "tau" ]
                ] do
                test $"are refused in %s{lines}" { expectMisuse words (fun () -> ModelFile.Parse(viewed lines)) }

            test "warn of a return that lacks its percent sign" {
                let market = ModelFile.Parse(viewed (prior + "views: [{of: a, return: 5}]")).Market
                expectMentions [ "500%"; "5%" ] (Seq.exactlyOne market.Warnings)
            }

            test "that equal the prior change nothing" {
                let strategy (sample: Sample) = Model.For(sample.Market).MeanVariance(3.).SubjectTo sample.Constraints
                Laws.NeutralViews.VerifySamples(strategy, LawOptions(Count = 20 * propertyScale))
            }
        ]
