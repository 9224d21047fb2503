module RiskModelDsl.Tests.Numerics.KernelTests

open System
open System.Threading.Tasks
open Expecto
open MathNet.Numerics.LinearAlgebra
open RiskModelDsl.Numerics
open RiskModelDsl.Tests

type private Oracle = Matrix<float>

let private randomMatrix rows columns : Oracle = CreateMatrix.Random<float>(rows, columns, 1000 * rows + columns)

let private randomVector length = CreateVector.Random<float>(length, length)

let private ours (source: Oracle) =
    let copy = RiskModelDsl.Numerics.Matrix(source.RowCount, source.ColumnCount)
    source.ToRowMajorArray().AsSpan().CopyTo copy.Entries
    copy

let private theirs (source: RiskModelDsl.Numerics.Matrix) : Oracle =
    CreateMatrix.DenseOfColumnMajor(source.Columns, source.Rows, source.Entries.ToArray()).Transpose()

/// Symmetric, and definite because its diagonal dominates.
let private definite size : Oracle =
    let noise = randomMatrix size size
    (noise + noise.Transpose()) / float size + 8.0 * CreateMatrix.DenseIdentity<float> size

let private expectMatrix tolerance (expected: Oracle) (actual: Oracle) what =
    expectNear tolerance 0.0 ((expected - actual).FrobeniusNorm()) what

let private expectVector tolerance (expected: Vector<float>) (actual: float[]) what =
    expectNear tolerance 0.0 ((expected - CreateVector.Dense actual).L2Norm()) what

/// Sizes on both sides of every register, tile, panel and batch.
let private sizes = [ 1; 2; 7; 8; 9; 15; 16; 23; 25; 33; 49; 100; 131 ]

let private shapes = [ 1, 1; 3, 17; 4, 8; 5, 31; 97, 24; 200, 50; 300, 7; 50, 97; 10, 14001 ]

let private gramCases (width: int) =
    let check name rows columns (expected: Oracle) (add: RiskModelDsl.Numerics.Matrix -> unit) =
        let before = randomMatrix (expected.RowCount + 3) (expected.RowCount + 4)
        let target = ours before
        add target
        let change = CreateMatrix.Dense<float>(before.RowCount, before.ColumnCount)
        change.SetSubMatrix(2, 2, expected.LowerTriangle())
        expectMatrix 1e-9 (before + change) (theirs target) $"%s{name} of %d{rows} by %d{columns}"

    let weightsOf count =
        randomVector count |> Seq.mapi (fun i weight -> if i % 5 = 3 then 0.0 else weight) |> Seq.toArray

    let weighted (a: Oracle) (weights: float[]) =
        a.TransposeThisAndMultiply(a.MapIndexed(fun i _ entry -> weights[i] * entry))

    [
        test "the rank-k update adds to its own triangle and nothing else" {
            for rows, columns in shapes |> List.filter (fun (_, columns) -> columns < 1000) do
                let a, weights = randomMatrix rows columns, weightsOf rows

                check "Gram" rows columns (weighted a weights) (fun target ->
                    Kernels.AddWeightedGram(target, 2, ours a, ReadOnlySpan weights, enum width))
        }
        test "so does the update by long rows" {
            for rows, columns in shapes do
                let a, weights = randomMatrix rows columns, weightsOf columns

                check "row Gram" rows columns (weighted (a.Transpose()) weights) (fun target ->
                    Kernels.AddWeightedRowGram(target, 2, ours a, ReadOnlySpan weights, enum<Width> width))
        }
    ]

let private productCases (width: int) =
    [
        test "the symmetric product reads the lower triangle only" {
            for size in sizes @ [ 391; 1540 ] do
                let a, x, product = definite size, randomVector size, Array.create size nan
                let packed = DenseOperator(ours (a.LowerTriangle())).Entries
                packed.Multiply(ReadOnlySpan(x.ToArray()), Span product, enum width)
                expectVector 1e-11 (a * x) product $"size %d{size}"
        }
        test "products with a matrix and with its transpose" {
            for rows, columns in shapes do
                let a, x = randomMatrix rows columns, randomVector columns
                let w = (randomVector rows).MapIndexed(fun i weight -> if i % 3 = 1 then 0.0 else weight)
                let dots, sums = Array.create rows nan, Array.create columns nan
                Kernels.Multiply(ours a, ReadOnlySpan(x.ToArray()), Span dots, enum width)
                Kernels.MultiplyTransposed(ours a, ReadOnlySpan(w.ToArray()), Span sums, enum width)
                expectVector 1e-10 (a * x) dots $"Ax of %d{rows} by %d{columns}"
                expectVector 1e-10 (w * a) sums $"Aᵀw of %d{rows} by %d{columns}"
        }
    ]

let private choleskyCases (width: int) =
    [
        test "Cholesky factorises the leading block and solves with it" {
            for size in sizes @ [ 301 ] do
                let whole, b = definite (size + 2), randomVector size
                let a, factor, solution = whole.SubMatrix(0, size, 0, size), ours whole, b.ToArray()
                Expect.isTrue (Cholesky.TryFactor(factor, size, enum width)) "definite"
                Cholesky.Solve(factor, Span solution, enum width)
                whole.SetSubMatrix(0, 0, a.Cholesky().Factor + a.StrictlyUpperTriangle())
                expectMatrix 1e-11 whole (theirs factor) $"factor of size %d{size}"
                expectVector 1e-11 (a.Cholesky().Solve b) solution $"solution of size %d{size}"
        }
        test "Cholesky's first pivots leave the Schur complement, which may be indefinite" {
            for pivots, rest in [ 1, 1; 2, 3; 7, 4; 24, 9; 53, 30; 290, 67 ] do
                let whole = definite (pivots + rest)
                whole[pivots, pivots] <- -1.0
                let core, below = whole.SubMatrix(0, pivots, 0, pivots), whole.SubMatrix(pivots, rest, 0, pivots)
                let coupling = below * core.Cholesky().Factor.Inverse().Transpose()
                let schur = whole.SubMatrix(pivots, rest, pivots, rest) - coupling.TransposeAndMultiply coupling
                let factor = ours whole
                Expect.isTrue (Cholesky.TryEliminate(factor, pivots + rest, pivots, enum width)) "definite"
                let found = (theirs factor).LowerTriangle()
                expectMatrix 1e-10 coupling (found.SubMatrix(pivots, rest, 0, pivots)) $"below %d{pivots} pivots"
                expectMatrix 1e-10 (schur.LowerTriangle()) (found.SubMatrix(pivots, rest, pivots, rest)) "the rest"
        }
        test "Cholesky refuses a bad pivot wherever it stands" {
            for size in sizes do
                for pivot in [ -1.0; nan ] do
                    let a = definite size
                    a[size * 2 / 3, size * 2 / 3] <- pivot
                    Expect.isFalse (Cholesky.TryFactor(ours a, size, enum width)) $"size %d{size}"
        }
    ]

[<Tests>]
let widths =
    testList
        "Kernels against MathNet"
        [
            for bits, width in [ 128, int Width.Bits128; 256, int Width.Bits256; 512, int Width.Bits512 ] ->
                testList $"%d{bits} bits" (productCases width @ gramCases width @ choleskyCases width)
        ]

let private bothForms factors size : (SymmetricOperator * Oracle) list =
    let u, specific = randomMatrix factors size, Array.init size (fun i -> float (i % 3))
    let sigma = u.TransposeThisAndMultiply u + CreateMatrix.DenseOfDiagonalArray specific
    [ DenseOperator(ours sigma), sigma; FactorOperator(ours u, specific), sigma ]

let private entriesOf (operator: SymmetricOperator) : Oracle =
    CreateMatrix.Dense(operator.Dimension, operator.Dimension, (fun i j -> operator[i, j]))

[<Tests>]
let operators =
    testList
        "Operators"
        [
            test "products, columns and sums agree with the matrix" {
                for size in sizes do
                    for operator, sigma in bothForms 3 size do
                        let x, column, sum = randomVector size, Array.zeroCreate size, ours (0.0 * sigma)
                        operator.CopyColumn(size / 2, Span column)
                        operator.AddTo(sum, 0, 2.0)
                        expectVector 1e-11 (sigma * x) (operator.Apply(ReadOnlySpan(x.ToArray()))) "product"
                        expectVector 1e-12 (sigma.Column(size / 2)) column "column"
                        expectMatrix 1e-11 (2.0 * sigma.LowerTriangle()) (theirs sum) "sum"
            }
            test "a linear map selects, repeats, flips and mixes" {
                let pick = CreateMatrix.Dense(40, 30, (fun i j -> if i = j * j % 40 then float (j % 3) - 1.5 else 0.0))

                for operator, sigma in bothForms 3 40 do
                    for map in [ pick; pick.Append(randomMatrix 40 2) ] do
                        let columns = [| for c in map.ToColumnArrays() -> SparseVector.FromDense(ReadOnlySpan c) |]
                        expectMatrix 1e-10 (map.Transpose() * sigma * map) (entriesOf (operator.Through columns)) "PᵀΣP"

                    expectMatrix 1e-12 (sigma.SubMatrix(7, 20, 7, 20)) (entriesOf (operator.Select [ 7..26 ])) "block"
            }
            test "the rough product keeps single precision in each asset's own units" {
                let a, x, product = definite 391, randomVector 391, Array.create 391 nan
                let unit i = 10.0 ** float (i % 121 - 60)
                let sigma = DenseOperator(ours (a.MapIndexed(fun i j entry -> unit i * entry * unit j)))
                sigma.ApplyRoughly(ReadOnlySpan(Array.init 391 (fun i -> x[i] / unit i)), Span product)
                Expect.isGreaterThan sigma.RoughError 0.0 "a rough copy is kept"
                expectVector (6e-8 * (a * x).L2Norm()) (a * x) (product |> Array.mapi (fun i p -> p / unit i)) "Σx"
                sigma.ApplyRoughly(ReadOnlySpan(Array.zeroCreate 391), Span product)
                Expect.allEqual product 0.0 "Σ0"
            }
            test "the pivoted root has as many rows as the matrix has rank" {
                for rank, size in [ 1, 5; 9, 9; 48, 60; 70, 131; 100, 100 ] do
                    let u = randomMatrix rank size
                    let sigma = u.TransposeThisAndMultiply u
                    let root = theirs (Cholesky.PivotedRoot(DenseOperator(ours sigma)))
                    Expect.equal root.RowCount rank "rank"
                    expectMatrix 1e-9 sigma (root.TransposeThisAndMultiply root) "UᵀU"
            }
            test "a vector that is too short is refused, not overrun" {
                let a = ours (randomMatrix 4 40)

                Expect.throwsT<ArgumentOutOfRangeException>
                    (fun () -> Kernels.Multiply(a, ReadOnlySpan(Array.zeroCreate 39), Span(Array.zeroCreate 4)))
                    "Ax"

                Expect.throwsT<ArgumentOutOfRangeException>
                    (fun () -> Kernels.AddWeightedGram(ours (definite 40), 1, a, ReadOnlySpan [| 1.0 |]))
                    "Gram"
            }
            test "vector loops agree with plain sums at every length" {
                for length in 1..40 do
                    let a, b = (randomVector length).ToArray(), (randomVector (length + 1)).ToArray()[1..]
                    let products, combined = Array.map2 (*) a b, Array.copy a
                    Vectors.AddMagnitudes(Span combined, 2.0, ReadOnlySpan b)
                    expectNear 1e-13 (Array.sum products) (Vectors.Dot(ReadOnlySpan a, ReadOnlySpan b)) "dot"
                    expectNear 1e-13 (Array.sumBy abs a) (Vectors.SumOfMagnitudes(ReadOnlySpan a)) "magnitudes"
                    expectNear 0.0 (Array.min a) (Vectors.Min(ReadOnlySpan a)) "least"
                    expectAllNear 1e-15 (Array.map2 (fun x y -> x + 2.0 * abs y) a b) combined "combination"
                    a[length / 2] <- nan
                    Expect.isTrue (Double.IsNaN(Vectors.MaxMagnitude(ReadOnlySpan a))) "NaN is never lost"
            }
        ]

[<Tests>]
let threads =
    testList
        "Kernel threads"
        [
            test "results have the same bits alone and among many callers" {
                let square, long = definite 600, ours (randomMatrix 10 20000)
                let dense, factors = DenseOperator(ours square), FactorOperator(long, Array.create 20000 0.5)
                let x = (randomVector 20000).ToArray()

                let compute () =
                    let factor, gram = ours square, RiskModelDsl.Numerics.Matrix(10, 10)
                    Cholesky.TryFactor(factor, 600) |> ignore
                    Kernels.AddWeightedRowGram(gram, 0, long, ReadOnlySpan x)

                    [
                        dense.Apply(ReadOnlySpan x)
                        factors.Apply(ReadOnlySpan x)
                        factor.Row(599).ToArray()
                        gram.Entries.ToArray()
                    ]

                let alone = compute ()

                for result in Task.WhenAll([ for _ in 1..12 -> Task.Run compute ]).Result do
                    Expect.isTrue (result = alone) "the same bits"
            }
            test "the setting limits threads, and nonsense in it is ignored" {
                for setting, expected in [ "1", 1; "3", 3; "64", 4; "0", 4; "many", 4; null, 4 ] do
                    Expect.equal (Workers.ParseLimit(setting, 4)) expected $"'%s{setting}'"
            }
        ]
