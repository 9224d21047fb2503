module RiskModelDsl.Tests.Tables.PropertyTests

open System
open System.Globalization
open System.Text
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Files.Tables
open RiskModelDsl.Tests
open RiskModelDsl.Tests.TableSamples

type Saving =
    {
        Names: string list
        Rows: float list list
        Separator: string
        HasDecimalComma: bool
        DateFormat: string
        LineEnd: string
        Title: string list
        IsNewestFirst: bool
        IsLong: bool
        Encoding: string
    }

let private savings =
    gen {
        let! shuffled = Gen.shuffle [ "AAPL"; "S&P 500"; "Zürich, AG"; "5\" disks"; "a;b"; "東京"; "NA"; "=1+1" ]
        let! width = Gen.choose (1, 6)
        let! count = Gen.choose (2, 30)

        let number =
            Gen.map2
                (fun size digits -> float digits / 7.0 * 10.0 ** float size)
                (Gen.choose (-9, 3))
                (Gen.choose (-99999, 99999))

        let! rows =
            Gen.listOfLength count (Gen.listOfLength width (Gen.frequency [ 9, number; 1, Gen.constant nan ]))

        let! separator = Gen.elements [ ","; ";"; "\t"; "|" ]

        let! format =
            Gen.elements
                [ "yyyy-MM-dd"; "dd/MM/yyyy"; "M/d/yyyy"; "d MMM yyyy"; "yyyyMMdd"; "yyyy-MM-dd'T'23:59-08:00" ]

        let! lineEnd = Gen.elements [ "\n"; "\r\n"; "\r" ]
        let! title = Gen.elements [ []; [ "Returns" ]; [ "# exported"; "" ] ]
        let! flags = Gen.listOfLength 3 (Gen.elements [ true; false ])
        let! encoding = Gen.elements [ "utf-8"; "utf-16"; "utf-16BE" ]

        return
            {
                Names = List.ofSeq (Seq.take width shuffled)
                Rows = List.replicate width 0.25 :: rows
                Separator = separator
                HasDecimalComma = flags[0]
                DateFormat = format
                LineEnd = lineEnd
                Title = title
                IsNewestFirst = flags[1]
                IsLong = flags[2]
                Encoding = encoding
            }
    }

// The first day shows which number is the month.
let private dayOf (row: int) = DateTime(2023, 12, 25).AddDays(float row)

let private save (saving: Saving) =
    let quoted (cell: string) =
        if cell.IndexOfAny [| ','; ';'; '"' |] < 0 then
            cell
        else
            "\"" + cell.Replace("\"", "\"\"") + "\""

    let number value =
        if Double.IsNaN value then
            ""
        else
            (plain value).Replace('.', (if saving.HasDecimalComma then ',' else '.'))

    let rowsOf index values =
        let date = spelt saving.DateFormat (dayOf index)

        if saving.IsLong then
            List.map2 (fun name value -> [ date; name; number value ]) saving.Names values
        else
            [ date :: List.map number values ]

    let rows =
        saving.Rows |> List.mapi rowsOf |> (if saving.IsNewestFirst then List.rev else id) |> List.concat

    let headings =
        "Date"
        :: (if saving.IsLong then
                [ "Ticker"; "Value" ]
            else
                saving.Names)

    let text =
        saving.Title @ List.map (List.map quoted >> String.concat saving.Separator) (headings :: rows)

    Encoding.GetEncoding(saving.Encoding).GetBytes(String.concat saving.LineEnd text)

let private edits =
    let pieces =
        [
            ""
            ","
            ";"
            "\""
            "\n"
            "\t"
            " "
            "-"
            "%"
            ":"
            "/"
            "#"
            "0"
            "1e999"
            "Date"
            "\000"
            "é"
            "["
            "{"
            "}"
            "*a"
            "&a "
        ]

    Gen.listOfLength 4 (Gen.zip3 (Gen.choose (0, 9999)) (Gen.elements [ 0; 0; 1; 2; 9; 60 ]) (Gen.elements pieces))

let private mangle (text: string) (place: int, cut: int, piece: string) =
    let start = place % (text.Length + 1)
    text.Remove(start, min cut (text.Length - start)).Insert(start, piece)

let private samples =
    [
        "market: {prices: data.csv}", clean
        "market: {prices: data.csv}", labelled "Year,Month,Day,Bonds,Stocks,Gold" (spelt "yyyy,M,d")
        "market: {returns: data.csv}",
        "id,date,ticker,r\n1,20240131,A,1%\n2,20240131,B,2%\n3,20240229,A,-1%\n4,20240229,B,0\n"
        "market: {covariance: data.csv}", "asset,a,b,note\na,0.04,0.01,x\nb,0.01,0.09,y\nTotal,1,1\n"
        "market: {volatilities: data.csv}", "name,value\na,10%\nb,20%\nTotal,30%\n"
        "market: {prices: prices.csv}\ngroups: data.csv", "asset,group\nBonds,safe\nStocks,risky\n\nGold,risky\n"
    ]

let private model =
    "assets: [a, b]\nmarket:\n  volatilities: [10%, 0.2]\n  correlations: [[1], [0.5, 1]]\ngroups: {g: [a]}\n"
    + "objective:\n  risk_budget: {budgets: {a: 1, b: 2}}\nconstraints:\n  - name: cap\n    box: {max: 0.9}\n"

/// Any other exception fails the test.
let private loadsOrComplains (action: unit -> Model) =
    try
        (action ()).Market.Assets.Count > 0
    with :? ModelException as error ->
        error.Message.Length > 0

let private digits count = Gen.arrayOfLength count (Gen.elements [ '0' .. '9' ]) |> Gen.map String

[<Tests>]
let properties =
    testList
        "readers"
        [
            testPropertyWithConfig (seeded 200) "a written table reads back equal"
            <| Prop.forAll (Arb.fromGen savings) (fun saving ->
                let table = readBytes (TableFileOptions()) (save saving)
                Expect.sequenceEqual table.Columns saving.Names "names"
                Expect.sequenceEqual table.Dates (List.init saving.Rows.Length dayOf) "dates"

                Expect.equal
                    (List.map (List.map plain) (valuesOf table))
                    (List.map (List.map plain) saving.Rows)
                    "values")

            testPropertyWithConfig (seeded 600) "a mangled data file never crashes"
            <| Prop.forAll (Arb.fromGen (Gen.zip (Gen.elements samples) edits)) (fun ((model, text), edits) ->
                loadsOrComplains (fun () -> loadWith [ "data.csv", List.fold mangle text edits ] model))

            testPropertyWithConfig (seeded 600) "a mangled model file never crashes"
            <| Prop.forAll (Arb.fromGen (Gen.zip (Gen.choose (1, 4)) edits)) (fun (count, edits) ->
                loadsOrComplains (fun () -> ModelFile.Parse(List.fold mangle model (List.take count edits))))

            testPropertyWithConfig (seeded 3000) "a number is the double nearest to its digits"
            <| Prop.forAll
                (Arb.fromGen (Gen.zip (Gen.bind digits (Gen.choose (1, 21))) (Gen.choose (0, 21))))
                (fun (all, point) ->
                    let text = all.Insert(min point all.Length, ".")

                    for cell, exact in [ text, text; $"-%s{text}%%", $"-%s{text}e-2"; "$" + text, text ] do
                        let mutable value = 0.0

                        NumberText.TryParse(ReadOnlySpan(Encoding.UTF8.GetBytes cell), DecimalMark.Point, &value)
                        |> ignore

                        Expect.equal value (Double.Parse(exact, CultureInfo.InvariantCulture)) cell)

            test "a tie between two doubles goes to the even one" {
                let table = read "Date,A,B\n2024-01-31,9007199254740993.0,9007199254740995.0"
                Expect.equal (valuesOf table) [ [ 9007199254740992.0; 9007199254740996.0 ] ] "values"
            }
        ]
