module RiskModelDsl.Tests.ReportTests

open System
open System.Globalization
open System.IO
open System.Net
open System.Text.RegularExpressions
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Files.Reports
open RiskModelDsl.Tests.StudyRuns

let private mandate =
    "market: {prices: prices.csv, factors: {pca: 2}}
benchmark: equal
groups: {<b>pair</b>: ['=1+1', '<script>alert(1)</script>']}
constraints: [{name: <i>cap</i>, box: {max: 24%}}]
backtest: {window: 20, rebalance: 10}"

let private files (model: string) =
    [ "prices.csv", csvOf hostileNames (pricesOf (drawReturns 5 70 5)); "model.yaml", model ]

let private pageOf (model: string) (command: string) =
    withFiles (files model) (fun path ->
        let words = List.ofArray (command.Split ' ')

        let outcome =
            runCommand (words.Head :: path "model.yaml" :: "--report" :: path "page.html" :: words.Tail)

        Expect.isLessThan outcome.ExitCode 2 outcome.Told
        File.ReadAllText(path "page.html"))

/// What a reader sees, with a bar between the pieces.
let private textOf (page: string) =
    WebUtility.HtmlDecode(Regex.Replace(page[page.IndexOf "<body>" ..], @"(\s*<[^>]*>\s*)+", "|"))

let private expectSound (page: string) =
    let tags = Regex.Matches(page, "<([a-zA-Z]+)") |> Seq.map _.Groups[1].Value |> Set.ofSeq
    Expect.isEmpty (Set.intersect tags (set [ "script"; "img"; "link"; "a"; "iframe" ])) "nothing runs or is fetched"

    Expect.isFalse
        (Regex.IsMatch(page, @"NaN|Infinity|url\(|@import|https?:|<b>pair|<i>cap"))
        "no stray number, address or markup"

    let places =
        Regex.Matches(page, " d=\"([^\"]*)\"")
        |> Seq.collect (fun path -> Regex.Matches(path.Groups[1].Value, "-?[0-9.]+"))
        |> Seq.map (fun number -> Double.Parse(number.Value, CultureInfo.InvariantCulture))

    Expect.all places (fun place -> place > -1.0 && place < 101.0) "every shape is inside its chart"

let private contents =
    [
        for command, parts in
            [
                "solve",
                [
                    "Risk share"
                    "Budget"
                    "<b>pair</b>"
                    "|F1|"
                    "Shadow price"
                    "Lorenz"
                    "Verified"
                    "Convergence"
                ]
                "compare", [ "interior_point"; "Largest residual"; "Convergence"; "Lorenz" ]
                "sweep --vary constraints.0.max --values 10% 22% 30% --check",
                [
                    "|Weights|"
                    "|Risk shares|"
                    "by factor"
                    "Duplication sensitivity"
                    "Points with no portfolio"
                    "Binds at"
                ]
                "frontier --points 4", [ "Expected return"; "|Frontier|Assets|"; "|Risk shares|"; "4 of 4 points" ]
                "backtest",
                [
                    "Growth of 1"
                    "Drawdown"
                    "|Weights|"
                    "|Risk shares|"
                    "Tracking error"
                    "5 of 5 decisions"
                    "Binds at"
                ]
                "backtest --vary backtest.lag --values 0 1",
                [ "|lag 0|lag 1|"; "different periods"; "Weights and risk: lag 1" ]
            ] ->
            test $"the page of %s{command}" {
                let page = pageOf mandate command
                expectMentions (parts @ hostileNames) (textOf page)
                expectSound page
            }
    ]

let private oddModels =
    let table rest = $"market: {{prices: prices.csv}}\nbacktest: {{window: 69}}\n%s{rest}"

    [
        for name, model, commands, parts in
            [
                "a clash",
                table "constraints: [{name: cap, box: {max: 10%}}]",
                [ "solve"; "frontier"; "backtest" ],
                [ "Infeasible"; "cap" ]
                "an unbounded trade",
                table "long_only: false\nobjective: max_return",
                [ "solve"; "backtest" ],
                [ "Unbounded" ]
                "short sales",
                table "long_only: false\nobjective: {weights: [2, -1, 0, 0, 0]}",
                [ "solve"; "backtest" ],
                [ "−100.00%" ]
                "scenario risk",
                table "risk: cvar\nobjective: min_risk",
                [ "solve"; "frontier --points 2"; "backtest" ],
                [ "cvar" ]
                "one asset",
                "market: {volatilities: [0.1], expected_returns: [0.05]}",
                [ "solve"; "frontier --points 2" ],
                [ "100.00%" ]
                "no risk",
                "market: {volatilities: [0, 0.1]}\nobjective: min_risk",
                [ "solve"; "sweep --vary market.correlations --values 0" ],
                [ "100.00%" ]
            ] ->
            test $"a page for %s{name}" {
                for command in commands do
                    let page = pageOf model command
                    expectMentions parts (textOf page)
                    expectSound page
            }
    ]

let private figures =
    [
        test "weights stand beside risk shares and budgets, in any culture" {
            let model =
                ModelFile.Parse "market: {volatilities: [0.1, 0.2]}\nobjective: {risk_budget: {budgets: [0.8, 0.2]}}"

            let usual = CultureInfo.CurrentCulture
            let commas = CultureInfo.InvariantCulture.Clone() :?> CultureInfo
            commas.NumberFormat.NumberDecimalSeparator <- ","
            CultureInfo.CurrentCulture <- commas

            try
                let page = HtmlReport.Of(model.RiskBudget(ModelVector.op_Implicit [| 0.9; 0.1 |]).Solve()).ToHtml()
                expectMentions [ "|A1|85.71%|90.00%|90.00%|A2|14.29%|10.00%|10.00%|" ] (textOf page)
                Expect.isFalse (Regex.IsMatch(page[page.IndexOf "<body>" ..], "[0-9],[0-9]")) "no decimal comma"
            finally
                CultureInfo.CurrentCulture <- usual
        }

        test "of 500 assets the largest have bars, and all are listed" {
            let volatilities = String.Join(", ", [ for i in 1..500 -> $"%d{100 + i}e-3" ])

            let page =
                HtmlReport.Of(ModelFile.Parse($"market: {{volatilities: [%s{volatilities}]}}").Solve()).ToHtml()

            expectMentions [ "480 others"; "All 500 holdings"; "|A500|" ] (textOf page)
            Expect.equal (Regex.Count(page, "<bdi>")) 500 "the appendix"
            Expect.isLessThan page.Length 150_000 "size"
        }

        testPropertyWithConfig (seeded 300) "an axis holds its values, and has a few different ticks"
        <| Prop.forAll
            (Gen.zip3 (Gen.choose (-999, 999)) (Gen.choose (0, 999)) (Gen.choose (-8, 2)) |> Arb.fromGen)
            (fun (start, length, power) ->
                let values = [ for each in [ start; start + length ] -> float each * 10.0 ** float power ]
                let axis = Axis.Linear(values, start % 2 = 0)
                let labels = [ for struct (_, label) in axis.Ticks -> label ]
                Expect.all values (fun value -> abs (axis.Place value - 50.0) < 50.001) "inside"
                Expect.isTrue (labels.Length >= 2 && labels.Length <= 8 && List.distinct labels = labels) $"%A{labels}")
    ]

let private saving =
    [
        test "--report changes nothing that is printed" {
            withFiles (files mandate) (fun path ->
                let printed more =
                    Regex.Replace((runCommand ([ "solve"; path "model.yaml" ] @ more)).Printed, "[0-9.]+ s\n", "")

                Expect.equal (printed [ "--report"; path "page.html" ]) (printed []) "the table")
        }

        test "a bad place is refused, and bad input leaves an earlier page alone" {
            withFiles
                (("page.html", "earlier") :: ("bad.yaml", "market: {volatilities: [-1]}") :: files mandate)
                (fun path ->
                    for model, page, words in
                        [
                            "model.yaml", "prices.csv", [ "input" ]
                            "model.yaml", "page.pdf", [ ".html" ]
                            "model.yaml", "absent/page.html", [ "folder" ]
                            "bad.yaml", "page.html", [ "volatilit" ]
                        ] do
                        let outcome = runCommand [ "solve"; path model; "--report"; path page ]
                        Expect.equal outcome.ExitCode 2 page
                        expectMentions words outcome.Told

                    Expect.equal (File.ReadAllText(path "page.html")) "earlier" "the earlier page"
                    Expect.hasLength (Directory.GetFiles(path "")) 4 "no draft is left")
        }
    ]

[<Tests>]
let tests = testList "report" (contents @ oddModels @ figures @ saving)
