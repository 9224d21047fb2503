/// The tool as a process, with a standard stream closed or a limit on the size of files.
module RiskModelDsl.Tests.Tables.StreamTests

open System
open System.Diagnostics
open System.IO
open Expecto
open RiskModelDsl.Tests

/// The exit code, standard error and the files left, of a shell command in which `solve` solves a model of 300 assets.
let private run (command: string) =
    if OperatingSystem.IsWindows() then
        skiptest "It needs a POSIX shell."

    let model = $"""market: {{volatilities: [%s{String.Join(", ", List.replicate 300 "0.1")}]}}"""

    StudyRuns.withFiles [ "model.yaml", model ] (fun path ->
        let script = $"solve() {{ dotnet \"$TOOL\" solve model.yaml \"$@\"; }}; %s{command}"

        let start =
            ProcessStartInfo("sh", [ "-c"; script ], WorkingDirectory = path "", RedirectStandardError = true)

        start.Environment["TOOL"] <- Path.Combine(AppContext.BaseDirectory, "riskmodel.dll")
        // The runtime maps its compiled code through a file, which the limit would refuse before the tool starts.
        start.Environment["DOTNET_EnableWriteXorExecute"] <- "0"
        use tool = Process.Start start
        let told = tool.StandardError.ReadToEnd()
        tool.WaitForExit()
        tool.ExitCode, told, Directory.GetFiles(path "").Length)

[<Tests>]
let streams =
    testList
        "streams that refuse"
        [
            for command, exitCode, words, files in
                [
                    "solve >&-", 3, "output is closed", 1
                    "solve --solver none 2>&-", 2, "", 1
                    "ulimit -f 4; solve --out saved.csv", 2, "limit on size", 1
                    "ulimit -f 4; solve --format json > printed.json", 3, "limit on size", 2
                ] do
                test command {
                    let code, told, left = run command
                    expectMentions [ words ] told
                    Expect.equal (code, left) (exitCode, files) told
                }
        ]
