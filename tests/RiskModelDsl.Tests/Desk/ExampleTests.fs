/// The worked example of docs/desk.md, from its files to the orders, the workbook and the report.
module RiskModelDsl.Tests.Desk.ExampleTests

open System.IO
open System.IO.Compression
open System.Text.RegularExpressions
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.FSharp
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns

let private pension = Path.Combine(repositoryRoot, "examples", "desk", "pension.yaml")

let private partOf (workbook: string) (name: string) =
    use archive = ZipFile.OpenRead workbook
    use reader = new StreamReader(archive.GetEntry(name).Open())
    reader.ReadToEnd()

[<Tests>]
let example =
    testList
        "the pension fund"
        [
            test "fails its audit, and passes it after the orders" {
                let audit = runJson [ "audit"; pension ]

                Expect.equal
                    (textsAt "conflict" audit)
                    [ "concentration"; "equity range"; "active positions" ]
                    (string audit)

                let model = Model.load pension
                let orders = model.Rebalance()
                Expect.equal (orders.Status, List.ofSeq orders.Warnings) (Status.Optimal, []) orders.Message

                Expect.all
                    orders.Orders
                    (fun order -> order.Shares.Value % 100.0 = 0.0 && abs order.Value >= 50000.0)
                    "lots"

                Expect.isGreaterThanOrEqual orders.Cash.Value (0.01 * orders.Wealth.Value) "cash"
                let after = model |> withHeldShares orders.Shares orders.Cash.Value |> Audits.run
                Expect.equal after.Status Status.Evaluated after.Message
            }

            test "has a report in the order in which a committee asks, and a workbook with formats" {
                withFiles [] (fun path ->
                    let outcome =
                        runCommand [ "rebalance"; pension; "--out"; path "o.xlsx"; "--report"; path "c.html" ]

                    Expect.equal outcome.ExitCode 0 outcome.Told
                    let page = File.ReadAllText(path "c.html")
                    let headings = [ for found in Regex.Matches(page, "<h[12]>(.*?)<") -> found.Groups[1].Value ]

                    let first =
                        [ "Example pension fund, fourth quarter"; "The proposal"; "Orders"; "Constraints"; "Stresses" ]

                    Expect.equal (List.take 5 headings) first "headings"
                    expectMentions [ "Volatility, a year"; "24.00%"; "drifted past"; "lots of 100" ] page
                    Expect.isLessThan (page.IndexOf ">Appendix<") (page.IndexOf "Lorenz") "appendix"
                    expectMentions [ "#,##0.00" ] (partOf (path "o.xlsx") "xl/styles.xml")

                    let back =
                        ModelFile.Parse(
                            "market: {volatilities: 1}\nassets: [X]\n\
                             parameters: {p: {file: o.xlsx, value_column: value}}\ndefine: {net: sum(p)}",
                            path ""
                        )

                    expectNear
                        1e-6
                        ((Model.load pension).Rebalance().Orders |> Seq.sumBy _.Value)
                        (back.Solve().Values["net"].Number)
                        "read back")
            }

            test "has a frontier with its assets named, and its portfolios marked" {
                let page = HtmlReport.Of((Model.load pension).Frontier 4).ToHtml()
                let names = [ for found in Regex.Matches(page, "class=\"name [^>]*>(.*?)<") -> found.Groups[1].Value ]
                Expect.containsAll names [ "The model"; "USEQ"; "GOVT" ] "names"
                expectMentions [ "</i>Holdings<"; "</i>Benchmark<" ] page
            }
        ]

[<Tests>]
let workbooks =
    testList
        "workbooks"
        [
            test "have dates as dates" {
                withFiles [ "p.csv", csvOf (namesOf 2) (pricesOf (drawReturns 1 12 2)) ] (fun path ->
                    runCommand [ "backtest"; path "p.csv"; "--window"; "10"; "--out"; path "b.xlsx" ] |> ignore
                    expectMentions [ "yyyy-mm-dd" ] (partOf (path "b.xlsx") "xl/styles.xml")
                    expectMentions [ "<v>43908</v>" ] (partOf (path "b.xlsx") "xl/worksheets/sheet1.xml"))
            }

            test "that Excel could not hold are refused before the work" {
                let names = String.concat ", " (namesOf 16400)
                let model = $"assets: [%s{names}]\nmarket: {{volatilities: 0.2}}"

                withFiles [ "m.yaml", model ] (fun path ->
                    // The frontier itself would be refused too, for want of expected returns.
                    let outcome = runCommand [ "frontier"; path "m.yaml"; "--out"; path "f.xlsx" ]
                    expectMentions [ "16,384"; "columns" ] outcome.Told)
            }
        ]
