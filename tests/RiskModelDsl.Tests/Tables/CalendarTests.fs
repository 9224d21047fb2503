/// Holidays, frequencies, and backtests by the calendar. The oracle is the same model on a table that was cut here.
module RiskModelDsl.Tests.Tables.CalendarTests

open System
open System.Globalization
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.FSharp
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns
open RiskModelDsl.Tests.TableSamples

type private Rows = (DateTime * float[]) list

let private everyDay (count: int) = [ for day in 0 .. count - 1 -> DateTime(2019, 12, 2).AddDays(float day) ]

let private isWeekday (date: DateTime) = date.DayOfWeek <> DayOfWeek.Saturday && date.DayOfWeek <> DayOfWeek.Sunday

let private weekdays: int -> DateTime list = everyDay >> List.filter isWeekday

let private drawn (seed: int) (assets: int) (dates: DateTime list) : Rows =
    let returns =
        drawReturns seed (dates.Length - 1) assets |> Array.map (Array.map (fun each -> each / 5.0))

    List.zip dates (List.ofArray (pricesOf returns))

/// Without the prices that the test picks by row, date and asset.
let private blanked (isBlank: int -> DateTime -> int -> bool) (rows: Rows) : Rows =
    rows
    |> List.mapi (fun row (date, values) ->
        date, values |> Array.mapi (fun i x -> if isBlank row date i then nan else x))

let private tableOf (rows: Rows) =
    Table.Dated(
        List.map fst rows,
        namesOf (snd rows.Head).Length,
        ModelMatrix.OfRows(ReadOnlySpan(Array.ofList (List.map snd rows)))
    )

let private returnsOf (rows: Rows) : Rows =
    [
        for (_, before), (date, after) in List.pairwise rows -> date, Array.map2 (fun a b -> b / a - 1.0) before after
    ]

let private whole (rows: Rows) = rows |> List.filter (snd >> Array.exists Double.IsNaN >> not)

let private lastOfEach (key: DateTime -> int * int) (rows: Rows) =
    rows |> List.groupBy (fst >> key) |> List.map (snd >> List.last)

let private periods =
    [
        CalendarPeriod.Weekly, (fun (date: DateTime) -> ISOWeek.GetYear date, ISOWeek.GetWeekOfYear date)
        CalendarPeriod.Monthly, (fun date -> date.Year, date.Month)
        CalendarPeriod.Quarterly, (fun date -> date.Year, (date.Month + 2) / 3)
    ]

let private monthEndsOf: Rows -> Rows = lastOfEach (snd periods[1])

let private figuresOf (market: Market) =
    [
        yield! market.ExpectedReturns
        for i in 0 .. market.Assets.Count - 1 do
            for j in 0..i -> market.Covariance[i, j]
    ]

let private expectSame (expected: Market) (actual: Market) =
    expectAllNear 1e-11 (figuresOf expected) (figuresOf actual) "moments"

let private marketOf (rows: Rows) = Market.FromPrices(tableOf rows)

let private backtest (options: BacktestOptions) (rows: Rows) =
    Model.For(Market.FromPrices(tableOf rows, MarketOptions(ForBacktest = true))).InverseVolatility()
    |> Study.backtestUsing options

let private expectDecidedOn (rows: Rows) (rebalance: Rebalance) =
    let expected = Model.For(marketOf rows).InverseVolatility().Solve().Portfolio
    expectAllNear 1e-12 (expected.ToArray()) (rebalance.Result.Portfolio.ToArray()) rebalance.Date

let private upTo (rebalance: Rebalance) (rows: Rows) = rows |> List.filter (fun (date, _) -> iso date <= rebalance.Date)

let private lastOf (count: int) (rows: Rows) = List.skip (rows.Length - count) rows

let private coinAndStock =
    drawn 1 2 (everyDay 400) |> blanked (fun _ date i -> i = 1 && not (isWeekday date))

let private withHolidays (seed: int) (assets: int) =
    let random = Random seed
    drawn seed assets (weekdays 140) |> blanked (fun row _ i -> random.Next 12 = 0 && i <> row % 3)

let private seeds = Arb.fromGen (Gen.choose (0, 9999))

[<Tests>]
let calendars =
    testList
        "calendars"
        [
            test "a coin beside a stock keeps the move from Friday to Monday" {
                expectSame (marketOf (whole coinAndStock)) (marketOf coinAndStock)
                expectWarning [ "holidays"; "A2 (114)" ] (marketOf coinAndStock).Warnings
                Expect.hasLength (marketOf coinAndStock).Warnings 1 "no word of weekends"
            }

            test "10 rows are a holiday, and 11 a gap" {
                let lacking (count: int) =
                    drawn 2 2 (weekdays 90) |> blanked (fun row _ i -> i = 0 && row >= 20 && row < 20 + count)

                expectSame (marketOf (whole (lacking 10))) (marketOf (lacking 10))
                let rest = tableOf (whole (returnsOf (lacking 11)))
                expectSame (Market.FromReturns rest) (marketOf (lacking 11))
            }

            test "holidays that leave no rhythm keep the figures yearly, and are no lost rows" {
                let rows = drawn 2 2 (everyDay 301) |> blanked (fun row _ i -> i = 0 && row % 3 > 0)
                let options = MarketOptions(PeriodsPerYear = 365.25 / 3.0)
                expectSame (Market.FromPrices(tableOf (whole rows), options)) (marketOf rows)
                let run = backtest (BacktestOptions(Window = 30, Rebalance = 30)) rows
                expectNear 1e-3 run.Statistics.Cagr.Value run.Statistics.AnnualReturn "growth"
                Expect.hasLength (Market.FromPrices(read (clean.Replace("92.99", "")))).Warnings 1 "one blank month"
            }

            test "a jump over a holiday is noticed" {
                let rows = drawn 2 2 (weekdays 90) |> blanked (fun row _ i -> i = 0 && row = 20)

                let split =
                    rows |> List.mapi (fun row (date, x) -> date, if row > 20 then [| x[0] / 10.0; x[1] |] else x)

                expectWarning [ "jump"; "'A1'" ] (marketOf split).Warnings
            }

            testPropertyWithConfig (seeded 20) "factors and a benchmark cross the same holidays"
            <| Prop.forAll seeds (fun seed ->
                let rows = withHolidays seed 3
                let factors = drawn (seed + 1) 1 (weekdays 140) |> List.filter (fun (date, _) -> date.Day <> 9)

                let market (rows: Rows) =
                    let source = FactorSource.Prices(tableOf factors)

                    let options =
                        MarketOptions(Factors = source, Estimator = Estimator.FactorModel(), Benchmark = "A3")

                    Market.FromPrices(tableOf rows, options)

                let cut = rows |> List.filter (fun (_, x) -> not (Double.IsNaN(x[0] + x[1])))
                expectSame (market cut) (market rows)
                let beta (rows: Rows) = Model.For(market rows).EqualWeight().Solve().Portfolio.Beta.Value
                expectNear 1e-10 (beta cut) (beta rows) "beta")

            test "factor returns are compounded across the assets' holidays" {
                let rows, factors = withHolidays 3 3, drawn 4 1 (weekdays 140)

                let market source (rows: Rows) =
                    Market.FromPrices(
                        tableOf rows,
                        MarketOptions(Factors = source, Estimator = Estimator.FactorModel())
                    )

                let asReturns = FactorSource.Returns(tableOf (returnsOf factors))
                expectSame (market (FactorSource.Prices(tableOf factors)) (whole rows)) (market asReturns rows)
            }

            test "a frequency keeps the last row of each period that is no holiday" {
                let rows = drawn 5 2 (weekdays 800) |> blanked (fun _ date i -> i = 0 && date.Day = 31)

                for period, key in periods do
                    let market = tableOf rows |> Market.ofPricesAt period Estimation.defaults
                    expectSame (marketOf (lastOfEach key (whole rows))) market
                    Expect.isEmpty market.Warnings "warnings"
            }

            test "a frequency compounds returns, those of factors too" {
                let dates = DateTime(2019, 11, 29) :: weekdays 500
                let rows, factors = drawn 6 2 dates, drawn 7 1 dates

                let estimation (factors: Rows) =
                    { Estimation.defaults with
                        Factors = Some(Factors.ofReturns (tableOf (returnsOf factors)))
                        Estimator = Estimator.FactorModel()
                    }

                expectSame
                    (tableOf (monthEndsOf rows) |> Market.ofPrices (estimation (monthEndsOf factors)))
                    (tableOf (returnsOf rows) |> Market.ofReturnsAt CalendarPeriod.Monthly (estimation factors))
            }

            test "a frequency needs dates, and enough of them" {
                let undated = [ "weeks.csv", "Week,A\n1,10\n2,11\n3,12" ]

                expectRefusal [ "'frequency'"; "dates" ] (fun () ->
                    loadWith undated "market: {prices: weeks.csv, frequency: monthly}")

                expectRefusal [ "'frequency'"; "Too few" ] (fun () ->
                    load "market: {prices: prices.csv, frequency: yearly}")

                expectSame
                    (load "market: {prices: prices.csv}").Market
                    (load "market: {prices: prices.csv, frequency: weekly}").Market
            }

            test "a warning says if the rows in a year are far from the periods" {
                expectWarning
                    [ "12 rows a year"; "252" ]
                    (load "market: {prices: prices.csv, periods_per_year: 252}").Market.Warnings

                Expect.isEmpty (load "market: {prices: prices.csv, periods_per_year: 1}").Market.Warnings "per period"
                let rows = drawn 8 2 (weekdays 1200)
                Expect.isEmpty (marketOf rows).Warnings "an estimate hardly cares"

                expectWarning
                    [ "261 rows a year" ]
                    (backtest (BacktestOptions(Window = 20, Rebalance = 400)) rows).Warnings
            }

            testPropertyWithConfig (seeded 10) "a holiday makes no asset sit out a backtest"
            <| Prop.forAll seeds (fun seed ->
                let rows = withHolidays seed 3
                let run = backtest (BacktestOptions(Window = 30, Rebalance = 7)) rows
                Expect.hasLength run.Rebalances 10 "every row counts in the schedule"

                for each in run.Rebalances do
                    Expect.isEmpty each.SittingOut each.Date
                    expectDecidedOn (whole (lastOf 31 (upTo each rows))) each)

            test "a benchmark keeps its moves over holidays, as a column or as weights" {
                let ofColumn = Model.For(Market.FromPrices(tableOf coinAndStock, MarketOptions(Benchmark = "A2")))
                let ofWeights = Model.For(marketOf coinAndStock).WithBenchmark(vector [ 0.0; 1.0 ])
                let stock = whole coinAndStock |> List.map (fun (date, prices) -> date, prices[1])

                for model in [ ofColumn; ofWeights ] do
                    let run = model.EqualWeight().Backtest(BacktestOptions(Window = 30, Rebalance = 400))
                    let bought = stock |> List.find (fun (date, _) -> iso date = run.Rebalances[0].TradeDate)
                    let wealth = run.BenchmarkReturns |> Seq.fold (fun wealth each -> wealth * (1.0 + each)) 1.0
                    expectNear 1e-12 (snd (List.last stock) / snd bought) wealth "wealth"
            }

            test "a backtest with weekend rows counts them in its year" {
                let run = backtest (BacktestOptions(Window = 30, Rebalance = 30)) coinAndStock
                expectNear 1e-3 run.Statistics.Cagr.Value run.Statistics.AnnualReturn "growth"
            }

            test "decisions at the end of each period, and growth by the calendar" {
                let rows = drawn 9 2 (weekdays 500)

                for period, key in periods do
                    let run = backtest (BacktestOptions(Window = 40, RebalancePeriod = period, Lag = 1)) rows
                    let ends = lastOfEach key rows |> List.map fst |> List.filter (fun date -> date >= fst rows[40])
                    let followed = ends |> List.filter (fun date -> date < fst rows[rows.Length - 2])
                    Expect.equal [ for each in run.Rebalances -> each.Date ] (List.map iso followed) "dates"
                    let bought = DateTime.Parse(run.Rebalances[0].TradeDate, CultureInfo.InvariantCulture)
                    let days = (fst (List.last rows) - bought).TotalDays
                    expectNear 1e-12 (Seq.last run.Wealth ** (365.25 / days) - 1.0) (Backtest.cagr run).Value "cagr"
            }

            test "a window by the calendar" {
                let rows = drawn 10 2 (weekdays 300)

                for unit, back in
                    [
                        WindowUnit.Weeks, (fun (date: DateTime) -> date.AddDays -21.0)
                        WindowUnit.Months, _.AddMonths(-3)
                    ] do
                    let run = backtest (BacktestOptions(Window = 3, WindowUnit = unit, Rebalance = 11)) rows

                    Expect.equal
                        run.Rebalances[0].Date
                        (iso (rows |> List.map fst |> List.find (fun date -> back date >= fst rows.Head)))
                        "first"

                    for each in run.Rebalances do
                        let seen = upTo each rows
                        let opening = seen |> List.findIndexBack (fun (date, _) -> date <= back (fst (List.last seen)))
                        expectDecidedOn (List.skip opening seen) each
            }

            test "a year of month ends is 12 rows, of prices or of returns" {
                let rows = monthEndsOf (drawn 11 2 (weekdays 1000))

                for market in [ marketOf rows; Market.FromReturns(tableOf (returnsOf rows)) ] do
                    let returns options = List.ofSeq (Model.For(market).InverseVolatility().Backtest options).Returns

                    Expect.equal
                        (returns (BacktestOptions(Window = 1, WindowUnit = WindowUnit.Years)))
                        (returns (BacktestOptions(Window = 12)))
                        "returns"
            }

            test "an expanding window, which a late listing joins" {
                let rows = drawn 12 3 (weekdays 140) |> blanked (fun row _ i -> i = 2 && row < 40)
                let run = backtest (BacktestOptions(Window = 20, Expanding = true, Rebalance = 20)) rows
                Expect.equal [ for each in run.Rebalances -> each.SittingOut.Count ] [ 1; 1; 0; 0 ] "sitting out"
                expectDecidedOn [ for date, x in upTo run.Rebalances[1] rows -> date, x[..1] ] run.Rebalances[1]
                expectDecidedOn (whole (upTo run.Rebalances[3] rows)) run.Rebalances[3]
            }

            test "a cost for each asset" {
                let prices = pricesOf (drawReturns 13 12 2)

                let first (cost: string) =
                    let model =
                        $"market: {{prices: prices.csv}}\nobjective: {{weights: [0.25, 0.75]}}\nbacktest: {{window: 5, cost: %s{cost}}}"

                    (backtestWith [ "costs.csv", "name,cost (bp)\nA2,200\nA1,100" ] prices model).Returns[0]

                for cost in [ "[1%, 2%]"; "{A2: 2%, A1: 1%}"; "costs.csv" ] do
                    expectNear 1e-15 0.0175 (first "0" - first cost) cost

                expectRefusal [ "'cost'"; "'A2'" ] (fun () -> first "[1%, 2]")
            }

            test "the schedule in a file, on the command line and in the report" {
                let table = csvOf (namesOf 2) (pricesOf (drawReturns 14 60 2))
                let model = "market: {prices: prices.csv}\nbacktest: {window: 26w, rebalance: quarterly}"

                withFiles [ "prices.csv", table; "model.yaml", model ] (fun path ->
                    let dates (arguments: string list) = textsAt "rebalances.date" (runJson ("backtest" :: arguments))
                    Expect.equal (dates [ path "model.yaml" ]) [ "2020-09-30"; "2020-12-30" ] "the file"

                    Expect.equal
                        (dates [ path "prices.csv"; "--window"; "1y"; "--rebalance"; "monthly" ])
                        [ "2021-01-27" ]
                        "options"

                    Expect.equal (dates [ path "model.yaml"; "--rebalance"; "30" ]) [ weekOf 26; weekOf 56 ] "rows"
                    let options, model = Study.loadBacktestOptions (path "model.yaml")

                    expectMentions
                        [ "quarterly decision"; "26 weeks"; "CAGR" ]
                        (Files.HtmlReport.Of(model.Backtest options).ToHtml())

                    expectRefusal [ "loadBacktestOptions" ] (fun () -> Study.loadBacktest (path "model.yaml")))
            }

            test "faulty schedules" {
                for schedule, words in
                    [
                        "window: 5, rebalance: montly", [ "line 2"; "'monthly'" ]
                        "window: 3q", [ "line 2"; "36m" ]
                        "window: 0m", [ "at least 1" ]
                        "window: expanding", [ "'min_window'" ]
                        "window: 5, min_window: 3", [ "expanding" ]
                        "window: 2000000000y", [ "too short" ]
                        "window: 1w", [ "2 returns" ]
                    ] do
                    let model = $"market: {{prices: prices.csv}}\nbacktest: {{%s{schedule}}}"
                    expectRefusal words (fun () -> backtestOf (pricesOf (drawReturns 15 30 2)) model)
            }
        ]
