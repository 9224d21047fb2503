module RiskModelDsl.Tests.ExampleProgramTests

open System
open System.Diagnostics
open System.IO
open Expecto

let private run (name: string) =
    let start = ProcessStartInfo("dotnet", [ Path.Combine(AppContext.BaseDirectory, $"%s{name}.dll") ])
    start.RedirectStandardOutput <- true
    start.RedirectStandardError <- true
    use program = Process.Start start
    let errors = program.StandardError.ReadToEndAsync()
    let output = program.StandardOutput.ReadToEnd()
    program.WaitForExit()
    Expect.equal (program.ExitCode, errors.Result) (0, "") "the exit code and standard error"
    output

let private shared =
    [
        "equity band: 0.3 <= group equity <= 0.5"
        "newton: Gold 7.9267%"
        "mm: Gold 7.9267%"
        "interior_point: Gold 7.9267%"
        "coordinate cannot take this model"
        "The law 'permutation' holds on the 20 of 20"
        "The law 'duplication' is broken (seed 1)"
    ]

let private section (title: string) (output: string) =
    output.Split "== " |> Array.find _.StartsWith(title, StringComparison.Ordinal)

[<Tests>]
let tests =
    testList
        "example programs"
        [
            test "the F# program swaps backends and tries two laws" { run "FSharpExample" |> expectMentions shared }

            test "the C# program does too, and adds functions and a backend of its own" {
                let output = run "CSharpExample"
                expectMentions shared output

                // The weights were confirmed with SciPy.
                section "A smooth quantity" output |> expectMentions [ "35.33%"; "3.10%" ]
                section "A separable quantity" output |> expectMentions [ "55.09%"; "6.61%" ]
                section "A risk measure" output |> expectMentions [ "40.72%      20.00%"; "12.92%      20.00%" ]

                section "A backend" output
                |> expectMentions
                    [ "bisection passes the conformance suite"; "certified optimal"; "42.22%      20.00%" ]
            }
        ]
