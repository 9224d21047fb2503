module RiskModelDsl.Tests.BacktestTests

open System
open System.Collections.Generic
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests.StudyRuns

let private prices () = pricesOf (drawReturns 7 40 3)

let private onTable (rest: string) = $"market: {{prices: prices.csv}}\n%s{rest}"

let private warningsOf (run: BacktestResult) = String.Join('\n', run.Warnings)

let private drifted (prices: float[][]) (from: int) (until: int) (weights: float seq) =
    let grown =
        weights |> Seq.mapi (fun i weight -> weight * prices[until][i] / prices[from][i]) |> Array.ofSeq

    grown |> Array.map (fun money -> money / Array.sum grown)

let private decisions =
    [
        test "each is the model solved on its window alone, with every figure" {
            let table = prices ()

            let model =
                onTable "constraints: [{name: cap, box: {max: 36%}}]\nleverage: {volatility: 5%}\nbenchmark: equal"

            let run = backtestOf table (model + "\nbacktest: {window: 15, rebalance: 5}")

            let figures (result: Result) =
                let portfolio = result.Portfolio

                [
                    yield! portfolio.ToArray()
                    yield! portfolio.Assets |> Seq.map _.RiskShare.Value
                    yield! result.Constraints |> Seq.map _.ShadowPrice.GetValueOrDefault()
                    yield!
                        [ result.Objective; portfolio.DiversificationRatio; portfolio.Leverage; portfolio.Beta ]
                        |> List.map _.Value
                ]

            for k, rebalance in Seq.indexed run.Rebalances do
                withFiles
                    [ "prices.csv", csvOf (namesOf 3) table[5 * k .. 5 * k + 15]; "model.yaml", model ]
                    (fun path ->
                        let alone = ModelFile.Load(path "model.yaml").Solve()
                        expectAllNear 1e-6 (figures alone) (figures rebalance.Result) rebalance.Date)
        }

        test "an earlier one does not keep its window in memory" {
            let solve () =
                let model = ModelFile.Load(studyExample "alpha-path.yaml")
                let result = model.Solve()
                result.WithoutMarket(), WeakReference model.Market.Covariance

            // On a thread that ends, so that no stack slot or scratch space holds the market.
            let found = ref None
            let thread = Threading.Thread(fun () -> found.Value <- Some(solve ()))
            thread.Start()
            thread.Join()
            GC.Collect()
            let kept, covariance = found.Value.Value
            Expect.isFalse covariance.IsAlive "the covariance is collected"
            expectNear 1e-12 1.0 (kept.Portfolio.Assets |> Seq.sumBy _.RiskShare.Value) "the figures stay"
        }

        test "'from: current' is the drifted weights, and does not bind the first purchase" {
            let table = prices ()

            let run =
                onTable
                    "objective: min_risk\nconstraints: [{turnover: {from: current, max: 2%}}]\nbacktest: {window: 6, rebalance: 4}"
                |> backtestOf table

            let moves =
                [
                    for k, (before, after) in Seq.indexed (Seq.pairwise run.Rebalances) ->
                        Seq.map2
                            (-)
                            (drifted table (6 + 4 * k) (10 + 4 * k) before.Holdings.Values)
                            after.Holdings.Values
                        |> Seq.sumBy abs
                ]

            expectNear 1e-9 1.0 run.Rebalances[0].Turnover "the first purchase"
            expectNear 1e-7 0.02 (List.max moves) "the limit is reached and kept"
            expectMentions [ "At 1 of 9 dates"; "Nothing is held yet" ] (warningsOf run)
        }

        test "a divergence from the holdings starts at equal weights, and alone never trades" {
            let run =
                onTable "objective: {minimize: [{divergence: {from: current}}]}\nbacktest: {window: 6, rebalance: 12}"
                |> backtestOf (prices ())

            expectAllNear 1e-7 (List.replicate 3 (1.0 / 3.0)) run.Rebalances[0].Holdings.Values "the first purchase"
            expectAllNear 1e-6 [ 1.0; 0.0; 0.0 ] (run.Rebalances |> Seq.map _.Turnover) "turnover"
        }

        test "a date with no solution keeps the holdings and is listed" {
            let table =
                drawReturns 7 24 2
                |> Array.mapi (fun t row -> row |> Array.map ((+) (if t / 6 = 1 then -0.06 else 0.04)))
                |> pricesOf

            let run =
                backtestOf table (onTable "objective: max_sharpe\nbacktest: {window: 6, rebalance: 6, cost: 1%}")

            let statuses = run.Rebalances |> Seq.map _.Result.Status
            Expect.sequenceEqual statuses [ Status.Optimal; Status.NoSolution; Status.Optimal ] "statuses"

            expectAllNear
                1e-12
                (drifted table 6 12 run.Rebalances[0].Holdings.Values)
                run.Rebalances[1].Holdings.Values
                "kept"

            Expect.equal
                (run.Status, run.Rebalances[1].Turnover)
                (Status.Optimal, 0.0)
                "the study goes on, with no trade"

            expectMentions [ "no_solution"; weekOf 12 ] (warningsOf run)
        }

        test "with no portfolio at any date there are no figures, and the cause is given" {
            let run =
                backtestOf (prices ()) (onTable "constraints: [{name: cap, box: {max: 20%}}]\nbacktest: {window: 36}")

            Expect.equal (run.Status, run.Returns.Count) (Status.Infeasible, 0) "outcome"
            Expect.isNull run.Statistics "statistics"
            expectMentions [ "cap" ] run.Message
        }
    ]

let private gaps =
    [
        test "assets that never overlap take turns, whatever the estimator" {
            let table = prices ()

            for row in 0..40 do
                table[row][(if row < 20 then 2 else 1)] <- nan

            for market in [ "missing: common"; "missing: pairwise"; "estimator: ledoit_wolf, factors: {pca: 1}" ] do
                let run =
                    backtestOf
                        table
                        $"market: {{prices: prices.csv, %s{market}}}\nbacktest: {{window: 8, rebalance: 8}}"

                let absent = [ for each in run.Rebalances -> String.Join(' ', each.SittingOut) ]
                Expect.equal absent [ "A3"; "A3"; "A2 A3"; "A2" ] market
                expectMentions [ "sit out"; "keeps its value" ] (warningsOf run)
                Expect.isFalse ((warningsOf run).Contains "counts as 0") "the whole table's estimate is not used"
        }

        test "a move across a gap in prices is earned when the price is back" {
            let table = prices ()
            table[20][1] <- nan
            table[21][1] <- nan
            let run = backtestOf table (onTable "objective: equal_weight\nbacktest: {window: 5, rebalance: 100}")
            expectNear 1e-12 (Array.map2 (/) table[40] table[5] |> Array.average) (Seq.last run.Wealth) "buy and hold"
            expectMentions [ "A2 (2)" ] (warningsOf run)
        }

        test "a group whose members all sit out has no budget" {
            let table = prices ()

            for row in 0..9 do
                table[row][2] <- nan

            let run =
                onTable
                    "groups: {old: [A1, A2], new: [A3]}\nobjective: {risk_budget: {over: groups}}\nbacktest: {window: 15, rebalance: 15}"
                |> backtestOf table

            let shares = [ for each in run.Rebalances -> each.Result.Portfolio.Groups[0].RiskShare.Value ]
            expectAllNear 1e-7 [ 1.0; 0.5 ] shares "the old group's share"
        }
    ]

let private money =
    [
        test "what is not invested earns the risk-free rate" {
            let returns = drawReturns 7 20 2

            let run =
                "market: {prices: prices.csv, risk_free_rate: 5.2%}\nobjective: {weights: [0.3, 0.2]}\n"
                + "constraints: [{budget: 0.5}]\nbacktest: {window: 5}"
                |> backtestOf (pricesOf returns)

            expectAllNear
                1e-12
                [ for row in returns[5..] -> 0.3 * row[0] + 0.2 * row[1] + 0.5 * 0.001 ]
                run.Returns
                "returns"
        }

        test "a levered backtest holds the levered weights" {
            let run =
                backtestOf
                    (prices ())
                    (onTable "leverage: {volatility: 30%}\nbacktest: {window: 20, rebalance: 9, levered: true}")

            for each in run.Rebalances do
                let portfolio = each.Result.Portfolio

                expectAllNear
                    1e-12
                    [ for weight in portfolio.ToArray() -> weight * 0.3 / portfolio.Volatility ]
                    each.Holdings.Values
                    "held"
        }

        test "ruin ends it" {
            let returns = drawReturns 7 20 2
            returns[9][1] <- 0.9

            let run =
                backtestOf
                    (pricesOf returns)
                    (onTable "long_only: false\nobjective: {weights: [3, -2]}\nbacktest: {window: 5}")

            Expect.equal
                (run.Returns.Count, Seq.last run.Wealth, run.Statistics.MaxDrawdown)
                (5, 0.0, 1.0)
                "all is lost"

            expectMentions [ "lost"; weekOf 10 ] (warningsOf run)
        }
    ]

let private refusals =
    [
        for schedule, words in
            [
                "{window: 40}", [ "41 returns"; "has 40" ]
                "{window: 1}", [ "window"; "line 2" ]
                "{rebalance: 4}", [ "window" ]
                "{window: 10, rebalance: 0}", [ "rebalance" ]
                "{window: 10, lag: -1}", [ "lag" ]
                "{window: 10, lag: 2147483647}", [ "lag" ]
                "{window: 10, cost: 10}", [ "cost"; "0.1%" ]
                "{window: 10, confidence: 95}", [ "confidence" ]
                "{window: 10, levered: true}", [ "leverage" ]
            ] ->
            test $"refuses %s{schedule}" {
                Expect.throwsC
                    (fun () -> backtestOf (prices ()) (onTable $"backtest: %s{schedule}") |> ignore)
                    (fun error ->
                        Expect.isTrue (error :? ModelException) error.Message
                        expectMentions words error.Message)
            }
    ]

let private sideBySide =
    test "models side by side keep their order and their own results, under one progress" {
        let parity = ModelFile.Load(studyExample "alpha-path.yaml")
        let sticky (cap: float) = parity.MinRisk().SubjectTo [ Quantities.Turnover(ModelVector.Current).AtMost cap ]
        let models = [ "z", sticky 0.01; "a", parity; "m", sticky 0.05 ]
        let options, reports = BacktestOptions(Window = 156, Rebalance = 40), List<float>()

        let progress =
            { new IProgress<float> with
                member _.Report fraction = reports.Add fraction
            }

        let runs =
            Study.BacktestAll([ for name, model in models -> KeyValuePair(name, model) ], options, progress)

        Expect.sequenceEqual runs.Keys [ "z"; "a"; "m" ] "order"
        Expect.sequenceEqual reports (Seq.sort reports) "progress never falls"
        Expect.equal (Seq.last reports) 1.0 "and ends at 1"

        for name, model in models do
            Expect.sequenceEqual runs[name].Returns (model.Backtest options).Returns name
    }

[<Tests>]
let tests = testList "backtest" (sideBySide :: decisions @ gaps @ money @ refusals)
