/// What --out writes, and what it leaves alone.
module RiskModelDsl.Tests.Cli.OutputTests

open System
open System.IO
open System.IO.Compression
open System.Text.Json
open System.Xml.Linq
open Expecto
open RiskModelDsl.Files.Outputs
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns

let private awkward =
    "assets: ['=1+1', <script>, 'a, \"b\"', \"\\e[2J\"]\nmarket: {volatilities: [1, 1, 1, 1]}\nobjective: equal_weight"

let private saving (name: string) (check: Outcome -> string -> unit) =
    withFiles [ "model.yaml", awkward ] (fun path ->
        check (runCommand [ "solve"; path "model.yaml"; "--out"; path name ]) (path name))

let private elements (name: string) (part: string) (book: ZipArchive) =
    use stream = book.GetEntry(part).Open()

    XDocument.Load(stream).Descendants()
    |> Seq.filter (fun element -> element.Name.LocalName = name)
    |> List.ofSeq

[<Tests>]
let outputs =
    testList
        "--out"
        [
            test "CSV keeps a formula as text, and the screen shows no control character" {
                saving "out.csv" (fun outcome path ->
                    expectMentions
                        [ "name,weight,"; "\n'=1+1,0.25,"; "\n\"a, \"\"b\"\"\",0.25," ]
                        (File.ReadAllText path)

                    Expect.isFalse (outcome.Printed.Contains '\u001B') outcome.Printed)
            }

            test "JSON keeps the names, and has no markup" {
                saving "out.JSON" (fun _ path ->
                    let text = File.ReadAllText path

                    Expect.equal
                        (textsAt "assets.name" (JsonElement.Parse text))
                        [ "=1+1"; "<script>"; "a, \"b\""; "\u001B[2J" ]
                        "names"

                    Expect.isFalse (text.Contains '<') text)
            }

            test "a workbook has text, numbers and no formula" {
                saving "out.xlsx" (fun _ path ->
                    use book = ZipFile.OpenRead path
                    let cells = elements "c" "xl/worksheets/sheet1.xml" book

                    let typeOf (value: string) =
                        match (cells |> List.find (fun cell -> cell.Value = value)).Attribute(XName.Get "t") with
                        | null -> "n"
                        | kind -> kind.Value

                    Expect.equal
                        (List.map typeOf [ "=1+1"; "<script>"; "0.25" ])
                        [ "inlineStr"; "inlineStr"; "n" ]
                        "types"

                    Expect.isEmpty (elements "f" "xl/worksheets/sheet1.xml" book) "formulas"

                    Expect.all
                        (elements "fill" "xl/styles.xml" book)
                        _.HasElements
                        "openpyxl cannot open an empty fill")
            }

            test "a name that cannot be written is refused before the solve" {
                for name, words in [ "out.txt", [ ".csv, .json or .xlsx" ]; "absent/out.csv", [ "folder" ] ] do
                    saving name (fun outcome _ ->
                        Expect.equal (outcome.ExitCode, outcome.Printed) (2, "") name
                        expectMentions words outcome.Told)
            }

            test "no input is overwritten, under any name" {
                let inputs =
                    [ "model.json", """{"market": {"prices": "prices.csv"}}"""; "prices.csv", TableSamples.clean ]

                withFiles inputs (fun path ->
                    let links =
                        if OperatingSystem.IsWindows() then
                            []
                        else
                            [ File.CreateSymbolicLink(path "link.csv", "prices.csv").Name ]

                    for name in "model.json" :: "./prices.csv" :: links do
                        let outcome = runCommand [ "solve"; path "model.json"; "--out"; path name ]
                        Expect.equal outcome.ExitCode 2 name
                        expectMentions [ "input" ] outcome.Told

                    Expect.equal [ for name, _ in inputs -> name, File.ReadAllText(path name) ] inputs "the inputs")
            }

            test "a run with no portfolio leaves an earlier table" {
                withFiles [ "model.yaml", "market: {volatilities: [0, 1]}"; "out.csv", "earlier" ] (fun path ->
                    expectMentions
                        [ "left as it was" ]
                        (runCommand [ "solve"; path "model.yaml"; "--out"; path "out.csv" ]).Told

                    Expect.equal (File.ReadAllText(path "out.csv")) "earlier" "the file")
            }

            test "a write that fails halfway leaves the earlier file, and no draft" {
                withFiles [ "out.csv", "earlier" ] (fun path ->
                    let failing (stream: Stream) =
                        stream.WriteByte 1uy
                        raise (IOException "No space left.")

                    TableSamples.expectRefusal [ "out.csv"; "No space" ] (fun () ->
                        OutputFile.Write(path "out.csv", [], failing))

                    Expect.equal
                        [ for file in Directory.GetFiles(path "") -> File.ReadAllText file ]
                        [ "earlier" ]
                        "the folder")
            }
        ]
