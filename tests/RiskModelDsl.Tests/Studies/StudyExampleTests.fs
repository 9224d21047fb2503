/// Runs each command that the files of examples/studies print in their comments, and checks the finding that it stands for.
module RiskModelDsl.Tests.StudyExampleTests

open System.IO
open System.Text.Json
open Expecto
open RiskModelDsl.Tests.StudyRuns

let private commandsOf (file: string) =
    let folder, prefix = Path.GetDirectoryName(studyExample file), "#   riskmodel "

    let placed (word: string) =
        if word.EndsWith ".yaml" then
            Path.Combine(folder, word)
        else
            word

    [
        for line in File.ReadLines(studyExample file) do
            if line.StartsWith prefix then
                line[prefix.Length ..].Split ' ' |> Seq.map placed |> List.ofSeq
    ]

let private falls (path: string) (json: JsonElement) = Expect.isDescending (numbersAt path json) path

let private rises (path: string) (json: JsonElement) = Expect.isAscending (numbersAt path json) path

let private findings: (string * (JsonElement -> unit) list) list =
    [
        "alpha-path.yaml",
        [
            fun sweep ->
                falls "points.volatility" sweep
                Expect.isDescending (numbersAt "points.duplication_sensitivity" sweep).[2..] "from risk parity on"
            falls "models.statistics.volatility"
        ]
        "gamma-delta.yaml",
        [
            rises "points.concentration.weights.entropy"
            rises "points.diversification_ratio"
            rises "models.regression.loadings.Market"
        ]
        "factor-budgets.yaml",
        [
            fun result ->
                Expect.isGreaterThan (numbersAt "concentration.factors.entropy" result).Head 3.5 "nearly four factors"
            fun runs ->
                let spreads = numbersAt "rebalances.concentration.factors.entropy" (valuesAt "models" runs).Head
                Expect.isGreaterThan (List.average spreads) 3.5 "and so over time"
        ]
        "scale-c.yaml",
        [
            fun sweep ->
                Expect.equal (textsAt "points.status" sweep).Head "no_solution" "below the best Sharpe ratio"
                let first = valuesAt "points" sweep |> List.tail |> List.collect (numbersAt "weights.A1")
                expectAllNear 1e-4 [ 0.4436; 0.4109; 0.4003; 0.3975 ] first "table 5"
            rises "points.risk"
        ]
        "smoothed-scale.yaml",
        [
            fun run -> Expect.allEqual (textsAt "rebalances.status" run) "optimal" "c is always large enough"
        ]
        "rolling/risk-parity.yaml",
        [
            fun runs ->
                let volatilities = numbersAt "models.statistics.volatility" runs

                Expect.isAscending
                    [ volatilities[2]; volatilities[0]; volatilities[1] ]
                    "risk parity lies between its rivals"
        ]
    ]

[<Tests>]
let tests =
    testList
        "study examples"
        [
            for file, checks in findings do
                test file {
                    for command, check in List.zip (commandsOf file) checks do
                        let json = runJson command

                        Expect.contains
                            [ "optimal"; "local_optimum" ]
                            (textsAt "status" json).Head
                            (textsAt "message" json).Head

                        check json
                }

            test "every file is run" {
                let run = findings |> List.collect (fst >> commandsOf) |> List.concat |> List.map Path.GetFullPath

                Expect.containsAll
                    run
                    (Directory.GetFiles(studyExample "", "*.yaml", SearchOption.AllDirectories))
                    "files"
            }
        ]
