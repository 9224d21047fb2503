/// Matrices that are large enough to be packed as they are copied, and their repair.
module RiskModelDsl.Tests.Markets.GivenMatrixTests

open System
open System.Threading
open Expecto
open MathNet.Numerics.LinearAlgebra
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

/// A unit diagonal, and seeded entries about a level.
let private correlations size level spread =
    let random = Random(size: int)

    let lower =
        Array.init size (fun i -> Array.init i (fun _ -> level + spread * (random.NextDouble() - 0.5)))

    Array.init size (fun i -> Array.init size (fun j -> if i = j then 1. else lower[max i j][min i j]))

let private sound size = correlations size 0.2 0.05

let private marketOf definiteness (rows: float[][]) =
    Market.FromCovariance(ModelMatrix.op_Implicit rows, definiteness = definiteness)

let private entriesOf (market: Market) =
    Array.init market.Assets.Count (fun i -> Array.init market.Assets.Count (fun j -> market.Covariance[i, j]))

let private changed (row, column) change (rows: float[][]) =
    rows
    |> Array.mapi (fun i -> Array.mapi (fun j entry -> if (i, j) = (row, column) then change entry else entry))

// In a whole tile, in one on the diagonal, and in the ragged edge, on either side.
let private places = [ 20, 3; 3, 20; 9, 14; 14, 9; 66, 40; 40, 66; 66, 65; 65, 66; 0, 66 ]

[<Tests>]
let copies =
    testList
        "a large given matrix"
        [
            test "is copied to the last bit, from rows or a rectangle, and later changes do not reach it" {
                for size in [ 64; 67; 72 ] do
                    for expected in [ sound size; sound size |> changed (3, 20) ((+) 0.1) ] do
                        let rows, rectangle = Array.map Array.copy expected, array2D expected
                        let copies = [ ModelMatrix.op_Implicit rows; ModelMatrix.Of rectangle ]
                        rows[5][2] <- 9.
                        rectangle[5, 2] <- 9.

                        for copy in copies do
                            Expect.equal [| for row in copy -> row |] expected "the rows"

                    for definiteness in Enum.GetValues<Definiteness>() do
                        let market = marketOf definiteness (sound size)
                        let x = Array.init size float
                        let product = Array.zeroCreate size
                        market.Covariance.Apply(ReadOnlySpan x, Span product)
                        Expect.equal (entriesOf market) (sound size) "the covariance"
                        expectAllNear 1e-11 (sound size |> Array.map (dot x)) product "Σx"
            }

            test "takes the mean of entries that differ by rounding" {
                for i, j in places do
                    let rows = sound 67 |> changed (i, j) ((+) 2e-7)
                    let mean = Array.init 67 (fun a -> Array.init 67 (fun b -> (rows[a][b] + rows[b][a]) / 2.))
                    Expect.equal (entriesOf (marketOf Definiteness.Assume rows)) mean "the covariance"
            }

            test "names a bad entry wherever it is" {
                let refuses words rows = expectMisuse words (fun () -> marketOf Definiteness.Assume rows)

                for i, j in places do
                    let names = [ $"'A%d{i + 1}'"; $"'A%d{j + 1}'" ]
                    refuses ("not symmetric" :: names) (sound 67 |> changed (i, j) ((+) 1e-5))

                    for bad in [ nan; infinity ] do
                        let spoilt = sound 67 |> changed (i, j) (fun _ -> bad)
                        refuses ("no finite number" :: names) spoilt
                        refuses ("no finite number" :: names) (spoilt |> changed (j, i) (fun _ -> bad))

                refuses [ "negative variance"; "'A31'" ] (sound 67 |> changed (30, 30) (~-))

                refuses
                    [ "Row 8"; "66 numbers" ]
                    (sound 67 |> Array.mapi (fun i row -> if i = 7 then row[1..] else row))
            }

            test "gives the same bits whether its rough copy is lent or its own" {
                let models = [ for size in [ 270; 260 ] -> Model.For(marketOf Definiteness.Assume (sound size)) ]
                let first = models |> List.map weightsOf
                Expect.equal (models |> List.map weightsOf) first "the weights after the other's solve"
            }

            test "follows its labels" {
                let names = Array.init 67 (fun i -> $"S%d{i}")
                let given = (ModelMatrix.op_Implicit (sound 67)).Labelled names
                let market = Market.FromCovariance(given, Array.rev names, Definiteness.Assume)
                Expect.equal (entriesOf market) (sound 67 |> Array.rev |> Array.map Array.rev) "the covariance"
            }
        ]

[<Tests>]
let repairs =
    testList
        "the nearest correlations"
        [
            // Few negative eigenvalues, many, and nearly all.
            for size, level, spread in [ 70, 0.3, 0.35; 70, 0., 2.; 40, 1.5, 1.; 12, 0., 500. ] do
                test $"of %d{size} assets with %g{level} ± %g{spread / 2.} meet the conditions of optimality" {
                    let given = correlations size level spread
                    let market = marketOf Definiteness.Repair given
                    let x, g = CreateMatrix.DenseOfRowArrays(entriesOf market), CreateMatrix.DenseOfRowArrays given
                    let least (a: Matrix<float>) = a.Evd(Symmetricity.Symmetric).D[0, 0]

                    // X is nearest if S = X − G − diag y is semidefinite and SX = 0, which leaves one choice of y.
                    let slack = x - g - CreateMatrix.DenseOfDiagonalVector(((x - g) * x).Diagonal())
                    let tolerance = 1e-9 * g.FrobeniusNorm()
                    expectMentions [ "repaired" ] market.Warnings[0]
                    Expect.allEqual (x.Diagonal()) 1. "the diagonal"
                    Expect.isGreaterThan (least x) -1e-12 "X is semidefinite"
                    Expect.isGreaterThan (least slack) -tolerance "S is semidefinite"
                    expectNear (10. * tolerance) 0. ((slack * x).FrobeniusNorm()) "SX"
                }

            test "tell of each step, and stop when they are cancelled" {
                use source = new CancellationTokenSource()
                let told = ResizeArray<string>()

                let watch (text: string) =
                    told.Add text

                    if text.Contains "iteration 2" then
                        source.Cancel()

                use _ = LongWork.Watched(Action<string> watch)
                use _ = LongWork.Under(source.Token, Nullable())
                let repair () = marketOf Definiteness.Repair (correlations 30 0. 2.) |> ignore
                Expect.throwsT<OperationCanceledException> repair "the repair"
                expectMentions [ "repairing the correlations: iteration 1, residual" ] (String.concat "\n" told)
                Expect.isFalse (told.Exists(fun text -> text.Contains "iteration 3")) "a further step"
            }
        ]
