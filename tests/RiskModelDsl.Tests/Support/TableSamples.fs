/// One small table of invented prices, and the means to write it and other files in many ways.
module RiskModelDsl.Tests.TableSamples

open System
open System.Globalization
open System.IO
open System.Text
open Expecto
open RiskModelDsl
open RiskModelDsl.Files

let names = [ "Bonds"; "Stocks"; "Gold" ]

let monthEnds = [ for month in 2..11 -> DateTime(2024, month, 1).AddDays -1.0 ]

let prices =
    [
        [ 100.31; 100.23; 98.72 ]
        [ 102.06; 94.88; 99.73 ]
        [ 102.43; 96.11; 94.11 ]
        [ 101.98; 92.99; 91.63 ]
        [ 102.21; 92.96; 95.32 ]
        [ 102.98; 95.85; 101.33 ]
        [ 106.49; 84.7; 104.93 ]
        [ 106.47; 82.81; 110.34 ]
        [ 110.21; 83.62; 111.19 ]
        [ 110.22; 81.0; 110.87 ]
    ]

let plain (value: float) : string = value.ToString("R", CultureInfo.InvariantCulture)

let spelt (format: string) (date: DateTime) : string = date.ToString(format, CultureInfo.InvariantCulture)

let iso: DateTime -> string = spelt "yyyy-MM-dd"

let lines (rows: string list) : string = String.concat "\n" rows + "\n"

/// The sample under these headings, with each row written from its date and its prices.
let written (headings: string) (row: DateTime -> string list -> string) : string =
    lines (headings :: List.map2 (fun date values -> row date (List.map plain values)) monthEnds prices)

let labelled (headings: string) (label: DateTime -> string) : string =
    written headings (fun date values -> String.concat "," (label date :: values))

let dated: (DateTime -> string) -> string = labelled "Date,Bonds,Stocks,Gold"

let clean = dated iso

let withBytes (name: string) (bytes: byte[]) (action: string -> 'T) : 'T =
    inTemporaryFolder (fun folder ->
        let path = Path.Combine(folder, name)
        File.WriteAllBytes(path, bytes)
        action path)

let readBytes (options: TableFileOptions) (bytes: byte[]) : Table =
    withBytes "prices.csv" bytes (fun path -> TableFile.Read(path, options))

let readWith (options: TableFileOptions) (text: string) : Table = readBytes options (Encoding.UTF8.GetBytes text)

let read: string -> Table = readWith (TableFileOptions())

let valuesOf (table: Table) : float list list =
    [
        for row in 0 .. table.RowCount - 1 -> [ for column in 0 .. table.Columns.Count - 1 -> table[row, column] ]
    ]

let expectSample (table: Table) : unit =
    Expect.sequenceEqual table.Columns names "columns"
    Expect.sequenceEqual table.RowLabels (List.map iso monthEnds) "dates"
    Expect.equal (valuesOf table) prices "values"

/// Expects a complaint about the input that has these words.
let expectRefusal (words: string list) (action: unit -> 'T) : unit =
    let complaint =
        try
            action () |> ignore
            "no complaint"
        with :? ModelException as error ->
            error.Message

    expectMentions words complaint

let expectWarning (words: string list) (warnings: string seq) : unit =
    expectMentions words (String.concat "\n" warnings)

/// The model in this text, beside the sample as prices.csv and some other files.
let loadWith (files: (string * string) list) (model: string) : Model =
    StudyRuns.withFiles (("prices.csv", clean) :: ("model.yaml", model) :: files) (fun path ->
        ModelFile.Load(path "model.yaml"))

let load: string -> Model = loadWith []
