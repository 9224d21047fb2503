/// Each estimator against its definition, in plain arithmetic.
module RiskModelDsl.Tests.Markets.EstimatorTests

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns
open RiskModelDsl.Tests.TableSamples

let private returns = drawReturns 1 40 4

let private factorReturns =
    returns
    |> Array.map2
        (fun noise row -> [| Array.average row + Array.head noise / 9.0; row[0] - row[3] |])
        (drawReturns 2 40 1)

let private marketOf (rows: float[][]) (settings: string) =
    let files =
        [
            "r.csv", csvOf (namesOf rows[0].Length) rows
            "f.csv", csvOf [ "Market"; "Spread" ] factorReturns
        ]

    (loadWith files $"market: {{returns: r.csv, %s{settings}}}").Market

let private dense (market: Market) =
    CreateMatrix.Dense<float>(market.Assets.Count, market.Assets.Count, (fun i j -> market.Covariance[i, j]))

let private expectMatrix (expected: Matrix<float>) (market: Market) =
    expectNear 1e-12 0.0 ((expected - dense market).FrobeniusNorm()) "distance"

let private centred (rows: float[][]) =
    let all = CreateMatrix.DenseOfRowArrays<float> rows
    let means = all.ColumnSums() / float rows.Length
    all.MapIndexed(fun _ j (value: float) -> value - means[j])

let private sample rows = (centred rows).TransposeThisAndMultiply(centred rows) / float (Array.length rows - 1)

let private shrunk (intensity: float) (s: Matrix<float>) =
    (1.0 - intensity) * s
    + CreateMatrix.DenseDiagonal<float>(s.RowCount, intensity * s.Trace() / float s.RowCount)

/// Ledoit and Wolf (2004), "A well-conditioned estimator for large-dimensional covariance matrices".
let private ledoitWolf (rows: float[][]) =
    let periods = float rows.Length
    let s = sample rows * ((periods - 1.0) / periods)
    let distance = (s - shrunk 1.0 s).FrobeniusNorm() ** 2.0

    let error =
        (centred rows).EnumerateRows()
        |> Seq.sumBy (fun x -> (x.OuterProduct x - s).FrobeniusNorm() ** 2.0 / periods ** 2.0)

    shrunk (min error distance / distance) s

let private loadings = (centred factorReturns).Solve(centred returns)

let private specific =
    (sample ((centred returns - centred factorReturns * loadings).ToRowArrays())).Diagonal()

let private structured (betas: Matrix<float>) (variances: Vector<float>) =
    52.0
    * (betas.Transpose() * sample factorReturns * betas + CreateMatrix.DenseOfDiagonalVector variances)

let private listedLate =
    returns
    |> Array.mapi (fun t ->
        Array.mapi (fun i value ->
            if (i = 1 && t < 10) || (i = 2 && t % 7 = 3) then
                nan
            else
                value))

let private complete (rows: float[][]) = rows |> Array.filter (Array.forall Double.IsFinite)

[<Tests>]
let estimators =
    testList
        "estimators"
        [
            test "sample" { expectMatrix (52.0 * sample returns) (marketOf returns "") }

            test "ledoit_wolf" { expectMatrix (52.0 * ledoitWolf returns) (marketOf returns "estimator: ledoit_wolf") }

            test "shrink" {
                expectMatrix
                    (52.0 * shrunk 0.3 (sample returns))
                    (marketOf returns "estimator: {shrink: {intensity: 30%}}")
            }

            test "shrink on a covariance that is given" {
                for given in [ "covariance: [[0.01], [0.01, 0.04]]"; "volatilities: [0.1, 0.2], correlations: 0.5" ] do
                    let market = (load $"market: {{%s{given}, estimator: {{shrink: {{intensity: 0.2}}}}}}").Market
                    expectMatrix (CreateMatrix.DenseOfRowArrays<float>([| 0.013; 0.008 |], [| 0.008; 0.037 |])) market
            }

            test "ewma" {
                let raw = CreateVector.Dense<float>(40, (fun t -> 0.5 ** (float (39 - t) / 8.0)))
                let weights = raw / raw.Sum()
                let all = CreateMatrix.DenseOfRowArrays<float> returns
                let x = all.MapIndexed(fun _ j (value: float) -> value - weights.DotProduct(all.Column j))

                let expected =
                    x.Transpose() * CreateMatrix.DenseOfDiagonalVector weights * x / (1.0 - weights.DotProduct weights)

                expectMatrix (52.0 * expected) (marketOf returns "estimator: {ewma: {half_life: 8}}")
            }

            test "many assets over few periods stay in factor form" {
                let wide = drawReturns 3 5 1001
                let market = marketOf wide "estimator: ledoit_wolf"
                Expect.isTrue (market.Covariance :? Numerics.FactorOperator) "the form"
                expectNear 1e-10 0.0 ((52.0 * ledoitWolf wide - dense market).FrobeniusNorm()) "distance"
            }

            test "factor_model" {
                expectMatrix
                    (structured loadings specific)
                    (marketOf returns "factors: {returns: f.csv}, estimator: factor_model")
            }

            test "factor_model with shrunk betas and specific risks" {
                let betas =
                    loadings.MapIndexed(fun k _ (beta: float) ->
                        if k = 0 then max 0.98 (beta + (1.0 - beta) / 4.0) else beta)

                Expect.contains (betas.Row 0) 0.98 "the floor binds"
                let mean = specific |> Seq.averageBy log
                let settings = "{factor_model: {beta_shrinkage: 0.25, min_beta: 0.98, specific_shrinkage: 0.5}}"

                marketOf returns $"factors: {{returns: f.csv}}, estimator: %s{settings}"
                |> expectMatrix (
                    structured betas (specific.Map(fun (variance: float) -> exp ((log variance + mean) / 2.0)))
                )
            }

            test "beside another estimator, factors only supply loadings" {
                let market = marketOf returns "factors: {returns: f.csv}"
                expectMatrix (52.0 * sample returns) market
                expectAllNear 1e-12 (loadings.Row 1) (market.Factors.LoadingsOn "Spread") "loadings"
            }

            test "principal components, each with a positive sum" {
                let vectors = (sample returns).Evd(Symmetricity.Symmetric).EigenVectors
                let factors = (marketOf returns "factors: {pca: 2}").Factors

                for name, vector in [ "F1", vectors.Column 3; "F2", vectors.Column 2 ] do
                    expectAllNear 1e-9 (vector * float (sign (vector.Sum()))) (factors.LoadingsOn name) name
            }

            test "missing: common" {
                let market = marketOf listedLate ""
                expectMatrix (52.0 * sample (complete listedLate)) market
                expectWarning [ "15 of 40"; "A2 (10)"; "A3 (6)" ] market.Warnings
            }

            test "missing: pairwise" {
                let pair i j = (sample (complete [| for row in listedLate -> [| row[i]; row[j] |] |]))[0, 1]
                expectMatrix (52.0 * CreateMatrix.Dense<float>(4, 4, pair)) (marketOf listedLate "missing: pairwise")
            }

            test "missing: error" {
                expectRefusal [ "'A2'"; "line 2" ] (fun () -> marketOf listedLate "missing: error")
            }

            test "a pairwise estimate may need repair" {
                let clashing =
                    [|
                        for x in [ 0.01; -0.02; 0.03 ] do
                            yield! [ [| x; x; nan |]; [| nan; x; x |]; [| x; nan; -x |] ]
                    |]

                expectRefusal [ "eigenvalue"; "repair" ] (fun () -> marketOf clashing "missing: pairwise")

                let least =
                    (dense (marketOf clashing "missing: pairwise, repair: true")).Evd(Symmetricity.Symmetric).D[0, 0]

                expectNear 1e-9 0.0 least "the least eigenvalue"
            }

            // X is the nearest correlation matrix to G exactly when X − G, with a diagonal that makes its product with X vanish, is semidefinite.
            test "repair finds the nearest correlations, and keeps the variances" {
                for size in [ 3; 12; 40 ] do
                    let random = Random size
                    let draws = Array2D.init size size (fun _ _ -> 0.99 - 1.98 * random.NextDouble())

                    let given =
                        CreateMatrix.Dense<float>(
                            size,
                            size,
                            (fun i j ->
                                if i = j then 1.0
                                elif size = 3 then -0.9
                                else draws[min i j, max i j])
                        )

                    let market = Market.FromCovariance(ModelMatrix.op_Implicit (4.0 * given), null, Definiteness.Repair)
                    let nearest = dense market / 4.0

                    let slack =
                        nearest - given - CreateMatrix.DenseOfDiagonalVector(((nearest - given) * nearest).Diagonal())

                    expectAllNear 1e-14 (List.replicate size 1.0) (nearest.Diagonal()) "the diagonal"
                    expectNear 1e-7 0.0 ((slack * nearest).FrobeniusNorm()) "complementarity"

                    for semidefinite in [ nearest; slack ] do
                        Expect.isGreaterThan
                            (semidefinite.Evd(Symmetricity.Symmetric).D[0, 0])
                            -1e-8
                            "the least eigenvalue"

                    expectWarning [ "repaired"; "moved by" ] market.Warnings
            }

            test "the periods of a year follow the dates" {
                let first = DateTime(2020, 1, 31)

                let variance (date: int -> string) =
                    (Market.FromReturns(
                        read (lines [ "Row,A"; $"%s{date 0},0.01"; $"%s{date 1},0"; $"%s{date 2},-0.01" ])
                    ))
                        .Covariance[0, 0]

                for days, periods in [ 1, 252.0; 7, 52.0; 30, 12.0; 91, 4.0; 365, 1.0; 17, 1.0 ] do
                    expectNear
                        1e-15
                        (periods * 1e-4)
                        (variance (fun row -> iso (first.AddDays(float (days * row)))))
                        $"%d{days} days"

                expectWarning [ "periods_per_year" ] (Market.FromPrices(read "Week,A\n1,10\n2,11\n3,10")).Warnings
            }

            test "from and to keep their own rows, before returns are taken" {
                let portfolio =
                    (load
                        "market: {prices: prices.csv, from: 2024-02-29, to: 2024-04, risk_free_rate: 1%}\nassets: [Bonds]")
                        .Solve()
                        .Portfolio

                expectNear
                    1e-14
                    (6.0 * (102.43 / 102.06 + 101.98 / 102.43 - 2.0) - 0.01)
                    portfolio.ExpectedReturn.Value
                    "the mean"
            }

            test "factor prices are cut to the common dates" {
                let prices = pricesOf returns
                let index = prices |> Array.mapi (fun t row -> [| (if t % 5 = 2 then nan else row[0]) |])
                let files = [ "p.csv", csvOf (namesOf 4) prices; "f.csv", csvOf [ "Index" ] index ]
                let factors = (loadWith files "market: {prices: p.csv, factors: {prices: f.csv}}").Market.Factors
                expectNear 1e-12 1.0 (Seq.head (factors.LoadingsOn "Index")) "an asset's loading on itself"
            }
        ]
