/// Many ways to save one table, which must all read the same.
module RiskModelDsl.Tests.Tables.SpellingTests

open System
open System.Globalization
open System.Text
open Expecto
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.TableSamples

let private dateFormats =
    [
        "dd/MM/yyyy"
        "M/d/yyyy"
        "dd.MM.yy"
        "yyyy/M/d"
        "yyyy. MM. dd."
        "dd-MMM-yy"
        "ddMMMyyyy"
        "d MMMM yyyy"
        "MMM-yy"
        "'\"'dddd, MMMM d, yyyy'\"'"
        "'Mi' dd.MM.yyyy"
        "yyyy年M月d日"
        "yyyy-MM"
        "yyyy'M'MM"
        "yyyyMM"
        "yyyy.MM"
        "MM.yyyy"
        "yyyyMMdd"
        "ddMMyyyy"
        "Mddyyyy"
        "yyyyMMdd163000"
        "yyyyMMdd'T'163000Z"
        "yyyy-MM-dd 23:30:00-05:00"
        "yyyy-MM-dd'T'00:30:00.000+09:00"
        "yyyy-MM-dd'T'00:00+01:00'[Europe/Paris]'"
        "yyyy-MM-dd+01:00"
        "M/d/yyyy 4:00 'PM'"
        "M/d/yyyy 4 'PM'"
        "dd.MM.yyyy 16.00.00"
        "ddd MMM dd yyyy 00:00:00 'GMT+0100 (Central European Time)'"
        "'=\"'yyyy-MM-dd'\"'"
    ]

let private sinceEpoch (unit: float) (date: DateTime) = $"%.0f{(date - DateTime.UnixEpoch).TotalSeconds * unit}"

let private withCells (separator: string) (cell: string -> string) =
    written (String.concat separator ("Date" :: names)) (fun date values ->
        String.concat separator (iso date :: List.map cell values))

let private comma (text: string) = text.Replace('.', ',')

let private long (headings: string) (row: DateTime -> string -> string -> string) =
    written headings (fun date values -> List.map2 (row date) names values |> String.concat "\n")

let private rows = List.ofArray (clean.TrimEnd().Split '\n')

let private below (headings: string) = lines (headings :: rows.Tail)

let private layouts =
    [
        "serial numbers", dated (fun date -> plain (date.ToOADate()))
        "Unix seconds", dated (sinceEpoch 1.0)
        "Unix milliseconds", dated (sinceEpoch 1e3)
        "tabs and decimal commas", withCells "\t" comma
        "semicolons and euros", withCells ";" (fun value -> comma value + " €")
        "quoted decimal commas", withCells "," (fun value -> $"\"%s{comma value}\"")
        "padded dollars", withCells "," (fun value -> $"\" $ %s{value} \"")
        "a currency's code", withCells "|" (fun value -> "CHF " + value)
        "runs of spaces", withCells "   " id
        "a declared separator", "sep=;\n" + withCells ";" id
        "CRLF", clean.Replace("\n", "\r\n")
        "CR", clean.Replace('\n', '\r')
        "newest first", lines (rows.Head :: List.rev rows.Tail)
        "empty rows and columns",
        lines
            [
                for row in rows do
                    yield! [ "," + row.Replace(",", ",,") + ","; ",,," ]
            ]
        "spaces about names", below " DATE , Bonds ,\" Stocks\",Gold\u00A0"
        "a title", "Month-end prices, 5\" disk\n\n" + clean
        "a dated note above", "Exported\n2024-11-05,3\n\n" + clean
        "a row of units", below "Date,Bonds,Stocks,Gold\n,USD,USD,USD"
        "a row of fields", below "Start Date,2024-01-31\n,Bonds,Stocks,Gold\nDates,PX_LAST,PX_LAST,PX_LAST"
        "a footer", clean + "\nMean,1,2,3\nSource: invented\n"
        "a dated note below", clean + "2024-11-05 09:00,exported by a script\n"
        "headings on each page", lines (rows[..4] @ rows.Head :: rows[5..])
        "an index", labelled ",Date,Bonds,Stocks,Gold" (fun date -> $"%d{date.Month - 1},%s{iso date}")
        "an index and compact dates", labelled ",Date,Bonds,Stocks,Gold" (spelt "M,yyyyMMdd")
        "row names with no heading", labelled "Date,Bonds,Stocks,Gold" (spelt "M,yyyy-MM-dd")
        "a date and a time", labelled "Date,Time,Bonds,Stocks,Gold" (spelt "yyyy-MM-dd,16:00")
        "a year, a month and a day", labelled "Year,Month,Day,Bonds,Stocks,Gold" (spelt "yyyy,M,d")
        "a year and a month", labelled "Year,Month,Bonds,Stocks,Gold" (spelt "yyyy,MMM")
        "compact dates last",
        written "Bonds,Stocks,Gold,Date" (fun date values -> String.concat "," (values @ [ spelt "yyyyMMdd" date ]))
        "dates for each asset",
        written "Date,Bonds,Date,Stocks,Date,Gold" (fun date values ->
            String.concat "," [ for value in values -> $"%s{iso date},%s{value}" ])
        "long", long "date,ticker,close" (fun date name value -> $"%s{iso date},%s{name},%s{value}")
        "long, ticker first", long "Ticker,Date,Close" (fun date name value -> name + spelt ",yyyyMMdd," date + value)
        "long, with a currency",
        long "Date,Currency,Fund,NAV" (fun date name value -> $"%s{iso date},USD,%s{name},%s{value}")
    ]

let private withWarnings =
    [
        "Remarks",
        written "Date,Bonds,Stocks,Gold,Remarks" (fun date values ->
            String.concat "," (iso date :: values @ [ "fine" ]))
        "index", labelled "index,Date,Bonds,Stocks,Gold" (spelt "M,yyyy-MM-dd")
        "Year", labelled "Date,Year,Bonds,Stocks,Gold" (spelt "yyyy-MM-dd,yyyy")
        "footer", clean + "Return,1%,2%,3%\n"
        "year_first", dated (spelt "yyMMdd")
        "Adj Close",
        long "Date,Symbol,High,Close,Adj Close,Volume" (fun date name value -> $"%s{iso date},%s{name},2,1,%s{value},9")
    ]

let private codePage (number: int) = CodePagesEncodingProvider.Instance.GetEncoding number

let private firstName options (bytes: byte[]) = (readBytes options bytes).Columns[0]

[<Tests>]
let spellings =
    testList
        "tables as people save them"
        [
            for name, text in layouts @ [ for format in dateFormats -> $"dates as %s{format}", dated (spelt format) ] do
                test name {
                    let table = read text
                    expectSample table
                    Expect.isEmpty table.Warnings "warnings"
                }

            for word, text in withWarnings do
                test $"a warning about %s{word}" {
                    let table = read text
                    expectSample table
                    expectWarning [ word ] table.Warnings
                }

            test "Unicode, with and without a byte-order mark" {
                for encoding in [ Encoding.UTF8; Encoding.Unicode; Encoding.BigEndianUnicode ] do
                    for mark in [ encoding.GetPreamble(); [||] ] do
                        expectSample (readBytes (TableFileOptions()) (Array.append mark (encoding.GetBytes clean)))
            }

            test "a code page is assumed with a warning, or named" {
                let western =
                    readBytes (TableFileOptions()) ((codePage 1252).GetBytes(clean.Replace("Bonds", "Société €")))

                Expect.equal western.Columns[0] "Société €" "name"
                expectWarning [ "Windows-1252"; "'encoding'" ] western.Warnings
                let cyrillic = (codePage 1251).GetBytes(clean.Replace("Bonds", "Облигации"))
                Expect.equal (firstName (TableFileOptions(Encoding = "windows-1251")) cyrillic) "Облигации" "name"
            }

            test "one stray byte spoils no other name" {
                let bytes = Array.append (Encoding.UTF8.GetBytes(clean.Replace("Bonds", "Société"))) [| 0xA9uy |]
                Expect.equal (firstName (TableFileOptions()) bytes) "Société" "name"
            }

            test "accents are joined to their letters" {
                Expect.equal (read (clean.Replace("Bonds", "Socie\u0301te\u0301"))).Columns[0] "Société" "name"
            }

            test "thousands, percent signs and brackets" {
                for text in
                    [
                        "Date,A,B\n2024-01-31,\"1,234,567.5\",33.3%\n2024-02-29,1'234,(1.5%)"
                        "Date;A;B\n2024-01-31;1.234.567,5;33,3 %\n2024-02-29;1\u202F234;−1,5%"
                    ] do
                    Expect.equal (valuesOf (read text)) [ [ 1234567.5; 0.333 ]; [ 1234.0; -0.015 ] ] text
            }

            test "the marks for a missing value" {
                for mark in
                    [ ""; "NA"; "n/a"; "NaN"; "null"; "None"; "-"; "."; "#N/A"; "#N/A N/A"; "#DIV/0!"; "#WERT!" ] do
                    Expect.isTrue (Double.IsNaN((read (clean.Replace("92.99", mark)))[3, "Stocks"])) mark
            }

            test "tickers that look like other things" {
                for tickers in
                    [ "NA,NULL,TOTAL"; "ID,CODE,NAME"; "7203,6758,9984"; "DAY,TIME,YEAR"; "Mar 2025,Jun 2025,LOW" ] do
                    let table = read (below $"Date,%s{tickers}")
                    Expect.equal (String.Join(',', table.Columns), valuesOf table) (tickers, prices) "table"
            }

            test "rows within a day are ordered by their instants" {
                let table = read "Time,A\n2024-01-31T10:00-05:00,3\n2024-01-31T12:00Z,2\n2024-01-31T12:00+01:00,1"
                Expect.equal (valuesOf table) [ [ 1.0 ]; [ 2.0 ]; [ 3.0 ] ] "values"
            }

            test "the culture does not matter" {
                let before = CultureInfo.CurrentCulture
                let other = CultureInfo.InvariantCulture.Clone() :?> CultureInfo

                other.NumberFormat <-
                    NumberFormatInfo(NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "−")

                other.DateTimeFormat <- DateTimeFormatInfo(DateSeparator = ".", ShortDatePattern = "dd.MM.yyyy")
                let installed = CultureInfo.GetCultures CultureTypes.SpecificCultures
                let usual = ResultFile.ToCsv((load "market: {prices: prices.csv, from: 2024-02}").Solve())

                try
                    for culture in
                        other
                        :: [
                            for each in installed do
                                if List.contains each.Name [ "tr-TR"; "th-TH"; "ar-SA" ] then
                                    each
                        ] do
                        CultureInfo.CurrentCulture <- culture
                        layouts |> List.iter (snd >> read >> expectSample)
                        let result = (load "MARKET: {PRICES: prices.csv, from: 2024-02}").Solve()
                        Expect.equal (ResultFile.ToCsv result) usual culture.Name
                finally
                    CultureInfo.CurrentCulture <- before
            }
        ]
