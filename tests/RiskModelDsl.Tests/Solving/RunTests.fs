module RiskModelDsl.Tests.Solving.RunTests

open System
open System.Threading
open Expecto
open RiskModelDsl
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

/// A backend that passes the interior-point method's solution through a function.
let private meddling (change: Solution -> Solution) =
    { new ISolver with
        member _.Name = "meddling"
        member _.Refusal _ = null

        member _.Solve(program, settings, cancellation) =
            change ((InteriorPointSolver() :> ISolver).Solve(program, settings, cancellation))
    }

let private replaced point multipliers = Solution(StopReason.Converged, Point = point, Multipliers = multipliers)

let private models =
    [
        "risk parity", sixAssets
        "capped risk parity", sixAssets.SubjectTo(capped 0.2)
        "min_risk", sixAssets.MinRisk().SubjectTo(weight "equity" |> atLeast 0.3)
        "proportional", sixAssets.RiskBudget(fit = Fit.Proportional).SubjectTo(capped 0.2)
        "closest", sixAssets.RiskBudget(fit = Fit.Closest).SubjectTo(capped 0.2)
    ]

[<Tests>]
let tests =
    testList
        "a run"
        [
            for name, model in models do
                test $"of %s{name} gives no weights when time runs out" {
                    model.WithOptions(SolverOptions(TimeLimit = TimeSpan.Zero))
                    |> refused Status.LimitReached [ "time_limit" ]
                    |> ignore
                }

                test $"of %s{name} gives no weights when iterations run out" {
                    model.WithSolver("interior_point").WithOptions(SolverOptions(MaxIterations = 1))
                    |> refused Status.LimitReached [ "max_iterations" ]
                    |> ignore
                }

                test $"of %s{name} throws when cancelled midway" {
                    use source = new CancellationTokenSource()

                    let cancelling =
                        { new ISolver with
                            member _.Name = "cancelling"
                            member _.Refusal _ = null

                            member _.Solve(program, settings, cancellation) =
                                source.Cancel()
                                (InteriorPointSolver() :> ISolver).Solve(program, settings, cancellation)
                        }

                    Expect.throwsT<OperationCanceledException>
                        (fun () -> model.Solve(cancelling, source.Token) |> ignore)
                        "cancelled"
                }

                test $"of %s{name} never reports a point that is a little off" {
                    let nudge (solution: Solution) =
                        replaced
                            (solution.Point |> Array.mapi (fun i x -> if i = 0 then x * 1.00001 else x))
                            solution.Multipliers

                    Expect.isFalse (model.Solve(meddling nudge).HasPortfolio) "weights"
                }

            test "fails on a backend that throws, or returns nonsense" {
                for change in
                    [
                        (fun _ -> failwith "boom")
                        (fun _ -> replaced [| 1. |] [||])
                        (fun (s: Solution) -> replaced (s.Point |> Array.map (fun _ -> nan)) s.Multipliers)
                    ] do
                    sixAssets.WithSolver(meddling change) |> refused Status.Failed [ "meddling" ] |> ignore
            }

            test "does not take a backend's word that a model is infeasible" {
                sixAssets.MinRisk().SubjectTo(capped 0.3).WithSolver(meddling (fun _ -> Solution StopReason.Infeasible))
                |> refused Status.Failed []
                |> ignore
            }

            test "never swaps a backend that was named" {
                sixAssets.WithSolver("coordinate").SubjectTo(capped 0.2)
                |> refused Status.Unsupported [ "coordinate"; "auto" ]
                |> ignore
            }

            test "finds a registered backend by its name" {
                Backends.Register(meddling id)
                Expect.equal (solved (sixAssets.WithSolver "meddling")).Solver.Backend "meddling" "backend"
                expectMisuse [ "built in" ] (fun () -> Backends.Register(NewtonSolver()))
            }

            test "explains the program and the choice of backend" {
                (solved (sixAssets.SubjectTo((weight "equity" |> atLeast 0.4).Named "equity floor"))).Explain()
                |> expectMentions [ "ratio"; "quadratic"; "barrier"; "equity floor"; "auto chose" ]
            }

            test "gives the same answers on many threads as alone" {
                let alone = models |> List.map (snd >> weightsOf) |> List.toArray
                let together = Array.Parallel.init 40 (fun k -> weightsOf (snd models[k % models.Length]))

                together
                |> Array.iteri (fun k weights -> expectAllNear 0. alone[k % alone.Length] weights "weights")
            }
        ]
