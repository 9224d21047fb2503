module RiskModelDsl.Tests.Architecture.KitTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Exact
open RiskModelDsl.Numerics
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.BackendCalls
open RiskModelDsl.Tests.Models

let private dense (values: float list) = SparseVector.FromDense(ReadOnlySpan(List.toArray values))

/// interior_point, with only some of its answer passed on.
type private Forgetful(keep: Solution -> Solution) =
    interface ISolver with
        member _.Name = "forgetful"
        member _.Refusal _ = null
        member _.Solve(program, settings, _) = solveWith settings (InteriorPointSolver()) program |> keep

/// An exact backend that answers every question with the origin.
type private Guesser() =
    interface ISolver with
        member _.Name = "guesser"
        member _.Refusal _ = null
        member _.Solve(_, _, _) = Solution StopReason.Failed

    interface IDecider with
        member _.Absence = null
        member _.Decide(count, _, _, _) = Decision(StopReason.Converged, Point = Array.create count (Rational.Of 0.))

/// min x² + 4y² with x + y = 1, which is least at (0.8, 0.2).
let private built (change: ProgramBuilder -> unit) =
    let builder = ProgramBuilder()
    builder.AddVariables(2, 0.) |> ignore
    builder.AddRow("budget", dense [ 1.; 1. ], 1., 1.) |> ignore
    change builder
    let form = Quadratic(SymmetricOperator.Of(2, ReadOnlySpan [| 1.; 0.; 0.; 4. |]))
    builder.Build(ConvexSum.Of(SparseVector.Empty, [ Term.Of form ]))

let private withTurnover =
    Files.ModelFile.Parse
        "
market: {volatilities: [10%, 20%, 30%], expected_returns: [4%, 5%, 9%]}
objective: {minimize: {turnover: {from: [20%, 30%, 50%]}}}
constraints: [{expected_return: {min: 7.5%}}]"

[<Tests>]
let tests =
    testList
        "Kit"
        [
            test "a program that is built from nothing is solved and certified" {
                let program = built ignore
                let solution = solve (InteriorPointSolver()) program
                expectCertified program solution
                expectAllNear 1e-8 [ 0.8; 0.2 ] solution.Point "the point"
            }

            test "tightening narrows a bound, and never widens one" {
                let program = built (fun builder -> builder.Tighten(0, -5., 0.6))
                Expect.equal (program.Lower.ToArray()) [| 0.; 0. |] "lower bounds"
                expectAllNear 1e-8 [ 0.6; 0.4 ] (solve (InteriorPointSolver()) program).Point "the point"
            }

            test "a builder leaves the program that it started from as it was" {
                let original = built (fun builder -> builder.AddBinaries 1 |> ignore)
                let builder = ProgramBuilder original
                builder.RelaxIntegers()
                builder.Tighten(2, 1., 1.)
                Expect.isEmpty (builder.Build original.Objective).Integers "relaxed"

                Expect.equal
                    (List.ofSeq original.Integers, original.Lower.ToArray())
                    ([ 2 ], [| 0.; 0.; 0. |])
                    "the original"
            }

            test "misuse is refused by name" {
                let curved = (built ignore).Objective

                let cases: (string * (unit -> unit)) list =
                    [
                        "'wide'",
                        fun () -> built (fun b -> b.AddRow("wide", dense [ 0.; 0.; 1. ], 0.) |> ignore) |> ignore
                        "'concave'", fun () -> built (fun b -> b.AddRow("concave", curved, 1.) |> ignore) |> ignore
                        "objective", fun () -> ProgramBuilder().Build curved |> ignore
                        "ascending",
                        fun () -> SparseVector.Of(ReadOnlySpan [| 1; 1 |], ReadOnlySpan [| 1.; 2. |]) |> ignore
                        "square", fun () -> SymmetricOperator.Of(2, ReadOnlySpan [| 1. |]) |> ignore
                        "weight", fun () -> Term.Of(curved.Terms[0].Function, -1.) |> ignore
                    ]

                for word, misuse in cases do
                    Expect.throwsC misuse (fun error ->
                        Expect.isTrue (error :? ArgumentException) error.Message
                        expectMentions [ word ] error.Message)
            }

            test "the root's rows give back the matrix" {
                let entries = [| 4.; 2.; 2.; 2.; 5.; 1.; 2.; 1.; 1. |]
                let rows = SymmetricOperator.Of(3, ReadOnlySpan entries).RootRows()

                let column i =
                    rows
                    |> Array.map (fun row -> row.Dot(ReadOnlySpan(Array.init 3 (fun k -> if k = i then 1. else 0.))))

                Expect.hasLength rows 2 "the rank"

                expectAllNear
                    1e-12
                    entries
                    [
                        for i in 0..2 do
                            for j in 0..2 -> dot (column i) (column j)
                    ]
                    "GᵀG"
            }

            test "a correct point with no multipliers is told what is missing" {
                sixAssets.MinRisk().WithSolver(Forgetful(fun found -> Solution(found.Reason, Point = found.Point)))
                |> refused Status.Failed [ "no multipliers"; "Solution.Multipliers" ]
                |> ignore
            }

            test "a correct point at a kink with no dual vector is told what is missing" {
                let keep (found: Solution) =
                    Solution(found.Reason, Point = found.Point, Multipliers = found.Multipliers)

                withTurnover.WithSolver(Forgetful id) |> solved |> ignore

                withTurnover.WithSolver(Forgetful keep)
                |> refused Status.Failed [ "no dual vector"; "WithDual" ]
                |> ignore
            }

            test "a decider's point is checked" {
                let proof = sixAssets.MinRisk().WithSolver(Guesser()).Prove(capped 0.5)
                Expect.equal proof.Status ProofStatus.Failed proof.Message
                expectMentions [ "breaks the constraints" ] proof.Message
            }

            test "a statement is written in SMT-LIB, with decimals as they were meant" {
                let statement = ExactValue.Affine(dense [ 0.1; -2. ]).Below(Rational.Of 0.3)

                Expect.equal
                    (statement.ToSmtLib())
                    "(not (<= (/ 3.0 10.0) (+ (* (/ 1.0 10.0) x0) (* (- 2.0) x1))))"
                    "text"

                Expect.isFalse (statement.HoldsAt [| Rational.Of 3.; Rational.Of 0. |]) "0.1 × 3 is not below 0.3"
            }
        ]
