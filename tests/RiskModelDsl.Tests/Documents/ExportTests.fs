/// OR-Tools reads linear MPS back. It reads no quadratic section and no LP of this dialect, so those are held to worked examples.
module RiskModelDsl.Tests.Documents.ExportTests

open System.IO
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.StudyRuns

let private textOf extension (model: Model) =
    withFiles [] (fun path ->
        model.Export(path $"problem.%s{extension}")
        File.ReadAllText(path $"problem.%s{extension}"))

/// The objective and the value of each column, as SCIP finds them from the MPS text.
let private readBack (model: Model) =
    let program = Google.OrTools.ModelBuilder.Model()
    Expect.isTrue (program.Helper.ImportFromMpsString(textOf "mps" model)) "OR-Tools reads the file"
    let solver = Google.OrTools.ModelBuilder.Solver "scip"
    Expect.equal (solver.Solve program) Google.OrTools.ModelBuilder.SolveStatus.OPTIMAL "its status"
    let columns = List.init (program.VariablesCount()) program.VarFromIndex
    solver.ObjectiveValue, Map [ for column in columns -> column.Name, solver.Value column ]

let private history = Model.For(marketOfReturns (seededReturns 3 40 5))
let private rules (lines: string list) (model: Model) = model.SubjectTo(List.map Constraint.Parse lines)
let private returns = sixAssets.MaxReturn()

let private linear =
    [
        "bands", returns |> rules [ "20% <= weight(bonds) <= 50%"; "w <= 35%" ]
        "a constant and shorts",
        sixAssets.LongOnly(false).Maximize("expected_return + 1%")
        |> rules [ "gross_exposure <= 1.6"; "w <= 70%" ]
        "cvar", history.WithRisk(RiskMeasure.Cvar 0.9).MinRisk()
        "a cap on drawdown", history.WithRisk(RiskMeasure.Cdar 0.9).MaxReturn() |> rules [ "w <= 40%"; "risk <= 2" ]
        "few names", (returns |> rules [ "count(w) <= 3"; "w <= 45%" ]).SubjectTo(Quantities.MinPosition 0.2)
        "5/10/40", returns |> rules [ "w <= 40%"; "sum_above(w, 15%) <= 55%" ]
        "a priority",
        (returns |> rules [ "w <= 30%" ]).SubjectTo((Constraint.Parse "weight(bonds) >= 70%").Soft(priority = 1))
        "a penalty", returns.SubjectTo((Constraint.Parse "w <= 30%").Soft(penalty = 0.015))
    ]

let private two (more: string) =
    ModelFile.Parse $"market: {{covariance: [[4], [1, 9]], expected_returns: [1, 2]}}\n%s{more}"

[<Tests>]
let export =
    testList
        "export"
        [
            for name, model in linear do
                test $"OR-Tools finds our weights from the MPS of %s{name}" {
                    let ours = solved model
                    let objective, columns = readBack model
                    let theirs = [ for i in 1 .. model.Market.Assets.Count -> columns[$"w%d{i}"] ]
                    expectAllNear 1e-6 (ours.Portfolio.ToArray()) theirs "weights"
                    expectNear 1e-7 ours.Objective.Value objective "objective"
                }

            test "a variable of the user's is in the user's units" {
                let model =
                    two
                        "variables: {money: {max: 3e6}}\nobjective: {maximize: money}\nconstraints: [money <= 2e6 * weight(A1)]"

                expectNear 1e-3 2e6 ((snd (readBack model))["v1"]) "money"
            }

            // (x − b)ᵀΣ(x − b) with b = (½, ½) is 4x² + 2xy + 9y² − 5x − 10y + 3.75.
            test "a quadratic objective is doubled, and has one triangle" {
                let model = two "benchmark: equal\nobjective: {minimize: variance(active)}"

                textOf "mps" model
                |> expectMentions
                    [
                        "QUADOBJ\n    w1        w1        8\n    w1        w2        2\n    w2        w2        18\n"
                        "rhs       obj       -3.75"
                    ]

                textOf "lp" model
                |> expectMentions [ "obj: - 5 w1 - 10 w2 + [ + 8 w1^2\n    + 4 w1 * w2 + 18 w2^2 ] / 2 + 3.75" ]
            }

            test "a cap on volatility is squared, and has both triangles" {
                let model = two "objective: max_return\nconstraints: [volatility <= 2.5]"

                textOf "mps" model
                |> expectMentions [ "QCMATRIX"; "w1        w2        1\n"; "w2        w1        1\n" ]

                textOf "lp" model |> expectMentions [ "Maximize"; "[ + 4 w1^2 + 2 w1 * w2 + 9 w2^2\n    ] <= 6.25" ]
            }

            test "a norm beside other terms is a cone, and factors stay factors" {
                textOf "lp" (two "objective: {maximize: expected_return - volatility}")
                |> expectMentions [ "[ + 1 y1^2 + 1 y2^2 - 1 y3^2" ]

                let text = textOf "lp" (Model.For(threeFactors).MinRisk())
                Expect.isFalse (text.Contains " * ") text
            }

            test "names stay in comments" {
                let names = [ "x\nENDATA"; "End\r\u2028 w1 >= 1"; String.replicate 2000 "é" ]
                let market = Market.FromVolatilities([ 0.1; 0.2; 0.3 ], ModelMatrix.All 0.0, names)
                let plain = uniform [ 0.1; 0.2; 0.3 ] 0.0

                for extension, mark in [ "mps", '*'; "lp", '\\' ] do
                    let lines (market: Market) name =
                        (textOf
                            extension
                            (Model
                                .For(market)
                                .MinRisk()
                                .SubjectTo((Constraint.Parse "sum(w * [1, 2, 3]) <= 2").Named name)))
                            .Split([| '\n'; '\r'; '\u2028' |])

                    let statements = Array.filter (fun (line: string) -> not (line.StartsWith mark))
                    Expect.equal (statements (lines market "a\nb")) (statements (lines plain "cap")) extension

                    Expect.all
                        (lines market "cap")
                        (fun line -> System.Text.Encoding.UTF8.GetByteCount line < 255)
                        "short lines"
            }

            test "what the formats cannot hold is refused by name, and nothing is written" {
                for model, words in
                    [
                        sixAssets, [ "risk_budget"; "ratio" ]
                        sixAssets.EqualWeight(), [ "equal_weight" ]
                        returns |> rules [ "entropy(w) >= 1" ], [ "entropy(w) >= 1" ]
                        returns |> rules [ "risk_share(bonds) <= 20%" ], [ "risk_share(bonds)"; "not convex" ]
                        history.WithRisk(RiskMeasure.Gini).MinRisk(), [ "gini" ]
                    ] do
                    inTemporaryFolder (fun folder ->
                        expectMisuse words (fun () -> model.Export(Path.Combine(folder, "problem.lp")))
                        Expect.isEmpty (Directory.GetFiles folder) "files")
            }

            test "the command writes what the extension names" {
                withFiles [ "model.yaml", "market: {volatilities: [10%, 20%]}\nobjective: min_risk" ] (fun path ->
                    let export name = runCommand [ "export"; path "model.yaml"; "--out"; path name ]
                    (export "p.mps").Printed |> expectMentions [ "exported"; "QP"; "square" ]
                    File.ReadAllText(path "p.mps") |> expectMentions [ "* w2: A2"; "ENDATA" ]
                    Expect.equal (export "copy.yaml").ExitCode 0 "a snapshot"
                    (export "model.yaml").Told |> expectMentions [ "never overwritten" ]
                    (export "p.txt").Told |> expectMentions [ "problem.mps" ]
                    (runCommand [ "export"; path "model.yaml" ]).Told |> expectMentions [ "--out" ])
            }
        ]
