/// Formulas in frontiers, backtests, checks and comparisons, and the example mandates.
module RiskModelDsl.Tests.Studies.FormulaStudyTests

open System
open System.IO
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns

let private prices = pricesOf (drawReturns 5 80 5)

let private symbols =
    """
attributes: {sector: [x, x, y, y, z], score: [1, 2, 3, 4, 5]}
benchmark: equal
parameters: {cap: 45%, tilt: [1, 1, 2, 2, 3]}
variables: {top: {min: 0}}
define: {sectors: "by(sector, w)"}
"""

let private backtest = "market: {prices: prices.csv}\nbacktest: {window: 30, rebalance: 10}\n"

let private mandate =
    """
objective: {minimize: "variance + 0.001 * top + 0.01 * sum(tilt * w^2)"}
constraints:
  - w <= top
  - sectors <= cap
  - sum_largest(w, 2) <= 55%
  - {rule: "dot(score, w) >= 3", soft: {penalty: 1}}
"""

let private run (command: string list) (model: string) =
    withFiles [ "prices.csv", csvOf (namesOf 5) prices; "m.yaml", model ] (fun path ->
        runJson (command.Head :: path "m.yaml" :: command.Tail))

let private expectMandate (weights: float[]) =
    Expect.isLessThan (max (weights[0] + weights[1]) (weights[2] + weights[3])) (0.45 + 1e-7) "sectors"
    Expect.isLessThan (weights |> Array.sortDescending |> Array.take 2 |> Array.sum) (0.55 + 1e-7) "the largest two"

let private weightsAt path json =
    [| for name in namesOf 5 -> numbersAt $"%s{path}.%s{name}" json |> Array.ofList |]
    |> Array.transpose

let private example name =
    (ModelFile.Load(Path.Combine(repositoryRoot, "examples", "mandates", name + ".yaml"))).Solve()

let private row name (result: Result) = result.Constraints |> Seq.find (fun each -> each.Name = name)

[<Tests>]
let studies =
    testList
        "formulas in studies"
        [
            test "every point of a frontier keeps them" {
                let json = run [ "frontier"; "--points"; "4" ] (backtest + symbols + mandate)
                Expect.equal (textsAt "points.status" json) (List.replicate 4 "optimal") "statuses"
                weightsAt "points.weights" json |> Array.iter expectMandate
            }

            test "check finds no change under another order or other units" {
                let rules =
                    "objective: min_risk\nconstraints: [sectors <= cap, 'volatility(active) <= 1%', 'dot(tilt, w) >= 1.8']"

                let json = run [ "check" ] (backtest + symbols + rules)
                let verdicts = List.zip (textsAt "invariances.name" json) (textsAt "invariances.verdict" json)
                Expect.containsAll verdicts [ "permutation", "holds"; "units", "holds" ] $"%O{json}"
                Expect.isFalse (verdicts |> List.exists (snd >> (=) "undecided")) $"%O{json}"
            }

            test "the backends agree" {
                let json = run [ "compare" ] (backtest + symbols + mandate)
                Expect.isGreaterThan (textsAt "backends.status" json |> List.filter ((=) "optimal")).Length 1 "backends"
                Expect.isLessThan (numbersAt "largest_distance" json).Head 1e-5 "distance"
            }

            test "a backtest measures trades from the drifted weights" {
                let result =
                    backtestOf
                        prices
                        (backtest
                         + "objective: {maximize: expected_return}\nconstraints: [abs(trade) <= 30%]\ndefine: {held: current}")

                for before, after in Seq.pairwise result.Rebalances do
                    let growth i = prices[after.TradeRow + 1][i] / prices[before.TradeRow + 1][i]
                    let grown = before.Result.Portfolio.ToArray() |> Array.mapi (fun i weight -> weight * growth i)
                    let drifted = grown |> Array.map (fun value -> value / Array.sum grown)
                    expectAllNear 1e-10 drifted after.Result.Values["held"].Elements.Values "current"
                    let trades = Array.map2 (fun a b -> abs (a - b)) drifted (after.Result.Portfolio.ToArray())
                    Expect.isLessThan (Array.max trades) (0.3 + 1e-7) "the largest trade"

                Expect.isEmpty result.Warnings "warnings"
            }

            test "an asset that sits out is left out of each formula" {
                let late =
                    prices
                    |> Array.mapi (fun t row ->
                        row |> Array.mapi (fun i price -> if i = 1 && t < 25 then nan else price))

                let named =
                    "  - w[A2] <= 20%\n  - w[A1, A2] <= 40%\n  - average(score, x) >= 1\n  - active >= -30%\n  - volatility(w, calm) <= 1\n"

                let further = "markets: {calm: {volatilities: 10%}}\n"
                let result = backtestOf late (backtest + further + symbols + mandate + named)
                Expect.contains result.Rebalances[0].SittingOut "A2" "at first"
                Expect.isEmpty (Seq.last result.Rebalances).SittingOut "at last"

                for rebalance in result.Rebalances do
                    Expect.equal rebalance.Result.Status Status.Optimal rebalance.Result.Message
                    expectMandate (Array.ofSeq rebalance.Holdings.Values)
            }

            test "a further market from later rows is a look ahead" {
                let warnings (last: int) =
                    backtest
                    + $"markets: {{past: {{prices: prices.csv, to: %s{weekOf last}}}}}\n"
                    + "objective: {minimize: 'variance + variance(w, past)'}"
                    |> backtestOf prices
                    |> _.Warnings

                Expect.isEmpty (warnings 30) "up to the first decision"
                String.concat "\n" (warnings 45) |> expectMentions [ "'past'"; "2 of the 5 decisions look ahead" ]
            }
        ]

[<Tests>]
let examples =
    testList
        "example mandates"
        [
            test "the enhanced index spends its risk and beats the index's score" {
                let result = example "enhanced-index"
                expectNear 1e-8 0.015 result.Portfolio.TrackingError.Value "tracking error"
                Expect.isGreaterThan result.Values["alpha"].Number result.Values["costs"].Number "worth its costs"
                Expect.isTrue (row "ESG" result).Binding "ESG"
                Expect.isEmpty result.Warnings "warnings"
            }

            test "the long-short book is 130/30" {
                let result = example "long-short"
                expectNear 1e-7 1.3 (result.Portfolio.ToArray() |> Array.sumBy (max 0.0)) "longs"
                Expect.isEmpty result.Warnings "warnings"
            }

            test "the pension's last wish gives way" {
                let result = example "pension"

                let missed =
                    [
                        for each in result.Constraints do
                            if each.Violation > 0.0 then
                                each.Name
                    ]

                Expect.equal missed [ "hedge inflation" ] result.Message
            }

            test "a linear wish that gives way to a curved one leaves room for the next" {
                let text = File.ReadAllText(Path.Combine(repositoryRoot, "examples", "mandates", "pension.yaml"))
                let result = ModelFile.Parse(text.Replace("<= 21%", "<= 20%")).Solve()
                let richest = ModelFile.Parse(text.Replace("<= 21%", "<= 20%").Replace(">= 6%", ">= 9%")).Solve()
                Expect.equal result.Status Status.Optimal result.Message
                expectNear 1e-8 0.2 (row "survive a crisis" result).Value "the first is kept"

                expectNear
                    1e-8
                    (row "earn the discount rate" richest).Value
                    (row "earn the discount rate" result).Value
                    "the most"
            }

            test "the robust portfolio meets its target in the worst case" {
                let result = example "robust"

                let spread =
                    Seq.map2
                        (fun weight each -> abs weight * each)
                        (result.Portfolio.ToArray())
                        result.State.Market.Volatilities

                expectNear
                    1e-7
                    0.14
                    (sqrt (result.Portfolio.Volatility ** 2.0 + 0.02 * Seq.sum spread ** 2.0))
                    "worst risk"

                Expect.isEmpty result.Warnings "warnings"
            }
        ]
