module RiskModelDsl.Tests.Documents.EmbedTests

open System
open System.Collections
open System.Diagnostics
open System.Diagnostics.Metrics
open System.Text.Json
open System.Threading
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private json (options: JsonSerializerOptions) (model: Model) =
    JsonSerializer.SerializeToElement(model.Solve(), options)

[<Tests>]
let embedding =
    testList
        "embedding"
        [
            test "progress follows the trace, and a cancelled task has no result" {
                // fsharplint:disable-next-line Hints
                let options = SolverOptions(Trace = true)
                let model = sixAssets.MinRisk().WithSolver("interior_point").WithOptions options
                let steps = ResizeArray<SolveProgress>()
                let result = FSharp.Model.solveWatched steps.Add model |> Async.RunSynchronously
                Expect.isNonEmpty steps "iterations"

                Expect.sequenceEqual
                    (Seq.map (fun (step: SolveProgress) -> step.Residual) steps)
                    result.Solver.Trace
                    "residuals"

                Expect.equal (Seq.last steps).Iteration steps.Count "count"
                use source = new CancellationTokenSource()
                source.Cancel()
                let task = model.SolveAsync(cancellation = source.Token)
                Tasks.Task.WhenAny([| task :> Tasks.Task |]).Wait()
                Expect.isTrue task.IsCanceled "cancelled"
            }

            test "a solve is an activity, with measurements" {
                // Other tests solve at the same time, on other threads.
                let thread, seen = Environment.CurrentManagedThreadId, ResizeArray<string>()

                let note text =
                    if Environment.CurrentManagedThreadId = thread then
                        seen.Add text

                use activities =
                    new ActivityListener(
                        ShouldListenTo = (fun source -> source.Name = "RiskModelDsl"),
                        Sample = SampleActivity(fun _ -> ActivitySamplingResult.AllData),
                        ActivityStopped =
                            fun each -> note $"""%s{each.OperationName} %O{each.GetTagItem "riskmodel.status"}"""
                    )

                ActivitySource.AddActivityListener activities
                use meters = new MeterListener()

                meters.InstrumentPublished <-
                    fun each listener ->
                        if each.Meter.Name = "RiskModelDsl" then
                            listener.EnableMeasurementEvents each

                meters.SetMeasurementEventCallback(MeasurementCallback<float>(fun each _ _ _ -> note each.Name))
                meters.Start()
                sixAssets.SubjectTo(capped 0.1).Solve() |> ignore
                Expect.sequenceEqual seen [ "riskmodel.solve.duration"; "riskmodel.solve infeasible" ] "what was heard"
            }

            test "System.Text.Json writes a refusal, a vector and a number that is not finite" {
                let refusal = json JsonSerializerOptions.Default (sixAssets.SubjectTo(capped 0.1))
                Expect.equal (refusal.GetProperty "Portfolio").ValueKind JsonValueKind.Null "no portfolio"
                Expect.contains (StudyRuns.textsAt "Conflict.Name" refusal) "box" "the conflict"

                let answer =
                    ModelFile.Parse
                        "market: {volatilities: [10%, 30%]}\ndefine: {twice: 2 * w, none: 'log(budget - 2)'}"
                    |> json JsonSerializerOptions.Web

                let numbers =
                    List.collect
                        (fun path -> StudyRuns.numbersAt path answer)
                        [ "portfolio.weights.A1"; "values.twice.A1" ]

                expectAllNear 1e-8 [ 0.75; 1.5 ] numbers "numbers"
                Expect.equal (answer.GetProperty("values").GetProperty "none").ValueKind JsonValueKind.Null "undefined"
            }

            test "a table from columns is in date order, with its gaps" {
                let days = [ DateOnly(2024, 1, 3); DateOnly(2024, 1, 2) ]
                let ofCells (cells: obj list) = Table.FromColumns(days, [ "Gold" ], fun _ -> cells :> IEnumerable)
                let table = ofCells [ 0.1f; null ]
                Expect.isTrue (Double.IsNaN table[0, 0] && table[1, "Gold"] = 0.1) "cells"
                expectMisuse [ "Gold"; "1 cells"; "2 dates" ] (fun () -> ofCells [ 1.0 ])
                expectMisuse [ "Row 2"; "Gold"; "n/a" ] (fun () -> ofCells [ 1m; "n/a" ])
            }
        ]
