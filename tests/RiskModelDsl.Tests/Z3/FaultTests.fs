/// Shell scripts stand in for a z3 that misbehaves.
module RiskModelDsl.Tests.Z3.FaultTests

open System
open System.Diagnostics
open System.IO
open System.Threading
open System.Threading.Tasks
open Expecto
open RiskModelDsl
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private hostile = "x0)) (exit) ; |Zürich\""

let private linear =
    let market = Market.FromVolatilities([ 0.1; 0.2 ], ModelMatrix.All 0.0, [ hostile; "Gold" ])
    let cap = (weight hostile |> atMost 0.6).Named "my (cap)"
    Model.For(market.WithExpectedReturns(vector [ 0.05; 0.03 ])).MaxReturn().SubjectTo cap

let private withScript (body: string) (action: Model -> string -> unit) =
    if OperatingSystem.IsWindows() then
        skiptest "needs a POSIX shell"

    inTemporaryFolder (fun folder ->
        let path, note = Path.Combine(folder, "z3"), Path.Combine(folder, "note")

        // A file that this process wrote could still be open in a child that another test is starting, and would not run.
        let write = "printf '%s' \"$1\" > \"$0\" && chmod +x \"$0\""
        use writer = Process.Start("sh", [ "-c"; write; path; $"#!/bin/sh\nnote='%s{note}'\n%s{body}\n" ])
        writer.WaitForExit()
        action (linear.WithSolver(Z3Solver(Executable = path))) note)

let private hang = "echo $$ > \"$note.new\"; mv \"$note.new\" \"$note\"; exec sleep 600"

let private expectEnded (note: string) =
    let id = int (File.ReadAllText note)
    Expect.throwsT<ArgumentException> (fun () -> Process.GetProcessById id |> ignore) "the child still runs"

let private faults =
    [
        "crashes", "kill -SEGV $$", "exit code"
        "says nothing", "true", "no usable answer"
        "babbles", "echo 'lorem ipsum'", "lorem ipsum"
        "never stops printing", "exec yes", "far more"
        "gives up", "echo unknown", "unknown"
        "answers with a wrong point", "echo sat; echo '((x0 0.9) (x1 0.1))'", "breaks the constraints"
        "divides by zero", "echo sat; echo '((x0 (/ 1.0 0.0)) (x1 0.1))'", "no usable answer"
    ]

[<Tests>]
let tests =
    testList
        "z3 faults"
        [
            for fault, script, word in faults do
                test $"one that %s{fault} gives failed" {
                    withScript script (fun model _ ->
                        refused Status.Failed [ word ] model |> ignore
                        Expect.equal (model.Prove(capped 0.7)).Status ProofStatus.Failed "the proof")
                }

            test "a missing one is unsupported, with how to install it" {
                let model = linear.WithSolver(Z3Solver(Executable = "no-such-z3"))
                refused Status.Unsupported [ "no-such-z3"; "apt install z3" ] model |> ignore
                let proof = model.Prove(capped 0.7)
                Expect.equal proof.Status ProofStatus.Unsupported proof.Message
                expectMentions [ "apt install z3" ] proof.Message
            }

            test "no name of the user's reaches the script" {
                withScript "cat >> \"$note\"" (fun model note ->
                    model.Solve() |> ignore
                    model.Prove((weight "Gold" |> atMost 0.5).Named "claim") |> ignore
                    let script = File.ReadAllText note
                    expectMentions [ "minimize"; "check-sat" ] script

                    for name in [ "exit"; "rich"; "Gold"; "cap"; "claim" ] do
                        Expect.isFalse (script.Contains name) name)
            }

            test "a time limit ends the child" {
                withScript hang (fun model note ->
                    let limited = model.WithOptions(SolverOptions(TimeLimit = TimeSpan.FromSeconds 2.))
                    refused Status.LimitReached [ "time" ] limited |> ignore

                    // On a busy machine the time may run out before the child starts.
                    if File.Exists note then
                        expectEnded note)
            }

            test "cancellation ends the child" {
                withScript hang (fun model note ->
                    use source = new CancellationTokenSource()

                    let solve =
                        Task.Factory.StartNew((fun () -> model.Solve source.Token), TaskCreationOptions.LongRunning)

                    SpinWait.SpinUntil(fun () -> File.Exists note || solve.IsCompleted)
                    source.Cancel()
                    Expect.throwsT<OperationCanceledException> (fun () -> solve.GetAwaiter().GetResult() |> ignore) ""
                    expectEnded note)
            }
        ]

[<Tests>]
let ownLimit =
    test "z3 is given a time limit of its own" {
        withScript "echo \"$@\" > \"$note\"" (fun model note ->
            model.WithOptions(SolverOptions(TimeLimit = TimeSpan.FromSeconds 100.0)).Solve() |> ignore
            Expect.isMatch (File.ReadAllText note) @"-T:(9\d|10[0-3])\b" "its arguments")
    }
