module RiskModelDsl.Tests.InteriorPoint.LargeMatrixTests

open System
open System.IO
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private assets, periods = 260, 60
let private listOf (items: 'T seq) = "[" + String.Join(", ", items |> Seq.map string) + "]"

let private returns =
    let random = Random 1
    let betas = Array.init assets (fun _ -> 0.5 + random.NextDouble())

    Array.init periods (fun _ ->
        let market = 0.1 * random.NextDouble() - 0.045
        betas |> Array.map (fun beta -> beta * market + 0.1 * (random.NextDouble() - 0.5)))

let private covariance (shrinkage: float) =
    let columns = Array.transpose returns

    let deviations =
        columns
        |> Array.map (fun column -> let mean = Array.average column in column |> Array.map (fun r -> r - mean))

    let entry i j = 12. * Array.sum (Array.map2 (*) deviations[i] deviations[j]) / float (periods - 1)
    let ridge = shrinkage * Array.average (Array.init assets (fun i -> entry i i))

    Array.init assets (fun i ->
        Array.init (i + 1) (fun j -> (1. - shrinkage) * entry i j + (if i = j then ridge else 0.)))

let private modelOn (market: string) (folder: string) (rest: string) =
    let random = Random 2
    let each draw = listOf (Array.init assets draw)
    let means, sectors = each (fun _ -> 0.1 * random.NextDouble()), each (fun i -> $"s%d{i % 11}")

    ModelFile.Parse(
        $"market: {{%s{market}, expected_returns: %s{means}}}\nattributes: {{sector: %s{sectors}}}\n"
        + $"benchmark: equal\nholdings: {{weights: equal}}\nsolver: interior_point\n%s{rest}",
        folder
    )

let private given shrinkage = modelOn ("covariance: " + listOf (covariance shrinkage |> Array.map listOf)) null

let private estimated (shrinkage: float) rest =
    let folder = Directory.CreateTempSubdirectory().FullName

    try
        let names = String.Join(",", [ for i in 1..assets -> $"A%d{i}" ])
        let rows = returns |> Array.map (fun row -> String.Join(",", row |> Array.map string))
        File.WriteAllLines(Path.Combine(folder, "returns.csv"), Array.append [| names |] rows)
        let estimator = $"estimator: {{shrink: {{intensity: %f{shrinkage}}}}}"
        modelOn $"returns: returns.csv, periods_per_year: 12, %s{estimator}" folder rest
    finally
        Directory.Delete(folder, true)

let private mandate =
    "objective: {maximize: 'expected_return - variance'}\nconstraints: "
    + "['w <= 2%', '-1% <= by(sector, active) <= 1%', 'turnover <= 60%', 'tracking_error <= 0.5%', 'volatility <= 12%']"

[<Tests>]
let tests =
    testList
        "InteriorPoint.LargeMatrix"
        [
            for shrinkage in [ 0.; 0.2 ] do
                test $"a short history that is shrunk by %.1f{shrinkage} gives the optimum of its full matrix" {
                    let short, full = solved (estimated shrinkage mandate), solved (given shrinkage mandate)
                    expectNear 1e-9 full.Objective.Value short.Objective.Value "the objective"
                }

            test "newton takes a shrunk short history as factors" {
                let short = solved ((estimated 0.2 mandate).WithSolver "newton")
                expectNear 1e-9 (solved (given 0.2 mandate)).Objective.Value short.Objective.Value "the objective"
            }

            test "two clashes at once are told apart with no retries" {
                let inner, calls = InteriorPointSolver(), ref 0

                let counted =
                    { new ISolver with
                        member _.Name = "counted"
                        member _.Refusal _ = null

                        member _.Solve(program, settings, cancellation) =
                            calls.Value <- calls.Value + 1
                            inner.Solve(program, settings, cancellation)
                    }

                let model =
                    "objective: max_return
constraints: ['w <= 2%', 'turnover <= 30%', 'sum_largest(w, 10) <= 8%', "
                    + "'weight(s1) >= 30%', 'expected_return >= 8%']"
                    |> given 0.2

                refused Status.Infeasible [] (model.WithSolver counted) |> ignore
                Expect.isLessThan calls.Value 20 "solves"
            }

            test "a clash with a sum of the largest ends at its witness, though the level of that sum is free" {
                let result =
                    "objective: min_risk\n"
                    + "constraints: ['sum_largest(w, 10) <= 8%', 'sum_largest(by(sector, w), 3) <= 60%', "
                    + "'expected_return >= 8%']"
                    |> given 0.2
                    |> refused Status.Infeasible [ "sum_largest(w, 10)"; "expected_return" ]

                Expect.isLessThan result.Solver.Iterations 40 "iterations"
            }
        ]
