/// Faulty, ambiguous and oversized tables: each is named, never misread.
module RiskModelDsl.Tests.Tables.FaultTests

open System
open System.IO
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.TableSamples

let private changed (before: string) (after: string) = clean.Replace(before, after)

let private openDates = "Date,A\n01/02/2024,1\n03/04/2024,2\n05/06/2024,3"

let private openNumbers = "Date\tA\n2024-01-31\t1,234\n2024-02-29\t1,250"

let private refusals =
    [
        "a repeated date", changed "2024-04-30" "2024-03-31", [ "2024-03-31"; "line 5"; "line 4" ]
        "a repeated column", changed "Gold" "bonds", [ "bonds"; "line 1"; "twice" ]
        "a word among prices", changed "92.96" "halted", [ "halted"; "Stocks"; "line 6" ]
        "a day that does not exist", changed "04-30" "04-31", [ "2024-04-31"; "line 5" ]
        "a compact day that does not exist",
        (dated (spelt "yyyyMMdd")).Replace("0430", "0431"),
        [ "20240431"; "line 5" ]
        "a mistyped last date", changed "10-31" "10-3l", [ "2024-10-3l"; "line 11" ]
        "a lost cell", changed ",92.99" "", [ "line 5"; "3 cells" ]
        "a spare cell", changed "92.99" "92,99", [ "line 5"; "quotes" ]
        "two decimal marks", changed "92.99" "\"92,99\"", [ "92,99"; "line 5"; "'decimal'" ]
        "two orders of dates", "Date,A\n13/01/2024,1\n01/14/2024,2", [ "line 2"; "line 3"; "date_order" ]
        "an open order of dates", openDates, [ "ambiguous"; "line 2"; "date_order" ]
        "an open decimal mark", openNumbers, [ "1,234"; "line 2"; "'decimal'" ]
        "a ticker twice on a date",
        "date,ticker,close\n2024-01-31,A,1\n2024-01-31,B,1\n2024-01-31,a,2",
        [ "line 4"; "line 2" ]
        "several fields", "date,ticker,bid,ask\n2024-01-31,A,1,2\n2024-02-29,A,1,2", [ "bid and ask"; "value_column" ]
        "dates that disagree",
        "Date,A,B,Date\n2024-01-30,1,1,2024-01-30\n2024-01-31,1,1,2024-02-01",
        [ "line 3"; "two dates" ]
        "dates across", "Asset,2024-01-31,2024-02-29,2024-03-31\nA,1,2,3\nB,1,2,3", [ "transpose" ]
        "nothing", "", [ "empty" ]
        "headings alone", "Date,A,B", [ "no rows of numbers" ]
        "too many columns", "2024-01-31" + String.replicate 100_010 ",1", [ "limit"; "100,000" ]
        "a table that is nearly all gaps",
        lines (
            "date,ticker,close"
            :: [ for day in 0..2999 -> $"%s{iso (DateTime(2000, 1, 1).AddDays(float day))},T%d{day},1" ]
        ),
        [ "limit" ]
    ]

let private asReturns (scale: float) =
    lines
        [
            "Date,A,B"
            for date, (before, after) in List.zip monthEnds.Tail (List.pairwise prices) do
                String.concat "," (iso date :: [ for i in 0..1 -> plain (scale * (after[i] / before[i] - 1.0)) ])
        ]

let private ofPrices (text: string) = Market.FromPrices(read text)

[<Tests>]
let faults =
    testList
        "faulty tables"
        [
            for name, text, words in refusals do
                test name { expectRefusal words (fun () -> read text) }

            test "a setting settles what is ambiguous" {
                let firstDate order = (readWith (TableFileOptions(DateOrder = order)) openDates).RowLabels[0]
                let firstValue mark = (readWith (TableFileOptions(DecimalMark = mark)) openNumbers)[0, 0]

                Expect.equal
                    (firstDate (Nullable DateOrder.DayFirst), firstDate (Nullable DateOrder.MonthFirst))
                    ("2024-02-01", "2024-01-02")
                    "dates"

                Expect.equal
                    (firstValue (Nullable DecimalMark.Point), firstValue (Nullable DecimalMark.Comma))
                    (1234.0, 1.234)
                    "numbers"
            }

            test "the last date of a column decides the order of the first" {
                Expect.equal (read (openDates + "\n25/06/2024,4")).RowLabels[0] "2024-02-01" "day first"
                Expect.equal (read (openDates + "\n06/25/2024,4")).RowLabels[0] "2024-01-02" "month first"
            }

            test "labels that give no order are not trusted in silence" {
                expectWarning [ "'Jan'"; "oldest" ] (read (dated (spelt "MMM"))).Warnings
                expectWarning [ "'3'"; "oldest" ] (read "Week,A\n3,10\n2,11\n1,12").Warnings
                Expect.isEmpty (read "Week,A\n1,10\n2,11\n3,12").Warnings "a rising count"
            }

            test "returns given as prices" {
                expectRefusal [ "returns"; "line 2" ] (fun () -> ofPrices (asReturns 1.0))
            }

            test "prices given as returns" { expectRefusal [ "'prices'" ] (fun () -> Market.FromReturns(read clean)) }

            test "a matrix given as prices" {
                let matrix = ",A,B,C\nA,1,0.5,0.2\nB,0.5,1,0.3\nC,0.2,0.3,1"
                expectRefusal [ "matrix"; "'correlations'" ] (fun () -> ofPrices matrix)
            }

            test "a price of 0" { expectRefusal [ "Stocks"; "line 5" ] (fun () -> ofPrices (changed "92.99" "0")) }

            test "returns that look like percentages" {
                expectWarning [ "percentages" ] (Market.FromReturns(read (asReturns 100.0))).Warnings
                Expect.isEmpty (Market.FromReturns(read (asReturns 1.0))).Warnings "fractions"
            }

            test "an implausible jump" {
                expectWarning [ "jump"; "Stocks"; "line 5" ] (ofPrices (changed "92.99" "929.9")).Warnings
                Expect.isEmpty (ofPrices clean).Warnings "the clean table"
            }

            test "lost rows" {
                expectWarning
                    [ "lost rows"; "2024-05-31" ]
                    (ofPrices (changed "2024-04-30,101.98,92.99,91.63\n" "")).Warnings
            }

            test "a missing file gets its nearest neighbour" {
                withBytes "prices.csv" [||] (fun path ->
                    expectRefusal [ "does not exist"; "'prices.csv'" ] (fun () ->
                        TableFile.Read(path.Replace("prices.csv", "price.csv"))))
            }

            test "a file past the limit is refused unread" {
                withBytes "model.yaml" [||] (fun path ->
                    using (File.OpenWrite path) (fun file -> file.SetLength 65_000_000L)
                    expectRefusal [ "limit"; "64 MB" ] (fun () -> ModelFile.Load path))
            }
        ]
