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

/// or_tools, but the search for the best names stops at once, with no point and no bound.
let private cutShort (stop: unit -> unit) =
    let backend = Solvers.OrToolsSolver() :> Programs.ISolver

    { new Programs.ISolver with
        member _.Name = "cut_short"
        member _.Refusal program = backend.Refusal program

        member _.Solve(program, settings, cancellation) =
            if program.Integers.Count = 0 || isNull settings.Start then
                backend.Solve(program, settings, cancellation)
            else
                stop ()
                cancellation.ThrowIfCancellationRequested()
                Programs.Solution Programs.StopReason.TimeLimit
    }

[<Tests>]
let tests =
    testList
        "Integer outcomes"
        [
            test "auto chooses branch_and_bound, and the bound meets the objective" {
                let result = sixAssets.MinRisk().SubjectTo(names 2) |> solved
                Expect.equal result.Solver.Backend "branch_and_bound" "backend"
                expectNear 1e-7 result.Objective.Value result.Bound.Value "bound"
                expectNear 1e-6 0.0 result.Gap.Value "gap"
                Expect.isTrue result.BoundIsChecked "the bound is checked"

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
                Expect.isFalse (result.Message.Contains "word of") "the conflict is checked"
                refused Status.Infeasible [ "word of the backend" ] (model.WithSolver "or_tools") |> ignore
                Expect.equal (Set [ for clash in result.Conflict -> clash.Name ]) (Set [ "budget"; "cap"; "names" ]) ""
            }

            test "a least number of names that any speck would meet asks for min_position" {
                let model = sixAssets.MaxReturn().SubjectTo(Quantities.Cardinality [] |> atLeast 3.)
                refused Status.NoSolution [ "min_position" ] model |> ignore
            }

            test "a continuous backend refuses, and names the one that can" {
                let model = sixAssets.MinRisk().SubjectTo(names 2).WithSolver "interior_point"
                refused Status.Unsupported [ "branch_and_bound" ] model |> ignore
            }

            test "a search cut short offers its best so far, bounded by the optimum without integer rules" {
                let relaxed = sixAssets.MinRisk()
                let model = relaxed.SubjectTo(names 2).WithSolver(cutShort ignore)
                let result = refused Status.LimitReached [ "incumbent" ] model
                let x = result.Incumbent.ToArray()
                Expect.isLessThanOrEqual (Array.sumBy (sign >> abs) x) 2 "names"
                expectNear 1e-6 1.0 (Array.sum x) "budget"
                expectNear 1e-7 (solved relaxed).Objective.Value result.Bound.Value "bound"
            }

            test "a cancelled search gives its incumbent to the command line, and throws to other callers" {
                let solve keeps =
                    use source = new CancellationTokenSource()
                    let model = sixAssets.MinRisk().SubjectTo(names 2).WithSolver(cutShort source.Cancel)
                    model.WithOptions(SolverOptions(AnswersWhenCancelled = keeps)).Solve source.Token

                let result = solve true |> expectStatus Status.LimitReached
                expectMentions [ "cancelled"; "incumbent" ] result.Message
                expectNear 1e-9 1.0 (Array.sum (result.Incumbent.ToArray())) "budget"
                Expect.throwsT<OperationCanceledException> (fun () -> solve false |> ignore) "cancelled"
            }

            test "in money the portfolio is the same" {
                let market = sixAssets.Market

                for aim in [ (fun (m: Model) -> m.MinRisk()); _.MaxSharpe(); _.RiskBudget(ModelVector.Equal) ] do
                    let shares budget =
                        (aim (Model.For market))
                            .SubjectTo(
                                names 3,
                                Quantities.Budget.EqualTo budget,
                                capped (0.45 * budget),
                                Quantities.MinPosition(0.25 * budget)
                            )
                        |> weightsOf
                        |> Array.map (fun weight -> weight / budget)

                    for budget in [ 1e-3; 1e4; 1e12 ] do
                        expectAllNear 1e-6 (shares 1.0) (shares budget) $"at a budget of {budget}"
            }

            test "a box that stands for no limit changes nothing" {
                let model = sixAssets.MinRisk().LongOnly(false).SubjectTo(names 2)
                let wide = Quantities.EachWeight.Between(ModelVector.All -1e9, ModelVector.All 1e9)
                expectAllNear 1e-7 (weightsOf model) (weightsOf (model.SubjectTo wide)) "weights"
            }

            test "cancellation ends a search" {
                use source = new CancellationTokenSource(500)
                let limited = hard.WithOptions(SolverOptions(TimeLimit = TimeSpan.FromSeconds 4.))
                Expect.throwsT<OperationCanceledException> (fun () -> limited.Solve source.Token |> ignore) "cancelled"
            }
        ]
