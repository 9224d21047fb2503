module RiskModelDsl.Tests.StudyCommandTests

open System
open System.IO
open System.IO.Compression
open System.Threading
open Expecto
open RiskModelDsl
open RiskModelDsl.Cli
open RiskModelDsl.Cli.Commands
open RiskModelDsl.Files
open RiskModelDsl.Tests.StudyRuns

let private alpha = "objective.risk_budget.alpha"

let private files =
    [
        "prices.csv", csvOf hostileNames (pricesOf (drawReturns 5 30 5))
        "parity.yaml", "market: {prices: prices.csv}\nbacktest: {window: 12, rebalance: 6, cost: 0.1%}"
        "=equal.yaml", "market: {prices: prices.csv}\nobjective: equal_weight"
        "capped.yaml",
        "market: {volatilities: [0.1, 0.2], expected_returns: [0.02, 0.06]}\nobjective: min_risk\n"
        + "constraints: [{name: cap, box: {max: 1}}]"
    ]

/// The words of a command, with its files in the folder.
let private words (path: string -> string) (command: string) =
    [
        for word in command.Split ' ' ->
            if List.contains (Path.GetExtension word) [ ".yaml"; ".csv"; ".xlsx"; ".json" ] then
                path word
            else
                word
    ]

let private json (command: string) = withFiles files (fun path -> runJson (words path command))

let private answers =
    [
        test "sweep varies a bound by its constraint's name" {
            let sweep = json "sweep capped.yaml --vary constraints.cap.max --values 50%:90%:20%"
            expectAllNear 0.0 [ 0.5; 0.7; 0.9 ] (numbersAt "points.value" sweep) "values"
            expectAllNear 1e-7 [ 0.5; 0.7; 0.8 ] (numbersAt "points.weights.A1" sweep) "weights"
        }

        test "--check gives what 'check' gives at each point" {
            let sweep = json $"sweep parity.yaml --vary %s{alpha} --values -1 1 --check"
            let expected = numbersAt "duplication_sensitivity" (json "check parity.yaml") @ [ 0.0 ]
            expectAllNear 1e-4 expected (numbersAt "points.duplication_sensitivity" sweep) "sensitivities"
        }

        test "frontier takes a count or targets" {
            expectAllNear
                1e-7
                [ 0.028; 0.044; 0.06 ]
                (numbersAt "points.value" (json "frontier capped.yaml --points 3"))
                "even"

            expectAllNear
                1e-7
                [ 0.5; 0.25 ]
                (numbersAt "points.weights.A1" (json "frontier capped.yaml --values 4%,5%"))
                "given"
        }

        test "backtest prints the contract's fields" {
            let run = json "backtest parity.yaml"
            Expect.equal (textsAt "rebalances.date" run) (List.map weekOf [ 12; 18; 24 ]) "dates"
            Expect.allEqual (textsAt "rebalances.status" run) "optimal" "statuses"
            expectAllNear 1e-7 (List.replicate 15 0.2) (numbersAt "rebalances.assets.risk_share" run) "shares"
            Expect.hasLength (numbersAt "returns" run) 18 "returns"

            for figure in
                "annual_return volatility sharpe_ratio max_drawdown cvar skewness excess_kurtosis turnover".Split ' ' do
                Expect.notEqual (numbersAt $"statistics.%s{figure}" run) [ 0.0 ] figure
        }

        test "a bare table and options do what a model file does" {
            let bare = json "backtest prices.csv --window 12 --rebalance 6 --cost 0.1%"
            Expect.equal (numbersAt "returns" bare) (numbersAt "returns" (json "backtest parity.yaml")) "returns"
        }

        test "files and values stand side by side, on the first file's schedule" {
            let runs = json "backtest parity.yaml =equal.yaml --vary backtest.cost --values 0 1%"
            Expect.equal (textsAt "models.name" runs) [ "cost 0"; "cost 0.01"; "=equal" ] "names"
            let returns = numbersAt "models.returns" runs |> List.chunkBySize 18
            Expect.hasLength returns 3 "one period"
            expectNear 1e-12 0.01 (returns[0].Head - returns[1].Head) "the cost of the first purchase"
        }

        test "tails of different sizes are not compared in silence" {
            let runs = json "backtest parity.yaml --vary backtest.confidence --values 0.9 0.95"
            expectMentions [ "confidence"; "like for like" ] (String.Concat(textsAt "warnings" runs))
        }

        test "ranges hit their ends exactly" {
            for text, expected in
                [
                    "0:0.3:0.1", [ 0.0; 0.1; 0.2; 0.3 ]
                    "1:-1:1", [ 1.0; 0.0; -1.0 ]
                    "0..10", [ 0.0 .. 10.0 ]
                    "[-.inf, 5%, 1e3]", [ -infinity; 0.05; 1000.0 ]
                ] do
                Expect.sequenceEqual (ValueList.Parse [ text ]) expected text
        }
    ]

let private outputs =
    [
        for command, heading, rows in
            [
                $"sweep parity.yaml --vary %s{alpha} --values -.inf 0", "value,status,risk", 2
                "frontier parity.yaml --points 3", "value,status,risk", 3
                "backtest parity.yaml", "date,return,wealth,drawdown", 18
                "backtest parity.yaml =equal.yaml", "date,parity,'=equal", 18
            ] ->
            test $"%s{command} writes each format, and names stay text" {
                withFiles files (fun path ->
                    for name in [ "out.csv"; "out.json"; "out.xlsx" ] do
                        let outcome = runCommand (words path $"%s{command} --out %s{name}")
                        Expect.equal outcome.ExitCode 0 outcome.Told
                        expectMentions [ "volatility" ] outcome.Printed

                    let lines = File.ReadAllLines(path "out.csv")
                    Expect.stringStarts lines[0] heading "heading"
                    Expect.hasLength lines (rows + 1) "rows"
                    Expect.isFalse (lines[0].Contains ",=") "no formula in the CSV"
                    Expect.isFalse (File.ReadAllText(path "out.json").Contains '<') "no markup in the JSON"
                    use workbook = ZipFile.OpenRead(path "out.xlsx")

                    let read (entry: ZipArchiveEntry) =
                        use reader = new StreamReader(entry.Open())
                        reader.ReadToEnd()

                    let xml = String.Concat(workbook.Entries |> Seq.map read)
                    Expect.stringContains xml ">=1+1<" "the name is in the workbook"
                    Expect.isFalse (Text.RegularExpressions.Regex.IsMatch(xml, "<(x:)?f[ >]")) "and no formula is")
            }
    ]

let private refusals =
    [
        for command, mentions in
            [
                "sweep parity.yaml", [ "--vary"; "--values" ]
                "sweep parity.yaml --vary objective.risk_budget.alpa --values 0", [ "'alpha'" ]
                "sweep capped.yaml --vary constraints.cup.max --values 0", [ "'cap'" ]
                "sweep parity.yaml --vary backtest.lag --values 0", [ "'backtest'" ]
                $"sweep parity.yaml --vary %s{alpha} --values one", [ "'one'" ]
                $"sweep parity.yaml --vary %s{alpha} --values 0:1:0", [ "step" ]
                $"sweep parity.yaml --vary %s{alpha} --values 0:1:1e-9", [ "10000" ]
                "frontier capped.yaml --points 1", [ "points" ]
                "frontier capped.yaml --points 3 --values 0.1", [ "Keep one" ]
                "backtest prices.csv", [ "--window" ]
                "backtest capped.yaml --window 5", [ "'prices' or 'returns'" ]
                "backtest parity.yaml --values 1", [ "--vary" ]
                "backtest parity.yaml --lag 1 --vary backtest.lag --values 0 1", [ "Keep one" ]
                "backtest parity.yaml --out prices.csv", [ "input" ]
            ] ->
            test $"refuses %s{command}" {
                let outcome = json command
                Expect.equal (textsAt "status" outcome) [ "invalid" ] "status"
                expectMentions mentions (textsAt "message" outcome).Head
            }
    ]

let private others =
    [
        test "a cancelled study writes nothing" {
            withFiles files (fun path ->
                for command in
                    [
                        "backtest parity.yaml"
                        "frontier parity.yaml"
                        $"sweep parity.yaml --vary %s{alpha} --values 0"
                    ] do
                    let outcome = runUntil (CancellationToken true) (words path $"%s{command} --out out.csv")
                    Expect.equal (outcome.ExitCode, File.Exists(path "out.csv")) (3, false) command)
        }

        test "on a terminal, slow work draws a bar and wipes it" {
            use told = new MemoryStream()

            using (new ProgressLine(Terminal(Stream.Null, told))) (fun line ->
                use _watching = LongWork.Watched(Action<string> line.Follow)

                let work (progress: IProgress<float>) =
                    progress.Report 0.5
                    line.Draw(TimeSpan.FromSeconds 2.0)

                ProgressBar.Run("Backtesting", Func<_, _> work))

            let lines =
                Text.Encoding.UTF8.GetString(told.ToArray()).Split('\r', StringSplitOptions.RemoveEmptyEntries)

            expectMentions [ "2 s"; "Backtesting"; "50%" ] lines[0]
            Expect.equal lines[1] (String(' ', lines[0].Length)) "wiped"
        }

        test "the library writes what the command does" {
            withFiles files (fun path ->
                let struct (model, options) = StudyFile.LoadBacktest(path "parity.yaml")
                model.Backtest(options).Save(path "backtest.csv")
                model.Frontier(3).Save(path "frontier.csv")

                for command in [ "backtest parity.yaml"; "frontier parity.yaml --points 3" ] do
                    let printed = (runCommand (words path $"%s{command} --format csv")).Printed
                    Expect.equal (File.ReadAllText(path $"%s{command[..7]}.csv")) printed command)
        }
    ]

[<Tests>]
let tests = testList "study commands" (answers @ outputs @ refusals @ others)
