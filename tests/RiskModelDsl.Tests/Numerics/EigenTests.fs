module RiskModelDsl.Tests.Numerics.EigenTests

open System
open Expecto
open MathNet.Numerics.LinearAlgebra
open RiskModelDsl.Numerics
open RiskModelDsl.Tests

type private Oracle = Matrix<float>

let private random rows columns : Oracle = CreateMatrix.Random<float>(rows, columns, 1000 * rows + columns)

let private ours (source: Oracle) =
    let copy = RiskModelDsl.Numerics.Matrix(source.RowCount, source.ColumnCount)
    source.ToRowMajorArray().AsSpan().CopyTo copy.Entries
    copy

let private theirs (source: RiskModelDsl.Numerics.Matrix) : Oracle =
    CreateMatrix.DenseOfColumnMajor(source.Columns, source.Rows, source.Entries.ToArray()).Transpose()

let private expectMatrix tolerance (expected: Oracle) (actual: Oracle) what =
    expectNear tolerance 0.0 ((expected - actual).FrobeniusNorm()) what

/// Matrices with entries of about 1, and with what makes a spectrum hard: repeats, zeros, near ties and blocks.
let private kinds size : (string * Oracle) list =
    let noise, few = random size size, random (1 + size / 10) size
    let entries f = CreateMatrix.Dense<float>(size, size, Func<int, int, float> f)

    [
        "noise", noise + noise.Transpose()
        "a low rank", few.TransposeThisAndMultiply few
        "zeros", entries (fun _ _ -> 0.)
        "one correlation", entries (fun i j -> if i = j then 1. else -0.3)
        "Wilkinson's",
        entries (fun i j ->
            if i = j then float (abs (i - size / 2))
            elif abs (i - j) = 1 then 1.
            else 0.)
        "blocks", entries (fun i j -> if i % 3 = j % 3 then noise[min i j, max i j] else 0.)
        "graded", entries (fun i j -> noise[min i j, max i j] * 0.01 ** float (i + j))
    ]

let private expectSpectrum width unit (name, a: Oracle) =
    let n, eigen = a.RowCount, SymmetricEigen.Of(ours (unit * a.LowerTriangle()), enum width)
    let p, values = theirs eigen.Vectors, eigen.Values |> Array.map (fun value -> value / unit)
    let tolerance = 1e-14 * float n * (1. + a.FrobeniusNorm())
    Expect.isAscending values "the order"
    expectMatrix (1e-14 * float n) (CreateMatrix.DenseIdentity n) (p.TransposeAndMultiply p) $"PPᵀ of %s{name}, %d{n}"

    expectMatrix
        tolerance
        a
        (p.Transpose() * CreateMatrix.DiagonalOfDiagonalArray values * p)
        $"PᵀΛP of %s{name}, %d{n}"

[<Tests>]
let tests =
    testList
        "spectra and products"
        [
            for width in 1..3 do
                test $"eigenpairs give the matrix back at width %d{width}" {
                    for size in [ 1; 2; 3; 7; 13; 32; 33; 70 ] do
                        kinds size |> List.iter (expectSpectrum width 1.)
                }

                test $"a product of matrices at width %d{width}" {
                    for rows, depth, columns in [ 0, 3, 2; 1, 1, 1; 3, 0, 5; 5, 7, 23; 4, 129, 24; 70, 1100, 49 ] do
                        let a, b, c = random rows depth, random depth columns, random rows columns
                        let sum = ours c
                        Kernels.AddProduct(sum, ours a, ours b, enum width)

                        for i in 0 .. rows - 1 do
                            for j in 0 .. columns - 1 do
                                let expected = c[i, j] + List.sum [ for k in 0 .. depth - 1 -> a[i, k] * b[k, j] ]
                                expectNear 1e-11 expected sum[i, j] "an entry"
                }

            test "eigenpairs in several batches, and in extreme units" {
                expectSpectrum 0 1. (List.head (kinds 260))

                for unit in [ 1e-250; 1e250 ] do
                    kinds 20 |> List.take 6 |> List.iter (expectSpectrum 0 unit)
            }

            test "a downdated operator is the difference of its parts" {
                let u, x = random 4 30, CreateVector.Random<float>(30, 1)
                let v = 0.5 * u.SubMatrix(0, 2, 0, 30)
                let sigma = u.Transpose() * u - v.Transpose() * v + CreateMatrix.DenseIdentity<float> 30

                let operator =
                    DowndatedOperator(
                        FactorOperator(ours u, Array.create 30 1.),
                        FactorOperator(ours v, Array.zeroCreate 30)
                    )

                let entriesOf (a: SymmetricOperator) = CreateMatrix.Dense(a.Dimension, a.Dimension, fun i j -> a[i, j])
                expectAllNear 1e-12 (sigma * x) (operator.Apply(ReadOnlySpan(x.ToArray()))) "product"
                expectAllNear 1e-12 (sigma.Diagonal()) (operator.Diagonal.ToArray()) "diagonal"
                expectMatrix 1e-11 sigma (entriesOf (operator.AsFactors())) "as factors"
                expectMatrix 1e-12 (sigma.SubMatrix(5, 9, 5, 9)) (entriesOf (operator.Select [ 5..13 ])) "a block"
            }
        ]
