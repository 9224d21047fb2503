module RiskModelDsl.Tests.LeveredBacktestTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.StudyRuns

let private run (levered: string) =
    [
        "market: {prices: prices.csv, risk_free_rate: 3%}"
        "objective: min_risk"
        "leverage: {volatility: 90%}"
        "constraints: [{name: churn, turnover: {from: current, max: 1%}}]"
        $"backtest: {{window: 20, rebalance: 5, levered: %s{levered}}}"
    ]
    |> String.concat "\n"
    |> backtestOf (pricesOf (drawReturns 7 80 3))

[<Tests>]
let tests =
    testList
        "levered backtests"
        [
            test "a cap on turnover leads to the same decisions as without leverage" {
                for levered, plain in Seq.zip (run "true").Rebalances (run "false").Rebalances do
                    Expect.equal levered.Result.Status Status.Optimal levered.Date

                    expectAllNear
                        1e-6
                        (plain.Result.Portfolio.ToArray())
                        (levered.Result.Portfolio.ToArray())
                        levered.Date
            }

            test "just the levered trades that break the cap are warned of" {
                let levered = run "true"
                let warns (warnings: string seq) = String.Join(' ', warnings).Contains "'churn'"
                Expect.isTrue (warns levered.Warnings) "levered"
                Expect.isFalse (warns (run "false").Warnings) "unlevered"

                for each in Seq.skip 1 levered.Rebalances do
                    Expect.equal (warns each.Result.Warnings) (each.Turnover > 0.01) each.Date
            }
        ]
