module RiskModelDsl.Tests.Main

open Expecto
open Expecto.Impl

[<EntryPoint>]
let main arguments =
    // The manual's snippets name files from the root.
    System.Environment.CurrentDirectory <- repositoryRoot
    let keepCounts = ref None

    let printer =
        { TestPrinters.defaultPrinter with
            summary =
                fun config summary ->
                    keepCounts.Value <- Some summary
                    TestPrinters.defaultPrinter.summary config summary
        }

    let exitCode = runTestsInAssemblyWithCLIArgs [ Printer printer; No_Spinner ] arguments

    match keepCounts.Value with
    | None -> exitCode
    | Some summary ->
        let failed = summary.failed.Length + summary.errored.Length

        let skipped =
            if summary.ignored.IsEmpty then
                ""
            else
                $", %d{summary.ignored.Length} skipped"

        printfn $"%d{summary.passed.Length} passed, %d{failed} failed%s{skipped}"
        // Expecto calls a run with no tests a success.
        if summary.passed.IsEmpty then 1 else exitCode
