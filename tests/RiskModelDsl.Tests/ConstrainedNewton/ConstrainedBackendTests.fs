module RiskModelDsl.Tests.ConstrainedNewton.ConstrainedBackendTests

open System
open System.Threading
open Expecto
open RiskModelDsl.Numerics
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.BackendCalls

let private ones n = SparseVector.Filled(n, 1.0)

let private diagonal (variances: float list) = Quadratic(FactorOperator.OfDiagonal(List.toArray variances))

/// Variances 1, 2, 4 and a cap of ½. The first weight is capped, and the rest is shared as 2 to 1.
let private capped rows =
    let budget = Row.Linear("budget", ones 3, 1.0, 1.0)
    let variance = ConvexSum(Term(diagonal [ 1.0; 2.0; 4.0 ]))
    ConvexProgram(variance, Array.zeroCreate 3, Array.create 3 0.5, List.toArray (budget :: rows))

/// A dense Σ with no factor structure, which takes either backend several iterations.
let private banded n =
    let lower = Matrix(n, n)

    for i in 0 .. n - 1 do
        for j in 0..i do
            lower[i, j] <- 0.6 ** float (i - j) * (1.5 + sin (float i)) * (1.5 + sin (float j))

    let variance = ConvexSum(Term(Quadratic(DenseOperator lower)))

    ConvexProgram(
        variance,
        Array.zeroCreate n,
        Array.create n (3.0 / float n),
        [| Row.Linear("budget", ones n, 1.0, 1.0) |]
    )

let private backend (solver: ISolver) =
    testList
        solver.Name
        [
            test "a capped weight is exactly on its cap, and the multiplier is the closed form" {
                let solution = solve solver (capped [])
                Expect.equal solution.Point[0] 0.5 "the cap"
                expectAllNear 1e-11 [ 0.5; 1.0 / 3.0; 1.0 / 6.0 ] solution.Point "weights"
                expectAllNear 1e-10 [ -4.0 / 3.0 ] solution.Multipliers "multipliers"
            }

            test "a repeated row shares its multiplier, and a slack row has none" {
                let again, slack =
                    Row.Linear("again", ones 3, 1.0, 1.0), Row.Linear("slack", SparseVector.Unit 2, 0.0, 0.4)

                let y = (solve solver (capped [ again; slack ])).Multipliers
                expectNear 1e-10 (-4.0 / 3.0) (y[0] + y[1]) "the budget's price"
                Expect.equal y[2] 0.0 "the slack row"
            }

            test "a row that the budget makes bind leaves no huge multipliers, from any start" {
                let program = capped [ Row.Linear("all", ones 3, 0.9, 1.0) ]

                for start in List.allPairs [ 0.0; 0.3; 0.5 ] [ 0.0; 0.4; 0.5 ] do
                    let solution = solveWith (SolveSettings(Start = [| fst start; snd start; 0.5 |])) solver program
                    expectCertified program solution
                    Expect.isLessThan (Array.sumBy abs solution.Multipliers) 1e5 $"multipliers from %A{start}"
            }

            test "a single feasible point is found" {
                let program = (capped []).WithBounds(Array.zeroCreate 3, [| 0.5; 0.25; 0.25 |])
                let solution = solve solver program
                expectCertified program solution
                expectAllNear 1e-12 [ 0.5; 0.25; 0.25 ] solution.Point "weights"
            }

            test "crossed bounds are infeasible" {
                let program = (capped []).WithBounds([| 0.6; 0.0; 0.0 |], Array.create 3 0.5)
                Expect.equal (solve solver program).Reason StopReason.Infeasible "reason"
            }

            test "an unbounded program is given up promptly" {
                let arbitrage = ConvexSum(SparseVector.Unit(0, -1.0), [| Term(diagonal [ 0.0; 0.0; 1.0 ]) |])
                let free = (capped []).With(arbitrage).WithBounds(Array.create 3 -infinity, Array.create 3 infinity)
                let solution = solve solver free
                Expect.contains [ StopReason.Unbounded; StopReason.Stalled ] solution.Reason "reason"
                Expect.isLessThan solution.Iterations 200 "iterations"
            }

            test "a start at the answer takes one iteration" {
                let program = banded 60
                let again = solveWith (SolveSettings(Start = (solve solver program).Point)) solver program
                expectCertified program again
                Expect.equal again.Iterations 1 "iterations"
            }

            for n in [ 60; 400 ] do
                test $"the trace has each iteration's residual at n = %d{n}" {
                    let solution = solveWith (SolveSettings(Trace = true)) solver (banded n)
                    Expect.equal solution.Trace.Count solution.Iterations "length"
                    Expect.isLessThan (Seq.last solution.Trace) 1e-8 "the last residual"
                }

                test $"limits and cancellation stop it at n = %d{n}" {
                    let short = solveWith (SolveSettings(MaxIterations = 1)) solver (banded n)
                    Expect.equal (short.Reason, short.Iterations) (StopReason.IterationLimit, 1) "iterations"
                    let late = solveWith (SolveSettings(TimeLimit = TimeSpan.Zero)) solver (banded n)
                    Expect.equal late.Reason StopReason.TimeLimit "time"

                    Expect.throwsT<OperationCanceledException>
                        (fun () -> solver.Solve(banded n, SolveSettings(), CancellationToken true) |> ignore)
                        "cancellation"
                }

            test "further iterations allocate nothing" {
                let allocated = allocatedBy solver (banded 60)
                Expect.isLessThanOrEqual (allocated 5) (allocated 2) "bytes"
            }

            test "refusals name their cause" {
                let ball = Row("ball", ConvexSum(Term(Norm(FactorOperator.Identity 3))), -infinity, 1.0)
                expectMentions [ "ball"; "not linear" ] (solver.Refusal(capped [ ball ]))
                let turnover = ConvexSum(Term(AbsoluteSum [| 1.0; 1.0; 1.0 |]))
                expectMentions [ "kinks"; "absolute_sum" ] (solver.Refusal((capped []).With turnover))
                Expect.throwsT<ArgumentException> (fun () -> solve solver (capped [ ball ]) |> ignore) "solving anyway"
            }
        ]

[<Tests>]
let tests =
    testList
        "Constrained backends"
        [
            backend (NewtonSolver())
            backend (MmSolver())

            test "newton claims quadratic programs, and not linear ones" {
                Expect.isTrue (NewtonSolver.IsFastestFor(capped [])) "quadratic"
                Expect.isFalse (NewtonSolver.IsFastestFor((capped []).With(ConvexSum(ones 3)))) "linear"
            }
        ]
