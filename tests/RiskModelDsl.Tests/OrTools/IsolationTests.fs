/// What only a process of its own can show: its output, its temporary files and the libraries that it loads.
module RiskModelDsl.Tests.OrTools.IsolationTests

open System
open System.Diagnostics
open System.IO
open System.Text.Json
open Expecto
open RiskModelDsl.Tests

let private solveInProcess (model: string) (environment: string -> (string * string) list) =
    inTemporaryFolder (fun folder ->
        let path, scratch =
            Path.Combine(folder, "model.yaml"), Directory.CreateDirectory(Path.Combine(folder, "tmp"))

        File.WriteAllText(path, "market: {volatilities: [10%, 20%, 30%], expected_returns: [2%, 5%, 6%]}\n" + model)
        let tool = Path.Combine(AppContext.BaseDirectory, "riskmodel.dll")
        let start = ProcessStartInfo("dotnet", [ tool; "solve"; path; "--format"; "json" ])
        start.RedirectStandardOutput <- true
        start.RedirectStandardError <- true

        for name, value in ("DOTNET_EnableDiagnostics", "0") :: environment scratch.FullName do
            start.Environment[name] <- value

        use child = Process.Start start
        let errors = child.StandardError.ReadToEndAsync()
        let output = JsonDocument.Parse(child.StandardOutput.ReadToEnd()).RootElement
        child.WaitForExit()
        output, errors.Result, scratch.GetFileSystemInfos())

let private temporaryFolder (path: string) = [ "TMPDIR", path; "TMP", path ]

let private engines =
    [
        "GLOP", "objective: max_return\nsolver: or_tools"
        "PDLP", "objective: min_risk\nsolver: or_tools"
        "SCIP", "objective: min_risk\nconstraints: [cardinality: {max: 2}]\nsolver: or_tools"
    ]

[<Tests>]
let tests =
    testList
        "or_tools in a process"
        [
            for engine, model in engines do
                test $"%s{engine} prints nothing and leaves no file" {
                    let output, errors, left = solveInProcess model temporaryFolder
                    Expect.equal (output.GetProperty("status").GetString()) "optimal" "status"
                    Expect.equal errors "" "standard error"
                    Expect.isEmpty left "temporary files"
                }

            test "without a temporary folder the message names the setting" {
                let output, _, _ = solveInProcess (snd engines[1]) (fun path -> temporaryFolder (path + "-absent"))
                Expect.equal (output.GetProperty("status").GetString()) "failed" "status"
                expectMentions [ "TMPDIR" ] (output.GetProperty("message").GetString())
            }

            test "its native libraries are loaded only when it is used" {
                if not (OperatingSystem.IsLinux()) then
                    skiptest "LD_DEBUG is Linux's"

                let loads model =
                    let _, errors, _ = solveInProcess model (fun _ -> [ "LD_DEBUG", "files" ])
                    errors.Contains "libortools"

                Expect.equal (loads "objective: min_risk", loads (snd engines[1])) (false, true) "loaded"
            }
        ]
