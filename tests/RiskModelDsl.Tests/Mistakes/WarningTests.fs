module RiskModelDsl.Tests.Mistakes.WarningTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns

/// A model of three assets with these further keys under `market`, and these further lines from line 3 on.
let private given (keys: string) (lines: string) =
    "assets: [Bonds, Credit, Stocks]\n"
    + $"market: {{volatilities: [5%%, 8%%, 16%%], correlations: 0.2, %s{keys}}}\n%s{lines}"

let private forecasts = "expected_returns: [3%, 4.5%, 8%]"
let private plain = given forecasts
let private withRate = given (forecasts + ", risk_free_rate: 2%")
let private limited (item: string) = plain $"objective: min_risk\nconstraints: [%s{item}]"
let private solve (text: string) = ModelFile.Parse(text).Solve()

let private expectOne words (warnings: string seq) =
    match List.ofSeq warnings with
    | [ only ] -> expectMentions words only
    | all -> failtest $"One warning was expected, not %A{all}"

let private warns name words text = test name { expectOne words (solve text).Warnings }

let private explains name words text =
    test name {
        let result = solve text
        Expect.isFalse result.HasPortfolio "refused"
        expectMentions words result.Message
    }

let private silent name text = test name { Expect.isEmpty (solve text).Warnings "warnings" }

[<Tests>]
let meanings =
    testList
        "warnings of meaning"
        [
            warns "a negative floor" [ "line 4"; "'box'"; "long_only: false" ] (limited "box: {min: -1, max: 1}")
            warns "one asset's negative floor" [ "'Credit'"; "long_only" ] (limited "box: {min: {Credit: -10%}}")
            warns "a group's negative floor" [ "long_only" ] (limited "group: {of: Credit, min: -10%}")
            warns "a zero budget" [ "'budget'"; "long_only: false" ] (limited "budget: 0")
            explains "a short that is demanded" [ "long_only: false" ] (limited "group: {of: Credit, max: -10%}")
            explains
                "a ratio of nothing"
                [ "long_only: false" ]
                (plain "objective: max_sharpe\nconstraints: [budget: 0]")
            silent "shorts that are allowed" (limited "box: {min: -1}" + "\nlong_only: false")
            silent "long-only that is stated" (limited "box: {min: -1}" + "\nlong_only: true")
            silent "no floor" (limited "box: {min: -.inf, max: 1}")

            let target (bound: string) = $"objective: min_risk\nconstraints: [expected_return: {{min: %s{bound}}}]"
            warns "a target beside a rate" [ "risk_free_rate"; "7.5%" ] (withRate (target "5.5%"))
            explains "a target that the rate puts out of reach" [ "risk_free_rate" ] (withRate (target "7%"))
            silent "a target with no rate" (plain (target "5.5%"))
            silent "a rate with no target" (withRate "objective: max_sharpe")

            test "a frontier's own targets are not the user's" {
                Expect.isEmpty (ModelFile.Parse(withRate "").Frontier(4).Warnings) "warnings"
            }

            warns
                "a map that leaves assets out"
                [ "expected_returns"; "'Credit'" ]
                (given "expected_returns: {Bonds: 3%, Stocks: 8%}" "")

            silent "a map that says 0" (given "expected_returns: {bonds: 3%, Credit: 0, Stocks: 8%}" "")

            explains
                "a cap on trading from nothing"
                [ "'current' is 0" ]
                (limited "turnover: {from: current, max: 20%}")

            warns
                "a charge on trading from nothing"
                [ "current"; "holdings" ]
                (plain "objective: {minimize: [variance, turnover: {from: current}]}")

            test "a cause is given only for the clash that it is part of" {
                let result = solve (limited "box: {max: 20%}, turnover: {from: current, max: 150%}")
                Expect.equal result.Status Status.Infeasible "status"
                Expect.isFalse (result.Message.Contains "'current'") result.Message
            }

            test "each item has its own line, and a model from code has none" {
                let text = plain "objective: min_risk\nconstraints:\n- box: {max: 90%}\n- box:\n    max: 1\n    min: -1"
                expectOne [ "line 8" ] (solve text).Warnings
                let model = Model.For(Models.uniform [ 0.1; 0.2 ] 0.).MinRisk()
                let warnings = model.SubjectTo([ Quantities.EachWeight.AtLeast(ModelVector.All -1.) ]).Solve().Warnings
                Expect.stringStarts (Seq.exactlyOne warnings) "'box' has a 'min' of -1" "warning"
            }
        ]

[<Tests>]
let units =
    let tracking (from: string) = plain $"objective: {{minimize: [tracking_error: {{from: %s{from}}}]}}"

    let terms = "variance, expected_return: {weight: -1}"

    let trading (options: string) =
        plain $"objective: {{minimize: [%s{terms}, turnover: {{from: equal, %s{options}}}]}}"

    testList
        "warnings of units"
        [
            warns "volatilities" [ "line 1"; "volatilities"; "20%" ] "market: {volatilities: [10, 20, 30]}"
            test "volatilities from code" {
                expectOne [ "volatilities" ] (Model.For(Models.uniform [ 10.; 20. ] 0.).Solve().Warnings)
            }
            warns "a rate" [ "risk_free_rate"; "write 2%" ] (given "risk_free_rate: 2" "")
            warns "forecasts" [ "expected_returns"; "write 3%" ] (given "expected_returns: [3, 4.5, 8]" "")
            warns "one forecast" [ "'Credit'" ] (given "expected_returns: [3%, 4.5, 8%]" "")
            warns "a price for a forecast" [ "not a price" ] (given "expected_returns: [101, 98, 185]" "")
            silent "a wild asset's forecast" "market: {volatilities: [10%, 80%], expected_returns: [3%, 150%]}"
            warns "a cap" [ "write 40%" ] (limited "box: {max: 40}")
            warns "a cap on volatility" [ "write 10%" ] (limited "volatility: {max: 10}")
            explains "a floor" [ "2000%" ] (limited "group: {of: Stocks, min: 20}")
            silent "caps in money" (limited "budget: 100, box: {max: 60}")
            warns "a benchmark in percent" [ "'from'"; "100"; "percentages" ] (tracking "[40, 0, 60]")
            warns "a benchmark in money" [ "money" ] (tracking "[4000, 0, 9000]")
            warns "the benchmark of the report" [ "line 3"; "'benchmark'" ] (plain "benchmark: [40, 0, 60]")
            explains "holdings in shares" [ "sum to 450" ] (limited "turnover: {from: [100, 150, 200], max: 20%}")
            warns "fractions beside money" [ "fractions" ] (tracking "[0.4, 0, 0.6]" + "\nconstraints: [budget: 1e6]")
            silent "money beside money" (tracking "[4e5, 0, 6e5]" + "\nconstraints: [budget: 1e6]")
            silent "a levered benchmark" (tracking "[2, 0, 1]")
            warns "costs in basis points" [ "'costs'"; "'Stocks'"; "0.001" ] (trading "costs: [5, 10, 20]")
            warns "costs in percent" [ "'costs'" ] (trading "costs: 0.1")
            warns
                "costs in another unit than their cap"
                [ "'costs'" ]
                (limited "turnover: {from: equal, costs: 10, max: 0.05%}")
            silent "costs as fractions" (trading "costs: 0.1%")
            silent "costs in the unit of their weight" (trading "costs: [5, 10, 20], weight: 1e-4")
            silent "costs in the unit of their cap" (limited "turnover: {from: equal, costs: 10, max: 2}")
            silent "costs that choose assets" (trading "costs: [1, 0, 1]")
        ]

/// Solves a model of these weekly returns, given as prices.
let private onTable (returns: float[][]) (keys: string) (lines: string) (action: Model -> 'T) =
    withFiles [ "p.csv", csvOf (namesOf returns[0].Length) (pricesOf returns) ] (fun path ->
        action (ModelFile.Parse($"market: {{prices: p.csv, %s{keys}}}\n%s{lines}", path "")))

let private weekly = drawReturns 1 120 4

let private withLast (change: int -> float -> float) =
    weekly |> Array.mapi (fun t row -> Array.append row[..2] [| change t row[3] |])

let private accruing = withLast (fun t _ -> 0.0008 + 1e-6 * float (t % 3))
let private halted = withLast (fun t value -> if t >= 110 then 0. else value)
let private short = drawReturns 2 4 8

[<Tests>]
let tables =
    let warningsOf returns keys lines = onTable returns keys lines (fun model -> model.Solve().Warnings)
    let warns name words returns keys lines = test name { expectOne words (warningsOf returns keys lines) }
    let silent name returns keys lines = test name { Expect.isEmpty (warningsOf returns keys lines) "warnings" }

    let capped (risk: string) (cap: string) =
        $"objective: max_return\nrisk: %s{risk}\nconstraints: [risk: {{max: %s{cap}}}]"

    let perWeek = "periods_per_year: 1"

    testList
        "warnings of tables"
        [
            warns "a yearly rate" [ "risk_free_rate"; "periods_per_year" ] weekly (perWeek + ", risk_free_rate: 3%") ""
            silent "a rate for the period" weekly (perWeek + ", risk_free_rate: 0.05%") ""
            silent "a yearly rate beside yearly figures" weekly "risk_free_rate: 3%" ""
            warns
                "yearly forecasts"
                [ "expected_returns"; "periods_per_year" ]
                weekly
                (perWeek + ", expected_returns: 6%")
                ""
            warns
                "a yearly cap on volatility"
                [ "periods_per_year" ]
                weekly
                perWeek
                "constraints: [volatility: {max: 10%}]"
            warns
                "a yearly cap on a weekly measure"
                [ "semi_deviation"; "one period" ]
                weekly
                ""
                (capped "semi_deviation" "10%")
            silent "a weekly cap on a weekly measure" weekly "" (capped "semi_deviation" "1.2%")
            warns "a cap above any one asset" [ "one period" ] weekly "" (capped "cvar" "8%")
            silent "a cap on drawdowns" weekly "" (capped "cdar" "50%")

            warns
                "max_sharpe beside cvar"
                [ "max_sharpe"; "cvar"; "volatility" ]
                weekly
                ""
                "objective: max_sharpe\nrisk: cvar"
            silent
                "max_sharpe under a cap on cvar"
                weekly
                ""
                "objective: max_sharpe\nrisk: cvar\nconstraints: [risk: {max: 2.5%}]"
            silent "max_sharpe beside a Gaussian measure" weekly "" "objective: max_sharpe\nrisk: gaussian_es"

            warns "a price that has stopped" [ "'A4'"; "last 10 periods" ] halted "" ""
            warns
                "a price that stood still"
                [ "'A4'"; "30 periods" ]
                (withLast (fun t value -> if t / 30 = 1 then 0. else value))
                ""
                ""
            warns
                "a price that never moves"
                [ "'A4'"; "never moves" ]
                (withLast (fun _ _ -> 0.))
                ""
                "objective: min_risk"
            silent "a coarse tick" (withLast (fun t value -> if t % 6 = 0 then value else 0.)) "" ""

            warns "cash that accrues" [ "'A4'"; "accrues"; "budgets" ] accruing "" ""
            silent "cash with no budget" accruing "" "objective: {risk_budget: {budgets: [1, 1, 1, 0]}}"
            silent "cash against return" accruing "" "objective: max_return\nconstraints: [volatility: {max: 3%}]"
            warns "cash that is shrunk" [ "'A4'"; "estimator" ] accruing "estimator: ledoit_wolf" ""
            silent "shrinkage with no cash" weekly "estimator: ledoit_wolf" ""
            test "given cash that is shrunk" {
                let text = "market: {volatilities: [10%, 20%, 0], estimator: {shrink: {intensity: 0.1}}}"
                expectOne [ "'A3'"; "estimator" ] (solve text).Warnings
            }

            let shorts = "objective: min_risk\nlong_only: false"
            warns "too few periods" [ "4 periods for 8 assets"; "ledoit_wolf" ] short "" shorts
            silent "few periods, shrunk" short "estimator: ledoit_wolf" shorts
            silent "few periods, and an answer with risk" short "" "objective: equal_weight"

            test "too few periods for a best ratio" {
                let result =
                    onTable short "" "objective: max_sharpe\nlong_only: false\nconstraints: [budget: free]" _.Solve()

                expectMentions [ "ledoit_wolf" ] result.Message
            }

            test "a backtest says each thing once, and has holdings" {
                let lines = "objective: min_risk\nconstraints: [box: {min: -1}, turnover: {from: current, max: 150%}]"
                let options = BacktestOptions(Window = 40, Rebalance = 10, Cost = 0.1)

                match onTable halted "" lines (fun model -> List.ofSeq (model.Backtest options).Warnings) with
                | [ stale; floor; cost ] ->
                    expectMentions [ "stopped moving" ] stale
                    expectMentions [ "line 3"; "long_only" ] floor
                    expectMentions [ "'cost'" ] cost
                | all -> failtest $"%A{all}"
            }
        ]

[<Tests>]
let spelling =
    let names = [ "US BONDS 10Y"; "NIKKEI"; "Stocks"; "AMZN" ]

    testList
        "suggestions"
        [
            for given, nearest in [ "Stoks", "Stocks"; "nikei", "NIKKEI"; "bonds", "US BONDS 10Y"; "AMNZ", "AMZN" ] do
                test given { Expect.equal (Spelling.Nearest(given, names)) nearest "nearest" }

            for given in [ "Cash"; "AMD"; "X" ] do
                test given {
                    Expect.equal
                        (Spelling.Unknown("asset", given, names))
                        $"Unknown asset '%s{given}'. The choices are US BONDS 10Y, NIKKEI, Stocks and AMZN."
                        "message"
                }
        ]

[<Tests>]
let labels =
    let screen (command: string list) (model: string) =
        withFiles [ "m.yaml", model ] (fun path -> (runCommand (command @ [ path "m.yaml" ])).Printed)

    testList
        "net figures are labelled"
        [
            for command in [ "solve"; "frontier" ] do
                test command {
                    expectMentions [ "expected excess return" ] (screen [ command ] (withRate ""))
                    Expect.isFalse ((screen [ command ] (plain "")).Contains "excess") "with no rate"
                }
        ]
