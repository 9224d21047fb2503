/// The usual mistakes in a model file. Each is invalid, and the message has the place and the cause.
module RiskModelDsl.Tests.Files.MistakeTests

open Expecto
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns

let private named = "assets: [Bonds, Stocks, Gold]\n"

let private afterMarket =
    [
        "objective: {risk_budget: {bugdets: equal}}", [ "bugdets"; "'budgets'" ]
        "objective: {risk_budget: {budgets: {Bonds: 1, Stoks: 1}}}", [ "Stoks"; "'Stocks'" ]
        "objective: {risk_budget: {budgets: [0.6, 0.6, -0.2]}}", [ "negative"; "Gold" ]
        "objective: {risk_budget: {budgets: [1, 1]}}", [ "2 numbers"; "3 assets" ]
        "objective: {risk_budget: {alpha: 2}}", [ "alpha"; "convex" ]
        "objective: {risk_budget: {alpha: '0,5'}}", [ "decimal point" ]
        "objective: {risk_budget: {fit: nearest}}", [ "'closest'" ]
        "objective: {risk_budget: {over: factors}}", [ "'factors'" ]
        "objective: min_variance", [ "mean 'min_risk'" ]
        "objective: max_sharpe", [ "expected_returns" ]
        "objective: {minimize: [{variance: {}, weight: -1}]}", [ "variance"; "not convex" ]
        "constraints: [{volatility: {min: 0.1}}]", [ "volatility"; "not convex" ]
        "constraints: [{max_weight: 0.4}]", [ "mean 'box'" ]
        "constraints: [{box: 0.4}]", [ "{max: 0.4}" ]
        "constraints: [{group: {of: Gold}}]", [ "no bound" ]
        "constraints: {box: {max: 0.4}, budget: 1}", [ "list item" ]
        "risk: cvar", [ "cvar"; "'prices' or 'returns'" ]
        "risk: {gaussian_var: {confidence: 95}}", [ "confidence"; "below 1" ]
        "estimator: sample", [ "under 'market'" ]
        "solver: newtn", [ "'newton'" ]
        "version: 2", [ "version 1" ]
        "market: {}", [ "twice"; "line 2" ]
        "\tlong_only: true", [ "tabs" ]
        "```", [ "fence" ]
        "groups: {a: [Bonds, Gold], b: [Gold, Stocks]}\nobjective: {risk_budget: {over: groups}}", [ "overlap"; "Gold" ]
        "groups: {a: [Bonds], b: [Stocks]}\nobjective: {risk_budget: {over: groups}}", [ "Gold is in none" ]
    ]

let private markets =
    [
        "{volatilities: [0.1, .nan, 0.2]}", [ "Stocks" ]
        "{volatilities: [0.1, 1e200, 0.2]}", [ "Stocks"; "too large" ]
        "{volatilities: [0.1, 0.2]}", [ "2 numbers" ]
        "{covariance: [[0.04, 0.01, 0], [0.013, 0.09, 0], [0, 0, 0.01]]}", [ "symmetric"; "Bonds"; "Stocks" ]
        "{volatilities: 0.1, correlations: [[1], [0.9, 1], [-0.9, 0.9, 1]]}", [ "eigenvalue is -0.8"; "repair" ]
        "{volatilities: 0.1, correlations: [[100], [20, 100], [0, 0, 100]]}", [ "diagonal"; "25%" ]
        "{covariance: [[1]], prices: prices.csv}", [ "do not go together" ]
        "{volatilities: 0.1, estimator: ledoit_wolf}", [ "needs a table" ]
        "{prices: price.csv}", [ "does not exist"; "'prices.csv'" ]
        "{prices: \"C:\\data\\prices.csv\"}", [ "backslash" ]
        "{prices: prices.csv, from: 2030-01-01}", [ "too few rows"; "2024-10-31" ]
        "{prices: prices.csv, from: 01/02/2024}", [ "date_order" ]
        "{prices: prices.csv, factors: {prices: factors.csv}}", [ "overlap"; "2020-01-01" ]
        "{prices: prices.csv, factors: {pca: 4}}", [ "only 3 assets" ]
        "{prices: prices.csv}\nrisk: {cvar: {confidence: 0.99}}", [ "100 rows"; "confidence" ]
        "{prices: prices.csv, factors: {pca: 1, names: [Level]}}\nconstraints: [{factor_exposure: {of: Levl, max: 1}}]",
        [ "Levl"; "'Level'" ]
    ]

let private aliases =
    TableSamples.lines
        [
            "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]"
            for i in 1..20 do
                $"""a%d{i}: &a%d{i} [%s{String.replicate 9 $"*a%d{i - 1}, "}]"""
        ]

let private expectInvalid (words: string list) (model: string) =
    let files =
        [
            "model.yaml", model
            "prices.csv", TableSamples.clean
            "factors.csv", csvOf [ "F" ] (pricesOf (drawReturns 1 9 1))
        ]

    let json = withFiles files (fun path -> runJson [ "solve"; path "model.yaml" ])
    let message = List.head (textsAt "message" json)
    Expect.equal (textsAt "status" json) [ "invalid" ] message
    expectMentions words message

let private lastLine (model: string) = $"model.yaml, line %d{model.Split('\n').Length}:"

[<Tests>]
let mistakes =
    testList
        "mistakes in a model file"
        [
            for text, words in afterMarket do
                test (text.Replace('\n', ' ')) {
                    let model = $"%s{named}market: {{volatilities: [5%%, 20%%, 15%%]}}\n%s{text}"
                    expectInvalid (lastLine model :: words) model
                }

            for text, words in markets do
                test (text.Replace('\n', ' ')) {
                    let model = $"%s{named}market: %s{text}"
                    expectInvalid (lastLine model :: words) model
                }

            test "an empty file" { expectInvalid [ "'market'" ] "" }

            test "deep nesting" { expectInvalid [ "limit of 32" ] ("market: " + String.replicate 10_000 "[") }

            test "aliases that multiply" { expectInvalid [ "aliases"; "limit" ] aliases }

            test "a singular covariance is valid, and a riskless mix is named" {
                let solve (correlation: int) =
                    (TableSamples.load
                        $"%s{named}market: {{volatilities: 0.1, correlations: [[1], [%d{correlation}, 1], [0, 0, 1]]}}")
                        .Solve()

                Expect.equal (solve 1).Status RiskModelDsl.Status.Optimal "twins"
                Expect.equal (solve -1).Status RiskModelDsl.Status.NoSolution "a perfect hedge"
                expectMentions [ "Bonds"; "Stocks" ] (solve -1).Message
            }
        ]
