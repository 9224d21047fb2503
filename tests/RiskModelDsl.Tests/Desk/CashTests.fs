/// Cash, leverage and stresses, against closed forms.
module RiskModelDsl.Tests.Desk.CashTests

open Expecto
open RiskModelDsl
open RiskModelDsl.FSharp
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns

let private market =
    "market: {volatilities: [5%, 20%, 10%], correlations: 0.3, expected_returns: [3%, 8%, 4%], risk_free_rate: 2%}\n"

let private solved text =
    let result = (Model.parse text).Solve()
    Expect.equal result.Status Status.Optimal result.Message
    result.Portfolio

let private prices = pricesOf (drawReturns 4 40 3)

let private solvedOnTable (text: string) =
    withFiles [ "prices.csv", csvOf (namesOf 3) prices; "m.yaml", text ] (fun path ->
        (Model.load (path "m.yaml")).Solve().Portfolio)

[<Tests>]
let cash =
    testList
        "cash and leverage"
        [
            test "a target levers the risk budget where nothing else binds" {
                for options in
                    [
                        "alpha: -1"
                        "alpha: 0, budgets: [1, 2, 3]"
                        "alpha: -5"
                        "alpha: 1"
                        "alpha: -.inf"
                        "signs: [1, -1, 1]"
                        "over: groups, within: min_risk"
                    ] do
                    let text target =
                        $"%s{market}groups: {{a: [A1], b: [A2, A3]}}\n\
                          objective: {{risk_budget: {{%s{options}%s{target}}}}}"

                    let plain, levered = solved (text ""), solved (text ", target: 12%")

                    expectAllNear
                        1e-5
                        (plain.ToArray() |> Array.map ((*) (0.12 / plain.Volatility)))
                        (levered.ToArray())
                        options

                    expectNear 1e-12 (1.0 - Array.sum (levered.ToArray())) levered.Cash.Value "cash"
            }

            test "limits apply to what is held, and the cash has a row" {
                let result =
                    (Model.parse (
                        market + "objective: {risk_budget: {target: 20%}}\ncash: {min: -30%}\nconstraints: [w <= 45%]"
                    ))
                        .Solve()

                expectAllNear 1e-7 (Array.create 3 (1.3 / 3.0)) (result.Portfolio.ToArray()) "the most geometric mean"
                expectMentions [ "constraints are: cash." ] (String.concat " " result.Warnings)
                let row = result.Constraints |> Seq.find (fun rule -> rule.Name = "cash")

                expectAllNear
                    1e-7
                    [ -0.3; -0.3; 1.3; -1.0 ]
                    [ row.Value; row.Min.Value; result.Objective.Value; row.ShadowPrice.Value ]
                    "row"
            }

            test "borrowing stops where it costs more than it earns" {
                let held spread =
                    solved (
                        "market: {volatilities: [10%], expected_returns: [6%], risk_free_rate: 2%}\n"
                        + $"cash: {{min: -9, borrow_spread: %g{spread}}}\n\
                            objective: {{maximize: total_return - variance}}"
                    )

                expectAllNear
                    1e-6
                    [ 2.0; 1.5; 1.0 ]
                    [ for spread in [ 0.0; 0.01; 0.03 ] -> (held spread)["A1"] ]
                    "weights"

                expectNear 1e-7 (1.5 * 0.06 - 0.5 * 0.03) (held 0.01).TotalReturn.Value "total return"
            }

            test "a backtest pays each date's rate, and the spread" {
                let run =
                    backtestOf
                        prices
                        ($"market: {{prices: prices.csv, risk_free_rate: {{2019-01-01: 1%%, %s{weekOf 20}: 5%%}}}}\n"
                         + "cash: {min: -1, borrow_spread: 2%}\nobjective: {weights: [1.5, 0, 0]}\n\
                            backtest: {window: 10, rebalance: 1}")

                let earned t =
                    1.5 * (prices[t][0] / prices[t - 1][0] - 1.0)
                    - 0.5 * ((if t > 20 then 0.05 else 0.01) + 0.02) / 52.0

                expectAllNear 1e-12 [ for t in 11..40 -> earned t ] run.Returns "returns"
                let first, last = run.Rebalances[0].Result.Portfolio, (Seq.last run.Rebalances).Result.Portfolio
                let interest (held: Portfolio) = held.TotalReturn.Value - held.ExpectedReturn.Value

                expectAllNear
                    1e-12
                    [ 0.01 - 0.01; 0.05 - 0.01 ]
                    [ interest first; interest last ]
                    "each decision's rate"
            }
        ]

[<Tests>]
let stresses =
    testList
        "stresses"
        [
            test "a dated stress reads the whole table, from the last price on or before each date" {
                let held =
                    solvedOnTable (
                        $"market: {{prices: prices.csv, from: %s{weekOf 15}, frequency: monthly}}\n\
                          objective: {{weights: [0.2, 0.8, 0]}}\n"
                        + "stresses: {early: {from: 2020-01-17, to: 2020-02-05}}"
                    )

                let parts =
                    [ for i, weight in List.indexed [ 0.2; 0.8; 0.0 ] -> weight * (1.0 - prices[5][i] / prices[2][i]) ]

                expectAllNear 1e-14 parts held.Stresses[0].Assets.Values "parts"
                expectNear 1e-14 (List.sum parts) held.Stresses[0].Loss "loss"
            }

            test "a shock moves the rest by their conditional mean" {
                let held =
                    solved (
                        market + "stresses: {crash: {shock: {A2: -20%}}}\nobjective: {minimize: 'sum((w - 1/3)^2)'}"
                    )

                expectAllNear
                    1e-8
                    [ 0.3 * 0.05 / 3.0; 0.2 / 3.0; 0.3 * 0.1 / 3.0 ]
                    held.Stresses[0].Assets.Values
                    "assets"

                let held =
                    solved (
                        "market: {factors: {loadings: [[1, 0], [0.5, 2]], covariance: [[0.04], [0.01, 0.01]], \
                         specific_variances: 0.01}}\n"
                        + "stresses: {crash: {shock: {F1: -10%}}}\nobjective: {minimize: 'sum((w - 0.5)^2)'}"
                    )

                expectAllNear 1e-8 [ 0.05; 0.5 * (0.05 + 2.0 * 0.025) ] held.Stresses[0].Assets.Values "factors"
            }

            test "a loss is a linear limit, also on the changed markets of a check" {
                let text =
                    market
                    + "attributes: {beta: [0, 1, 0.5]}\nstresses: {crash: {returns: -30% * beta}}\n"
                    + "objective: max_return\nconstraints: [loss(crash) <= 12%]"

                expectAllNear 1e-7 [ 0.6; 0.4; 0.0 ] ((solved text).ToArray()) "weights"

                Expect.all
                    (Model.parse text |> Model.check).Findings
                    (fun finding -> finding.Verdict <> InvarianceVerdict.Undecided)
                    "decided"
            }

            test "a stress that cannot be had is named" {
                for stress, words in
                    [
                        "{from: 2010-01-01, to: 2020-03-01}", [ "2010-01-01"; "2020-01-01" ]
                        "{shock: {A9: -1%}}", [ "'A9'" ]
                        "{returns: w}", [ "depends on the weights" ]
                        "{from: 2020-01-01, shock: {A1: 1%}}", [ "Keep one" ]
                    ] do
                    Expect.throwsC
                        (fun () ->
                            solvedOnTable $"market: {{prices: prices.csv}}\nstresses:\n  bad: %s{stress}" |> ignore)
                        (fun error -> expectMentions ("line 3" :: words) error.Message)
            }
        ]
