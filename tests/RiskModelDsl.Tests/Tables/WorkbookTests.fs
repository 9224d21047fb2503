module RiskModelDsl.Tests.Tables.WorkbookTests

open System
open System.IO
open System.IO.Compression
open Expecto
open RiskModelDsl.Files
open RiskModelDsl.Tests.TableSamples

/// The parts of a workbook that a reader needs (ECMA-376). Style 1 is a built-in date, 2 a custom date, 3 a price in dollars,
/// and 4 a percentage. No part has its usual name.
let private workbook (properties: string) (sheets: (string * string) list) =
    use bytes = new MemoryStream()

    using (new ZipArchive(bytes, ZipArchiveMode.Create, true)) (fun archive ->
        let add (name: string) (xml: string) =
            using (new StreamWriter(archive.CreateEntry(name).Open())) (fun part -> part.Write xml)

        let each (element: int -> string -> string) =
            sheets |> List.mapi (fun i (tab, _) -> element i tab) |> String.concat ""

        let tabs = each (fun i tab -> $"<sheet %s{tab} r:id='r%d{i}'/>")
        let links = each (fun i _ -> $"<Relationship Id='r%d{i}' Target='../my%%20sheets/%d{i}.xml'/>")

        add
            "book/main.xml"
            $"<workbook xmlns:r='links'><workbookPr %s{properties}/><sheets>%s{tabs}</sheets></workbook>"

        let link (kind: string) (target: string) =
            $"<Relationship Id='%s{kind}' Type='a/%s{kind}' Target='%s{target}'/>"

        let others = link "styles" "./looks.xml" + link "sharedStrings" "/texts.xml"
        add "_rels/.rels" $"""<Relationships>%s{link "officeDocument" "book/main.xml"}</Relationships>"""
        add "book/_rels/main.xml.rels" $"<Relationships>%s{links}%s{others}</Relationships>"
        add "texts.xml" "<sst><si><t>Date</t></si><si><r><t>Bo</t></r><r><t>nds</t></r></si></sst>"

        add
            "book/looks.xml"
            """<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[$-409]d\ mmm'/><numFmt numFmtId='165' formatCode='0.00 "USD"'/></numFmts>
               <cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='165'/><xf numFmtId='10'/></cellXfs></styleSheet>"""

        sheets
        |> List.iteri (fun i (_, rows) ->
            add $"my sheets/%d{i}.xml" $"<worksheet><sheetData>%s{rows}</sheetData></worksheet>"))

    bytes.ToArray()

let private text (value: string) = $"<c t='inlineStr'><is><t>%s{value}</t></is></c>"

let private number (style: int) (value: float) = $"<c s='%d{style}'><v>%s{plain value}</v></c>"

let private table (date: DateTime -> string) =
    "<row r='3'><c r='B3' t='s'><v>0</v></c><c t='s'><v>1</v></c>"
    + text "Stocks"
    + text "Gold"
    + "</row>"
    + String.concat
        ""
        [
            for day, row in List.zip monthEnds prices ->
                $"""<row><c/>%s{date day}%s{String.concat "" (List.map (number 3) row)}</row>"""
        ]

let private usual = table (fun day -> number 1 (day.ToOADate()))

let private alone (rows: string) = workbook "" [ "name='Prices'", rows ]

let private readBook = readBytes (TableFileOptions())

[<Tests>]
let workbooks =
    testList
        "workbooks"
        [
            test "dates as cells of any style, as bare serials and as text" {
                for style in 0..2 do
                    expectSample (readBook (alone (table (fun day -> number style (day.ToOADate())))))

                expectSample (readBook (alone (table (spelt "dd.MM.yyyy" >> text))))
            }

            test "dates counted from 1904" {
                for style in 0..1 do
                    let rows = table (fun day -> number style (day - DateTime(1904, 1, 1)).TotalDays)
                    expectSample (readBook (workbook "date1904='1'" [ "name='Prices'", rows ]))
            }

            test "escapes in names" {
                let rows = usual.Replace("Stocks", "Nestl_x00E9__x000A_SA").Replace("Gold", "C_x005F_x0041_")
                let book = workbook "" [ "name='A_x0026_B'", rows ]
                let table = readBytes (TableFileOptions(Sheet = "A&B")) book
                Expect.sequenceEqual table.Columns [ "Bonds"; "Nestlé SA"; "C_x0041_" ] "names"
            }

            test "a heading that is a number" {
                let rows = usual.Replace(text "Gold", "<c><v>2330.0999999999999</v></c>")
                Expect.equal (readBook (alone rows)).Columns[2] "2330.1" "name"
            }

            test "a cell shown as a percentage is not scaled again by its heading" {
                let row (cells: string list) = "<row>" + String.concat "" cells + "</row>"

                let rows =
                    row [ text "Date"; text "A (%)"; text "B (%)" ]
                    + row [ text "2024-01-31"; number 4 0.015; number 0 1.5 ]
                    + row [ text "2024-02-29"; number 4 -2e-7; number 0 33.3 ]

                Expect.equal (valuesOf (readBook (alone rows))) [ [ 0.015; 0.015 ]; [ -2e-7; 0.333 ] ] "values"
            }

            test "the only visible table is chosen" {
                let notes = "<row>" + text "Notes" + "</row>"

                expectSample (
                    readBook (
                        workbook "" [ "name='Notes'", notes; "name='Old' state='hidden'", usual; "name='New'", usual ]
                    )
                )
            }

            test "one of several tables is chosen by name or by number" {
                let book = workbook "" [ "name='Weekly'", usual.Replace("100.31", "1"); "name='Monthly'", usual ]
                expectRefusal [ "'Weekly' and 'Monthly'"; "'sheet'" ] (fun () -> readBook book)
                expectRefusal [ "Montly"; "'Monthly'" ] (fun () -> readBytes (TableFileOptions(Sheet = "Montly")) book)
                expectSample (readBytes (TableFileOptions(Sheet = "monthly")) book)
                expectSample (readBytes (TableFileOptions(Sheet = "2")) book)
            }

            test "a fault names its sheet and row" {
                let book = alone (usual.Replace(number 3 92.96, text "halted"))
                expectRefusal [ "halted"; "line 8"; "sheet 'Prices'" ] (fun () -> readBook book)
            }

            test "a damaged workbook, and an old one" {
                expectRefusal [ "damaged" ] (fun () -> readBook (Array.take 300 (alone usual)))
                expectRefusal [ ".xls "; "save" ] (fun () -> readBook [| 0xD0uy; 0xCFuy; 0x11uy; 0xE0uy; 0uy |])
            }

            test "a workbook that unpacks past the limit" {
                expectRefusal [ "limit" ] (fun () -> readBook (alone (String(' ', 16_000_000))))
            }
        ]
