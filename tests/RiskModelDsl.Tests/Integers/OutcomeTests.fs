module RiskModelDsl.Tests.Integers.OutcomeTests

open System
open System.Threading
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private names (most: int) = (Quantities.Cardinality [] |> atMost (float most)).Named "names"

/// Tracking 120 assets with 15 takes branch and bound far longer than any test waits.
let private hard =
    let market = marketOfReturns (seededReturns 5 200 120)
    Model.For(market).Minimize(Quantities.TrackingError ModelVector.Equal).SubjectTo(names 15)

[<Tests>]
let tests =
    testList
        "Integer outcomes"
        [
            test "auto chooses or_tools, and the bound meets the objective" {
                let result = sixAssets.MinRisk().SubjectTo(names 2) |> solved
                Expect.equal result.Solver.Backend "or_tools" "backend"
                expectNear 1e-7 result.Objective.Value result.Bound.Value "bound"
                expectNear 1e-6 0.0 result.Gap.Value "gap"

                // Two assets: x₁ = (σ₂² − ρσ₁σ₂) / (σ₁² + σ₂² − 2ρσ₁σ₂).
                let first = (0.0036 - 0.0006) / (0.0025 + 0.0036 - 0.0012)
                expectAllNear 1e-7 [ 0.; 0.; first; 1. - first; 0.; 0. ] (result.Portfolio.ToArray()) "weights"
            }

            test "the names that are held share the risk by their budgets" {
                let budgets = [| 1.; 2.; 3.; 4.; 5.; 6. |]
                let x = sixAssets.RiskBudget(vector budgets).SubjectTo(names 3) |> weightsOf
                let held = Array.map2 (fun weight budget -> if weight > 0. then budget else 0.) x budgets
                let wanted = held |> Array.map (fun budget -> budget / Array.sum held)
                expectAllNear 1e-7 wanted (volatilityShares sixAssets.Market x) "shares"
            }

            test "a conflict names the integer constraint, and nothing spare" {
                let spare = (weight "equity" |> atMost 0.9).Named "spare"
                let model = sixAssets.MinRisk().SubjectTo(names 2, (capped 0.4).Named "cap", spare)
                let result = refused Status.Infeasible [ "names"; "cap" ] model
                Expect.equal (Set [ for clash in result.Conflict -> clash.Name ]) (Set [ "budget"; "cap"; "names" ]) ""
            }

            test "a least number of names that any speck would meet asks for min_position" {
                let model = sixAssets.MaxReturn().SubjectTo(Quantities.Cardinality [] |> atLeast 3.)
                refused Status.NoSolution [ "min_position" ] model |> ignore
            }

            test "a continuous backend refuses, and names the one that can" {
                let model = sixAssets.MinRisk().SubjectTo(names 2).WithSolver "interior_point"
                refused Status.Unsupported [ "or_tools" ] model |> ignore
            }

            test "at the time limit the best so far is offered under its own name" {
                let options = SolverOptions(TimeLimit = TimeSpan.FromSeconds 2.)
                let result = refused Status.LimitReached [ "time_limit" ] (hard.WithOptions options)

                // A busy machine may not get as far as a first portfolio.
                if not (isNull result.Incumbent) then
                    let x = result.Incumbent.ToArray()
                    Expect.isLessThanOrEqual (Array.sumBy (sign >> abs) x) 15 "names"
                    expectNear 1e-6 1.0 (Array.sum x) "budget"
                    expectMentions [ "incumbent" ] result.Message
            }

            test "a search cut short is bounded by the optimum without integer rules" {
                let market = marketOfReturns (seededReturns 5 200 120)
                let relaxed = Model.For(market).MinRisk()
                let options = SolverOptions(TimeLimit = TimeSpan.FromSeconds 2.)
                let result = relaxed.SubjectTo(names 15).WithOptions(options).Solve()
                Expect.contains [ Status.LimitReached; Status.Optimal ] result.Status "status"

                if result.HasPortfolio || not (isNull result.Incumbent) then
                    let floor = (solved relaxed).Objective.Value
                    Expect.isGreaterThanOrEqual result.Bound.Value (floor * (1.0 - 1e-6)) "bound"
            }

            test "cancellation ends a search" {
                use source = new CancellationTokenSource(500)
                let limited = hard.WithOptions(SolverOptions(TimeLimit = TimeSpan.FromSeconds 4.))
                Expect.throwsT<OperationCanceledException> (fun () -> limited.Solve source.Token |> ignore) "cancelled"
            }
        ]
