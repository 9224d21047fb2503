/// Formulas in model files: tables of attributes, the lines of errors, YAML's traps, and what the commands print.
module RiskModelDsl.Tests.Files.FormulaFileTests

open System.IO
open System.IO.Compression
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns
open RiskModelDsl.Tests.TableSamples

let private market =
    "market: {volatilities: {Bonds: 5%, Stocks: 20%, Gold: 10%}, expected_returns: [2%, 8%, 3%]}\n"

/// Each attribute of the table, summed under the weights 0.5, 0.3 and 0.2.
let private expectAttributes (attributes: string) (files: (string * string) list) =
    let result =
        market
        + $"attributes: %s{attributes}\nobjective: {{weights: [0.5, 0.3, 0.2]}}\n"
        + "define: {score: 'dot(esg, w)', split: 'by(region, w)', term: 'sum(duration[Bonds] * w[Bonds])'}"
        |> loadWith files
        |> _.Solve()

    expectNear 1e-12 (0.5 * 61.5 + 0.3 * 70.0 + 0.2 * 40.0) result.Values["score"].Number "numbers"
    expectNear 1e-12 0.8 (result.Values["split"].Elements["NA"]) "labels"
    expectNear 1e-12 3.125 result.Values["term"].Number "a column with holes"
    Expect.isEmpty result.Warnings "warnings"

let private table = "asset,region,esg,duration\nBonds,NA,61.5,6.25\nStocks,NA,70,\nGold,World,40,n/a\n"

let private spellings =
    [
        "plain", table
        "semicolons", table.Replace(',', ';').Replace('.', ',')
        "titles, other assets and a footer",
        "Universe\nAs of,2024-01-31\n\nName,Ticker,region,ESG,duration\nOil,OIL,?,tbd,1\nx,gold,World,40\n"
        + "y,Stocks,NA,70,#N/A\nz,Bonds,NA,61.5,6.25\n\nTotal,,,171.5\n"
        "a data frame", table.Replace("asset", "")
        "a row twice", table + "Gold,World,40,n/a\n"
    ]

let private faults =
    [
        table + "Gold,World,41,\n", [ "'Gold'"; "line 5 of a.csv"; "line 4" ]
        table.Replace("World", "World, ex US"), [ "line 4 of a.csv"; "more cells" ]
        table.Replace("duration", "ESG"), [ "two columns" ]
        table.Substring(table.IndexOf '\n'), [ "headings" ]
        "asset,esg\nOil,3\n", [ "none of the assets" ]
        ",Bonds,Stocks,Gold\nesg,1,2,3\n", [ "side by side" ]
        table.Replace("70", ""), [ "line 3"; "'esg' has no value for Stocks" ]
    ]

let private placed =
    [
        "objective:\n  maximize: |\n    expected_return\n    - 3 * varianse\n",
        [ "line 5"; "'- 3 * varianse', column 7" ]
        "objective:\n  maximize: >\n    expected_return\n\n    - nothing\n    - variance\n", [ "line 6"; "column 3" ]
        "objective:\n  maximize: expected_return\n    - variance\n    - 3 4\n", [ "line 5"; "syntax" ]
        "constraints:\n  - w <= 1\n  - \"w['Gold']\n    <= cap\"\n", [ "line 5"; "'cap'" ]
        "define:\n  a: sum(w)\n  b: a + c\n", [ "line 4"; "column 5" ]
        "define:\n  a: sum(w)\n  b: sqrt(variance) * w[Gold]\nconstraints: [b <= 1]\n", [ "line 4" ]
        "constraints:\n  - name: x\n    rule: w['Silver'] <= 1\n", [ "line 4"; "Silver" ]
        "constraints:\n  - w <= 1\n  - volatility >= 1%\n", [ "line 4"; "not convex" ]
    ]

let private traps =
    [
        "constraints:\n  - norm(w, p: 1) <= 2\n", "': '"
        "objective:\n  minimize: norm(w, p: 1)\n", "': '"
        "objective:\n  minimize: - expected_return\n", "'- '"
        "constraints:\n  - - expected_return <= 0\n", "'- '"
        "constraints:\n  - [1, 2, 3] * w <= 1\n", "'['"
        "constraints:\n  - 'my cap' >= w\n", "a quote"
        "\nconstraints: [w[Gold] <= 1]\n", "brackets"
        "\nconstraints: [sum_largest(w, 2) <= 1]\n", "commas"
        "constraints:\n  - {name: a, rule: sum_largest(w, 2) <= 1}\n", "comma"
        "\nobjective: {minimize: norm(w, 1)}\n", "comma"
        "constraints:\n  - cap: w <= 1\n", "{name: cap, rule: \"w <= 1\"}"
    ]

let private mandate =
    market
    + """
attributes: {kind: [safe, '=risky<b>', safe]}
benchmark: [0.4, 0.4, 0.2]
parameters: {aversion: 0.5}
variables: {top: {}}
define: {split: "by(kind, w)", bet: "active[Stocks]"}
objective: {maximize: expected_return - aversion * variance}
constraints:
  - w <= top
  - top <= 1
  - {name: bands, rule: "by(kind, active) <= 5%"}
  - {name: wish, rule: "w[Gold] >= 90%", soft: {penalty: 1bp}}
"""

let private withMandate action = withFiles [ "m.yaml", mandate ] (fun path -> action (path "m.yaml") path)

[<Tests>]
let attributes =
    testList
        "a table of attributes"
        [
            for name, text in spellings do
                test name { expectAttributes "a.csv" [ "a.csv", text ] }

            test "may be several files, or give one attribute" {
                let files = [ "a.csv", table; "r.csv", "Bonds,NA\nStocks,NA\nGold,World\n" ]
                expectAttributes "{esg: a.csv, duration: {file: a.csv, value_column: duration}, region: r.csv}" files

                expectAttributes
                    "[a.csv, b.csv]"
                    [ "a.csv", table.Replace("esg", "old"); "b.csv", "id,esg\nGold,40\nBonds,61.5\nStocks,70" ]
            }

            test "has a unit for each heading, which 'unit' only confirms" {
                let files = [ "a.csv", "asset,Spread (bp),Yield (%),duration\nBonds,2,3,6\nStocks,5,2,0\nGold,3,0,0\n" ]

                for attributes, warnings in
                    [ "a.csv", 2; "{file: a.csv, unit: bp}", 0; "{file: a.csv, unit: percent}", 0 ] do
                    let result =
                        market
                        + $"attributes: %s{attributes}\ndefine: {{s: sum(spread), y: sum(yield), d: sum(duration)}}"
                        |> loadWith files
                        |> _.Solve()

                    expectAllNear 1e-12 [ 0.001; 0.05; 6. ] [ for sum in result.Values.Values -> sum.Number ] attributes
                    Expect.hasLength result.Warnings warnings attributes
            }

            test "gives its labels rows among the groups if risk is budgeted over them" {
                let result =
                    market
                    + "attributes: a.csv\nobjective: {risk_budget: {over: groups, budgets: {NA: 70%, World: 30%}}}"
                    |> loadWith [ "a.csv", table ]
                    |> _.Solve()

                let groups = result.Portfolio.Groups
                Expect.sequenceEqual (groups |> Seq.map _.Name) [ "NA"; "World" ] "names"
                expectAllNear 1e-8 [ 0.7; 0.3 ] (groups |> Seq.map _.RiskShare.Value) "risk shares"
                expectMentions [ "Groups"; "World" ] (HtmlReport.Of(result).ToHtml())
            }

            test "gives one column as a vector in code, and tells what it assumed" {
                withFiles
                    [ "i.csv", "Index\n\nTicker,Shares,Weight (%)\nGold,7,20\nBonds,9,50\nStocks,8,30\n" ]
                    (fun path ->
                        let told = ResizeArray<string>()

                        let index =
                            TableFile.ReadVector(
                                path "i.csv",
                                TableFileOptions(ValueColumn = "weight"),
                                System.Action<string>(told.Add)
                            )

                        let model = (ModelFile.Parse market).WithBenchmark(index).Minimize "tracking_error"
                        expectAllNear 1e-7 [ 0.5; 0.3; 0.2 ] (model.Solve().Portfolio.ToArray()) "weights"
                        expectMentions [ "percentages" ] (Seq.exactlyOne told))
            }

            test "names the line of a fault" {
                for text, words in faults do
                    expectRefusal words (fun () ->
                        loadWith [ "a.csv", text ] (market + "attributes: a.csv\nconstraints: ['dot(esg, w) >= 1']"))
            }
        ]

[<Tests>]
let errors =
    testList
        "an error in a formula"
        [
            for text, words in placed do
                test $"has its line in %s{text}" { expectRefusal words (fun () -> load (market + text)) }

            for text, advice in traps do
                test $"gets advice in %s{text}" { expectRefusal [ "line 3"; advice ] (fun () -> load (market + text)) }
        ]

[<Tests>]
let commands =
    testList
        "commands on formulas"
        [
            test "vary a parameter or a penalty, and no name that the file lacks" {
                withMandate (fun model _ ->
                    let sweep path values = runJson ([ "sweep"; model; "--vary"; path; "--values" ] @ values)
                    let stocks = sweep "parameters.aversion" [ "0.1"; "100" ] |> numbersAt "points.weights.Stocks"
                    expectNear 1e-8 0.45 stocks[0] "at the band"
                    expectNear 1e-8 0.35 stocks[1] "at the band of the others"

                    let gold =
                        sweep "constraints.wish.soft.penalty" [ "0.0001"; "10" ] |> numbersAt "points.weights.Gold"

                    expectNear 1e-8 0.55 gold[0] "what the stocks leave"
                    expectNear 1e-8 0.65 gold[1] "all that the bands allow"

                    for path, words in
                        [ "parameters.aversoin", "it has aversion"; "constraints.0.max", "parameters.NAME" ] do
                        sweep path [ "1" ] |> textsAt "message" |> List.head |> expectMentions [ words ])
            }

            test "prove a claim as it is typed" {
                requireZ3 ()

                withMandate (fun model _ ->
                    let verdict claim = runJson [ "prove"; model; "--claim"; claim ] |> textsAt "status" |> List.head
                    Expect.equal (verdict "-5% <= by(kind, active) <= 5%") "proved" "the other side of the bands"
                    Expect.equal (verdict "[0, 1, 0] * w <= 44%") "refuted" "a list first"
                    Expect.equal (verdict "{rule: 'bet <= 5%'}") "proved" "an item")
            }

            test "show rules as written, with their elements and values" {
                withMandate (fun model path ->
                    let run = runCommand [ "solve"; model; "--report"; path "r.html"; "--out"; path "r.xlsx" ]

                    run.Printed
                    |> expectMentions
                        [
                            "by(kind, active) <= 5%"
                            "w[Gold] >= 90%"
                            "violation"
                            "split[=risky<b>]"
                            "active weight"
                        ]

                    let page = File.ReadAllText(path "r.html")
                    page |> expectMentions [ "by(kind, active) ≤ 5%"; "gave way"; "=risky&lt;b&gt;" ]
                    Expect.isFalse (page.Contains "risky<b>") "a label stays text"

                    use book = ZipFile.OpenRead(path "r.xlsx")
                    use sheets = new StreamReader(book.GetEntry("xl/workbook.xml").Open())
                    sheets.ReadToEnd() |> expectMentions [ "elements"; "values"; "variables" ])
            }

            test "name the elements of a conflict" {
                let clash = market + "constraints:\n  - {name: cap, rule: w <= 50%}\n  - w[Gold] >= 55%\n"

                withFiles [ "m.yaml", clash ] (fun path ->
                    let row =
                        (runCommand [ "solve"; path "m.yaml" ]).Printed.Split '\n' |> Array.find _.StartsWith("cap")

                    expectMentions [ "Gold"; "w <= 50%" ] row)
            }
        ]
