/// What is saved reads back equal, whatever the names.
module RiskModelDsl.Tests.Tables.ReadBackTests

open System
open System.IO
open System.Text.Json
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests

let private pieces =
    "= + - @ ' \" \"\" , ; | # % _x0041_ _x005F_ é e\u0301 日本 😀 < & $= 0 1.5 1,5 2330.1 1E0 2024-01-31 NA TRUE Total name Ticker weight sep=;"
        .Split
        ' '
    |> List.ofArray
    |> List.append [ " "; "\t"; "\n"; "\r\n"; "\u001B"; "\u200B"; "\u00A0" ]

// Files are read without regard to spacing and invisible characters, so names must differ in more.
let private visible (name: string) =
    String.filter
        (fun letter -> letter > ' ' && letter <> '\u200B' && letter <> '\u00A0')
        (name.Replace("e\u0301", "é"))

let private names =
    Gen.choose (1, 3)
    |> Gen.bind (fun count -> Gen.listOfLength count (Gen.elements pieces))
    |> Gen.map (String.concat "")
    |> Gen.listOfLength 4
    |> Gen.map (List.filter (fun name -> visible name <> "") >> List.distinctBy visible)
    |> Gen.filter (List.isEmpty >> not)

let private readsBack (extension: string) (assets: string list, isEqual: bool) =
    let volatilities = [ for i in 1 .. assets.Length -> if isEqual then 0.2 else 0.1 * sqrt (float i) ]
    let saved = Model.For(Market.FromVolatilities(volatilities, assets = assets)).Solve()

    inTemporaryFolder (fun folder ->
        saved.Save(Path.Combine(folder, "saved" + extension))

        let options =
            JsonSerializerOptions(Encoder = Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)

        let quoted (name: string) = JsonSerializer.Serialize(name, options).Replace("\\uD83D\\uDE00", "😀")

        let model =
            $"""assets: [%s{String.Join(", ", List.map quoted assets)}]"""
            + $"\nmarket: {{volatilities: 0.1}}\nobjective: {{weights: {{file: saved%s{extension}, value_column: weight}}}}"

        let again = ModelFile.Parse(model, folder).Solve()
        Expect.equal (again.Portfolio.ToArray()) (saved.Portfolio.ToArray()) "weights")

[<Tests>]
let readBack =
    testList
        "saved files read back"
        [
            for extension in [ ".csv"; ".xlsx" ] do
                testPropertyWithConfig
                    (seeded 40)
                    $"weights in %s{extension}"
                    (Prop.forAll (Arb.fromGen (Gen.zip names (Gen.elements [ true; false ]))) (readsBack extension))

                test $"a backtest's returns in %s{extension}" {
                    let prices = StudyRuns.pricesOf (StudyRuns.drawReturns 1 12 2)
                    let run = StudyRuns.backtestOf prices "market: {prices: prices.csv}\nbacktest: {window: 5}"

                    inTemporaryFolder (fun folder ->
                        let path = Path.Combine(folder, "saved" + extension)
                        run.Save path
                        let table = TableFile.Read path
                        Expect.sequenceEqual table.RowLabels run.Dates "dates"

                        Expect.sequenceEqual
                            [ for row in 0 .. table.RowCount - 1 -> table[row, "return"] ]
                            run.Returns
                            "returns")
                }

            test "a CSV file has a byte-order mark only if it has accents" {
                for name, first in [ "Nestlé", 0xEFuy; "Nestle", byte 'n' ] do
                    let result = Model.For(Market.FromVolatilities([ 0.1 ], assets = [ name ])).Solve()
                    Expect.stringStarts (result.ToCsv()) "name," "the text has none"

                    inTemporaryFolder (fun folder ->
                        let path = Path.Combine(folder, "saved.csv")
                        result.Save path
                        Expect.equal (File.ReadAllBytes path).[0] first name)
            }
        ]
