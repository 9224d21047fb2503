module RiskModelDsl.Tests.Measures.MeasureBackendTests

open System.Collections.Concurrent
open Expecto
open RiskModelDsl
open RiskModelDsl.Programs
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private returns = seededReturns 3 40 3
let private model = Model.For(marketOfReturns returns)

/// A user's backend, which reads every function as release 0.1.0 lets it, and notes the largest program.
type private Outsider() =
    let inner = Solvers.InteriorPointSolver()
    let rows = ConcurrentBag<int>()

    let inspect (program: ConvexProgram) =
        rows.Add program.Rows.Count

        for sum in program.Objective :: [ for row in program.Rows -> row.Body ] do
            for term in sum.Terms do
                match term.Function with
                | :? ScenarioFunction as scenarios -> Expect.isLessThan (int scenarios.Measure) 4 "a released tag"
                | :? Quadratic
                | :? Norm
                | :? AbsoluteSum
                | :? SeparableFunction
                | :? SmoothFunction -> ()
                | other -> failtest $"%O{other} is of no released kind"

    member _.MostRows = Seq.max rows

    interface ISolver with
        member _.Name = "outsider"

        member _.Refusal program =
            inspect program
            null

        member _.Solve(program, settings, cancellation) =
            inspect program
            inner.Solve(program, settings, cancellation)

let private expectSame (reference: Model) (other: Model) =
    let expected = (solved reference).Objective.Value
    expectNear (1e-7 * abs expected) expected (solved other).Objective.Value "objective"

let private withColumn (column: float[] -> float) =
    Model.For(marketOfReturns (returns |> Array.map (fun row -> Array.append row [| column row |])))

[<Tests>]
let tests =
    testList
        "measures on backends"
        [
            for name, measure, definition in MeasureFormulas.all do
                let model = model.WithRisk measure

                test $"%s{name} reaches a user's backend in released kinds" {
                    expectSame (model.MinRisk()) (model.MinRisk().WithSolver(Outsider()))
                }

                test $"%s{name} is solved by or_tools too" {
                    expectSame (model.MinRisk()) (model.MinRisk().WithSolver "or_tools")
                }

                test $"%s{name} finds the best two names" {
                    let pairs =
                        [ for left in [ "A1"; "A2"; "A3" ] -> model.MinRisk().SubjectTo(weight left |> atMost 0.) ]

                    let best = pairs |> List.minBy (fun pair -> (solved pair).Objective.Value)
                    expectSame best (model.MinRisk().SubjectTo(Quantities.Cardinality [] |> atMost 2.))
                }

                test $"%s{name} finds its kink at a riskless mix" {
                    let hedged = (withColumn (fun row -> -row[0])).WithRisk measure
                    let formula = MeasureFormulas.valueOf definition (Array.create 40 0.025) (Array.create 40 [| 0. |])

                    Expect.isLessThanOrEqual
                        (solved (hedged.MinRisk())).Objective.Value
                        (formula [| 1. |] + 1e-9)
                        "risk"
                }

            for measure in [ RiskMeasure.Evar(); RiskMeasure.Edar(); RiskMeasure.Gini; RiskMeasure.Ulcer ] do
                test $"%O{measure} names cash as what keeps risk from being budgeted, or a ratio from a maximum" {
                    let result =
                        (withColumn (fun _ -> 0.)).WithRisk measure |> refused Status.NoSolution [ "A4"; "riskless" ]

                    Expect.isLessThan result.Solver.Iterations 2000 "no stand-in is refined in vain"

                    (withColumn (fun _ -> 0.001)).WithRisk(measure).MaxRatio()
                    |> refused Status.NoSolution [ "no maximum" ]
                    |> ignore
                }

            test "EVaR is the worst loss where more losses tie than its tail holds" {
                let wide = Model.For(marketOfReturns (seededReturns 4 40 12)).MinRisk()
                expectSame (wide.WithRisk RiskMeasure.WorstLoss) (wide.WithRisk(RiskMeasure.Evar 0.96))
            }

            test "Gini needs rows in proportion to the scenarios, not to their pairs" {
                let outsider = Outsider()
                let long = Model.For(marketOfReturns (seededReturns 5 120 3)).WithRisk RiskMeasure.Gini
                solved (long.WithSolver outsider) |> ignore
                Expect.isLessThan outsider.MostRows (5 * 120) "rows"
            }

            test "EVaR has the curvature that a closest fit needs" {
                let evar = model.WithRisk(RiskMeasure.Evar 0.8)
                let cap = 0.9 * (weightsOf evar)[0]

                let misses (fit: Fit) =
                    (solved (evar.RiskBudget(fit = fit).SubjectTo(capped cap))).Portfolio.Assets
                    |> Seq.sumBy (fun asset -> (asset.RiskShare.Value - 1. / 3.) ** 2.)

                Expect.isLessThanOrEqual (misses Fit.Closest) (misses Fit.Ratio + 1e-12) "the closest fit"
            }

            test "the best ratio to volatility is the best Sharpe ratio" {
                expectSame (Model.For(fourAssets).MaxSharpe()) (Model.For(fourAssets).MaxRatio())
            }

            test "a ratio to a measure with a horizon takes the return over that horizon" {
                let best = solved (Model.For(fourAssets).WithRisk(RiskMeasure.StandardDeviation(2., 0.25)).MaxRatio())
                let sharpe = (solved (Model.For(fourAssets).MaxSharpe())).Objective.Value
                expectNear 1e-8 (0.25 * sharpe / (2. * 0.5 - 0.25 * sharpe)) best.Objective.Value "objective"
            }
        ]
