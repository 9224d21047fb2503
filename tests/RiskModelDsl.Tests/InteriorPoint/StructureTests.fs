module RiskModelDsl.Tests.InteriorPoint.StructureTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.Stocks

let private stocks = stocksFor "interior_point"

let private vectorFormulas =
    [
        "costs and a sum of the largest",
        "long_only: false\nconstraints: ['gross_exposure <= 1.6', 'volatility <= 18%', 'sum_largest(w, 20) <= 30%']\n"
        + "objective: {maximize: 'expected_return - 0.01 * sum(neg(w)) - 10bp * turnover - 0.1 * sum(abs(trade)^1.5)'}"
        "a curved row for each asset", "objective: {minimize: 'variance + 10 * max(active^2)'}"
        "overlapping groups of helpers",
        "objective: min_risk\nconstraints: ['by(industry, abs(active)) <= 1%', 'by(country, abs(active)) <= 1%']"
    ]

let private warmStarted =
    [
        "a box", "constraints: ['w <= 2%']"
        "turnover and a cap on tracking error", "constraints: ['turnover <= 80%', 'tracking_error <= 2%']"
    ]

[<Tests>]
let tests =
    testList
        "InteriorPoint.Structure"
        [
            for name, rest in vectorFormulas do
                test $"memory grows with the assets alone under %s{name}" {
                    let small, large = bytesToSolve (stocks 200 rest), bytesToSolve (stocks 800 rest)
                    Expect.isLessThan large (6. * small) "bytes at four times the size"
                }

            test "trades under a spread and market impact are those of the closed form, and exactly 0 in the dead zone" {
                let n = 100
                let target, held = shares 2 n, shares 3 n

                // With v the square root of the trade's size, 2v² + 1.5 × 0.1 v + 0.008 is the pull on it.
                let tradesAt price =
                    Array.init n (fun i ->
                        let pull = 2. * (target[i] - held[i]) - price
                        let root = (sqrt (0.0225 + 8. * max 0. (abs pull - 0.008)) - sqrt 0.0225) / 4.
                        float (sign pull) * root * root)

                let halve (low, high) _ =
                    let middle = (low + high) / 2.

                    if Array.sum (tradesAt middle) > 0. then
                        middle, high
                    else
                        low, middle

                let expected = List.fold halve (-1., 1.) [ 1..80 ] |> fst |> tradesAt

                let weights =
                    "objective: {minimize: 'sum(active^2) + 0.008 * turnover + 0.1 * sum(abs(trade)^1.5)'}\n"
                    + "constraints: ['turnover <= 2']"
                    |> stocks n
                    |> weightsOf

                Expect.contains expected 0. "a dead zone"

                for i in 0 .. n - 1 do
                    let slack = if expected[i] = 0. then 0. else 1e-10
                    Expect.isLessThanOrEqual (abs (weights[i] - held[i] - expected[i])) slack $"trade %d{i}"
            }

            for name, rules in warmStarted do
                test $"a start halves the iterations after a small change in forecasts, under %s{name}" {
                    let tilted tilt =
                        stocks
                            300
                            $"objective: {{maximize: 'expected_return + %s{tilt} * sum(w[sector = g1]) - variance'}}\n%s{rules}"

                    let model = tilted "0.001"
                    let start = vector (weightsOf (tilted "0"))
                    let cold = solved model
                    let warm = solved (model.WithOptions(SolverOptions(Start = start)))
                    Expect.isLessThanOrEqual (2 * warm.Solver.Iterations) cold.Solver.Iterations "iterations"
                    expectAllNear 1e-8 (cold.Portfolio.ToArray()) (warm.Portfolio.ToArray()) "the weights"
                }

            test "a start that is far off costs one iteration at most" {
                let model = stocks 100 "objective: min_risk\nconstraints: ['turnover <= 1']"
                let started = solved (model.WithOptions(SolverOptions(Start = vector (shares 3 100))))
                Expect.isLessThanOrEqual started.Solver.Iterations ((solved model).Solver.Iterations + 1) "iterations"
            }

            test "more overlapping groups than are pivoted are solved as another backend does" {
                let model = stocks 300 $"objective: {{minimize: variance}}\nconstraints: %s{listOf bands}"
                let weights = weightsOf model

                for ours, theirs in Array.zip weights (weightsOf (model.WithSolver "newton")) do
                    expectNear 1e-7 theirs ours "a weight, against another backend's"
            }

            for objective in [ "max_sharpe"; "max_diversification"; "risk_budget" ] do
                test $"%s{objective} takes a cap on tracking error among more groups than assets" {
                    let rules = "'tracking_error <= 0.5%'" :: (bands |> List.map _.Replace("0.2%", "2%"))
                    let result = $"objective: %s{objective}\nconstraints: %s{listOf rules}" |> stocks 50 |> solved
                    Expect.isLessThan result.Solver.Iterations 50 "iterations"
                }

            test "an infeasible program ends at its witness, with no restart" {
                let result =
                    "objective: min_risk\nconstraints: " + listOf ("'expected_return >= 9.9%'" :: bands)
                    |> stocks 200
                    |> refused Status.Infeasible [ "expected_return" ]

                Expect.isLessThan result.Solver.Iterations 30 "iterations"
            }

            test "a conflict search that runs out of time still names a set that clashes" {
                let model =
                    sixAssets
                        .MinRisk()
                        .SubjectTo(weight "A1" |> atLeast 0.6, weight "A2" |> atLeast 0.5, weight "A3" |> atMost 0.5)

                let whole = model.Solve() |> expectStatus Status.Infeasible
                let results = [ for calls in 2..12 -> model.Solve(BackendCalls.outOfTimeAfter calls) ]

                for result in results do
                    let names = (expectStatus Status.Infeasible result).Conflict |> Seq.map _.Name
                    Expect.containsAll names (whole.Conflict |> Seq.map _.Name) result.Message

                expectMentions [ "time_limit"; "may not be minimal" ] results.Head.Message
                expectMentions [ "time_limit"; "how far" ] (String.concat " " (results |> List.map _.Message))
            }
        ]
