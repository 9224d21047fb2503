/// Files in the shapes that vendors give them, with invented figures.
module RiskModelDsl.Tests.Tables.DownloadTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.FSharp
open RiskModelDsl.Tests
open RiskModelDsl.Tests.TableSamples

/// With 0 for what is missing, which can be compared.
let private cellsOf (table: Table) = valuesOf table |> List.map (List.map (fun x -> if Double.IsNaN x then 0.0 else x))

let private quotes =
    [
        "Date,Open,High,Low,Close,Volume", "1,2,0.5,@,35.42M"
        "Date,Open,High,Low,Close,Adj Close,Volume", "1,2,0.5,3,@,1200"
        "Date,Price,Open,High,Low,Vol.,Change %", "@,1,2,0.5,812.5K,-0.31%"
        "Date,Close/Last,Volume,Open,High,Low", "$@,1200,$1,$2,$0.5"
        "timestamp,1. open,2. high,3. low,4. close,5. volume", "1,2,0.5,@,1200"
    ]

let private fileOf (asset: int) (headings: string, cells: string) =
    $"%s{names[asset]}.csv", written headings (fun date values -> iso date + "," + cells.Replace("@", values[asset]))

let private readAll (files: (string * string) list) =
    StudyRuns.withFiles files (fun path -> Table.readAll (List.map (fst >> path) files))

let private exports =
    [
        "A,,,B,\nDate,PX_LAST,,Date,PX_LAST", ",,"
        ",A,,B\nDates,PX_LAST,Dates,PX_LAST", ","
        "Security,A,,Security,B\nCurrency,USD,,Currency,EUR\n\nDate,PX_LAST,,Date,PX_LAST", ",,"
        "Date,A,Date,B", ","
        "A,,B,", ","
    ]

// B has a day that A lacks, lacks one of A's, and runs longer.
let private blocks (date: int -> string) (between: string) =
    [
        $"%s{date 11},10.5%s{between}%s{date 11},20.5"
        $"%s{date 15},11.5%s{between}%s{date 12},21.5"
        $"%s{date 16},12.5%s{between}%s{date 16},22.5"
        $",%s{between}%s{date 17},23.5"
    ]

let private joined = [ [ 10.5; 20.5 ]; [ 0.0; 21.5 ]; [ 11.5; 0.0 ]; [ 12.5; 22.5 ]; [ 0.0; 23.5 ] ]

let private library =
    lines
        [
            "Made from the 2019 database, with invented figures."
            "Missing data are indicated by -99.99 or -999."
            ""
            "  Value Weighted -- Monthly"
            ",Mines ,Ships"
            "201811,  1.10, -99.99"
            "201812, -2.20,   3.30"
            "201901,  0.40,  -999"
            ""
            "  Equal Weighted -- Monthly"
            ",Mines ,Ships"
            "201811,  5.00,  6.00"
            "201812,  7.00,  8.00"
            "201901,  9.00,  1.00"
            ""
            "  Value Weighted -- Annual"
            ",Mines ,Ships"
            "  2017, 11.00, 12.00"
            "  2018, 13.00, 14.00"
            ""
            "Copyright 2019"
        ]

let private funds =
    [
        "Example Fund\nHoldings as of,\"Mar 25, 2024\"\nShares Outstanding,\"870,000.00\"\nTicker,EXF\n \n"
        + "Ticker,Name,Sector,Market Value,Weight (%)\nBonds,BOND CO,A,\"5,000.00\",50.00\nStocks,STOCK CO,B,\"3,000.00\",30.00\n"
        + "Gold,GOLD CO,C,\"2,000.00\",20.00\n \n\"Holdings may change, and are no advice.\"\nPage,1"
        "Name,Ticker,Weight (%),Shares\nFixed income\nBond Co,Bonds,50,7\nOthers\nStock Co,Stocks,30,8\nGold Co,Gold,20,9\n,,100,24"
        "Fund\nTicker\tValue\tWeight (%)\nBonds\t5,000,000,000.00\t50\nStocks\t3,000,000,000.00\t30\nGold\t2,000,000,000.00\t20"
        "Ticker;Weight (%);Price\nBonds;50,0%;1\nStocks;30,0%;2\nGold;20,0%;3\nTotal;100,0%;"
    ]

let private weightsIn (settings: string) (text: string) =
    let model = $"market: {{prices: prices.csv}}\nobjective: {{weights: {{file: fund.csv, %s{settings}}}}}"
    let result = (loadWith [ "fund.csv", text ] model).Solve()
    [ for name in names -> result.Portfolio[name] ], result.Warnings

[<Tests>]
let downloads =
    testList
        "downloads"
        [
            test "one file for each ticker gives its close, under the file's name" {
                for quote in quotes @ [ "Date,NAV", "@" ] do
                    let table = readAll [ for asset in 0..2 -> fileOf asset quote ]
                    expectSample table
                    Expect.isEmpty table.Warnings (fst quote)
            }

            test "another field of a quote can be asked for, and a lost cell is noticed" {
                let _, text = fileOf 0 quotes.Head
                Expect.equal ((readWith (TableFileOptions(ValueColumn = "high")) text)[0, "prices"]) 2.0 "the high"
                expectRefusal [ "line 3"; "cells" ] (fun () -> read (text.Replace("0.5,102.06", "102.06")))
            }

            test "a model joins a list of files, each with its own settings" {
                let files = [ fileOf 0 quotes[0]; "b.csv", (snd (fileOf 1 ("Date,Stocks", "@"))).Replace(',', '~') ]
                let market = (loadWith files "market: {prices: [Bonds.csv, {file: b.csv, separator: '~'}]}").Market
                let plain = (load "assets: [Bonds, Stocks]\nmarket: {prices: prices.csv}").Market
                Expect.sequenceEqual market.Assets plain.Assets "assets"
                Expect.equal market.Covariance[0, 1] plain.Covariance[0, 1] "covariance"
            }

            test "files are joined on their dates, and must agree" {
                let early = "a.csv", "Date,A\n2024-01-11,1\n2024-01-12,2"
                let table = readAll [ early; "b.csv", "Date,B,A\n2024-01-15,5,3\n2024-01-12,4,2" ]
                Expect.equal (cellsOf table) [ [ 1.0; 0.0 ]; [ 2.0; 4.0 ]; [ 3.0; 5.0 ] ] "values"

                expectRefusal [ "'A'"; "line 3 of a.csv"; "line 2 of b.csv" ] (fun () ->
                    readAll [ early; "b.csv", "Date,A\n2024-01-12,9" ])

                expectRefusal [ "b.csv"; "dates" ] (fun () -> readAll [ early; "b.csv", "Week,B\n1,5\n2,6" ])
                expectRefusal [ "empty" ] (fun () -> load "market: {prices: []}")
            }

            test "a terminal's export, whose dates differ by ticker" {
                for headings, between in exports do
                    for format in
                        [
                            "MM/dd/yyyy"
                            "yyyy-MM-dd"
                            if headings.Contains "Date" then
                                "yyyyMMdd"
                        ] do
                        let table =
                            read (lines (headings :: blocks (fun day -> spelt format (DateTime(2024, 1, day))) between))

                        Expect.equal
                            (List.ofSeq table.Columns, cellsOf table)
                            ([ "A"; "B" ], joined)
                            (headings + format)

                        Expect.equal table.RowLabels[1] "2024-01-12" "dates"
                        Expect.isEmpty table.Warnings "warnings"
            }

            test "a terminal's export of several fields, or of one ticker" {
                let table =
                    read (
                        "A,,,B,,\nDate,PX_VOLUME,PX_LAST,Date,PX_VOLUME,PX_LAST\n"
                        + "2024-01-11,7,1,2024-01-11,7,3\n2024-01-12,7,2,2024-01-15,7,4"
                    )

                Expect.equal (cellsOf table) [ [ 1.0; 3.0 ]; [ 2.0; 0.0 ]; [ 0.0; 4.0 ] ] "values"

                for top in [ "XY Equity"; "Security,XY Equity\nPeriod,D\n" ] do
                    Expect.sequenceEqual
                        (read $"%s{top}\nDate,PX_LAST\n2024-01-11,1\n2024-01-12,2").Columns
                        [ "XY Equity" ]
                        top
            }

            test "faults in a terminal's export" {
                let text = lines ("Date,A,Date,B" :: blocks (fun day -> $"2024-01-%d{day}") ",")
                expectRefusal [ "repeated"; "'B'"; "line 3" ] (fun () -> read (text.Replace("01-12", "01-11")))
                expectRefusal [ "2024-01-1x"; "line 3" ] (fun () -> read (text.Replace("01-12", "01-1x")))
                expectRefusal [ "no date"; "line 3" ] (fun () -> read (text.Replace("2024-01-12", "")))
                expectRefusal [ "halted"; "'B'"; "line 3" ] (fun () -> read (text.Replace("21.5", "halted")))
            }

            test "a research library's file gives its first table" {
                let table = readWith (TableFileOptions(Unit = NumberUnit.Percent)) library
                Expect.equal (cellsOf table) [ [ 0.011; 0.0 ]; [ -0.022; 0.033 ]; [ 0.004; 0.0 ] ] "values"
                expectWarning [ "3 tables"; "'table'"; "Annual"; "-99.99"; "line 6" ] table.Warnings
            }

            test "or the one that is asked for" {
                let table (number: int) = readWith (TableFileOptions(Table = number)) library
                Expect.equal (valuesOf (table 2)).Head [ 5.0; 6.0 ] "the second"
                Expect.sequenceEqual (table 3).RowLabels [ "2017-12-31"; "2018-12-31" ] "the third"
                Expect.isEmpty (table 3).Warnings "warnings"
                expectRefusal [ "no table 4"; "holds 3" ] (fun () -> table 4)
                expectRefusal [ "no table 0" ] (fun () -> table 0)

                expectRefusal [ "line 18" ] (fun () ->
                    readWith (TableFileOptions(Table = 3)) (library.Replace("12.00", "x")))
            }

            test "tickers one below another under the same headings are one table" {
                let part (name: string) = $"date,ticker,close\n2024-01-11,%s{name},1\n2024-01-12,%s{name},2\n\n"
                let table = read (part "A" + part "B")
                Expect.equal (List.ofSeq table.Columns, table.Warnings.Count) ([ "A"; "B" ], 0) "columns"
            }

            test "one of several matrices" {
                let files = [ "m.csv", "Calm\n,a,b\na,1,0\nb,0,1\n\nCrisis\n,a,b\na,4,1\nb,1,9" ]
                let market = (loadWith files "market: {covariance: {file: m.csv, table: 2, unit: percent}}").Market
                Expect.equal (market.Covariance[0, 0], market.Covariance[1, 1]) (0.04, 0.09) "variances"
            }

            test "units in headings, in a row below them, and as a setting" {
                let first (options: TableFileOptions) (headings: string) =
                    (valuesOf (readWith options $"%s{headings}\n2024-01-31,33.3,-999.5\n2024-02-29,1,2")).Head

                for headings in [ "Date,A (%),B (pct)"; "Date,Index 500 %,B %"; "Date,A,B\n,%,%" ] do
                    Expect.equal (first (TableFileOptions()) headings) [ 0.333; -9.995 ] headings

                Expect.equal (first (TableFileOptions()) "Date,Note 4.5% 2034,Top 10 %") [ 33.3; -999.5 ] "no units"
                Expect.equal (first (TableFileOptions()) "Date,A (bp),Oil (BP)") [ 0.00333; -999.5 ] "basis points"

                Expect.equal
                    (first (TableFileOptions(Unit = NumberUnit.Fraction)) "Date,A (%),B")
                    [ 33.3; -999.5 ]
                    "set"

                let points = readWith (TableFileOptions(Unit = NumberUnit.BasisPoints)) "Date,A\n2024-01-31,-999"
                Expect.equal points[0, 0] -0.0999 "a real return"
            }

            test "further marks for a missing value" {
                let text = clean.Replace("92.99", "Halted").Replace("91.63", "0.00").Replace("101.98", "-999")
                let table = readWith (TableFileOptions(MissingValues = [ "halted"; "0"; "-999" ])) text
                Expect.all (valuesOf table).[3] Double.IsNaN "missing"
                Expect.isEmpty table.Warnings "warnings"
            }

            test "a fund's holdings" {
                for text in funds do
                    let weights, warnings = weightsIn "value_column: Weight (%)" text
                    Expect.equal weights [ 0.5; 0.3; 0.2 ] text

                    Expect.equal
                        (Seq.exists (fun (each: string) -> each.Contains "'unit") warnings)
                        (not (text.Contains ';'))
                        text

                let weights, warnings = weightsIn "unit: bp" "Bonds,5000\nStocks,3000\nGold,2000"
                Expect.equal (weights, warnings.Count) ([ 0.5; 0.3; 0.2 ], 0) "basis points"
            }

            test "YAML's spellings of null" {
                for nothing in [ "null"; "Null"; "NULL"; "~" ] do
                    let model = load $"market: {{prices: prices.csv, from: %s{nothing}}}\nbenchmark: %s{nothing}"
                    Expect.sequenceEqual model.Market.Assets names nothing
            }

            test "rows without dates have the limit of dates" {
                expectRefusal [ "limit"; "5,000,000" ] (fun () -> read ("A\n" + String.replicate 5_000_001 "1\n"))
            }
        ]
