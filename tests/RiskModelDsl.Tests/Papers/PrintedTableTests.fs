/// Figures as the papers print them, in percent. Each must be met to its last printed digit, unless a row says otherwise.
module RiskModelDsl.Tests.Papers.PrintedTableTests

open System
open System.Globalization
open Expecto
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns

/// A test of one model. Each claim is a JSON field and its figures, with "± x" after them for another tolerance.
let private table (title: string) (model: string list) (claims: string list) =
    test title {
        let json =
            withFiles [ "model.yaml", String.concat "\n" model ] (fun path -> runJson [ "solve"; path "model.yaml" ])

        Expect.isTrue (fst (json.TryGetProperty "weights")) (List.head (textsAt "message" json))

        for claim in claims do
            let number (text: string) = Double.Parse(text, CultureInfo.InvariantCulture)
            let parts = claim.Split " ± "
            let words = parts[0].Split ' '

            let tolerance =
                if parts.Length > 1 then
                    number parts[1]
                else
                    10.0 ** -float (words[1].Split('.')[1]).Length

            expectAllNear
                tolerance
                (Array.map number words[1..])
                (numbersAt words[0] json |> List.map ((*) 100.0))
                claim
    }

let private scale (c: string) = $"risk: {{standard_deviation: {{scale: %s{c}}}}}"

let private budgets (values: string) = $"objective: {{risk_budget: {{budgets: [%s{values}]}}}}"

let private market (volatilities: string) (correlations: string) (means: string) =
    $"market: {{volatilities: [%s{volatilities}], correlations: %s{correlations}, expected_returns: [%s{means}]}}"

let private four = market "15%, 20%, 25%, 30%" "[[1], [0.1, 1], [0.4, 0.7, 1], [0.5, 0.4, 0.8, 1]]"

let private three = market "15%, 20%, 25%" "[[1], [0.3, 1], [0.5, 0.7, 1]]"

let private seven =
    market
        "5%, 5%, 7%, 15%, 15%, 18%, 30%"
        // Table 13 prints −20% for assets 7 and 5; only +20% gives table 14.
        "[[1], [.8, 1], [.6, .4, 1], [-.1, -.2, .3, 1], [-.2, -.1, .2, .9, 1], [-.2, -.2, .3, .7, .7, 1], [0, 0, .1, .2, .2, .3, 1]]"
        "4.2%, 3.8%, 5.3%, 9.2%, 8.6%, 11%, 8.8%"

let private mostReturn (limit: string) = $"objective: max_return\nconstraints: [{{%s{limit}}}]"

let private equalWeights = "objective: equal_weight"

let private valueAtRisk = "risk: {gaussian_var: {confidence: 99%}}"

[<Tests>]
let roncalli =
    testList
        "Roncalli (2013), Introducing expected returns into risk parity portfolios"
        [
            table
                "table 1"
                [ four "5%, 6%, 8%, 6%"; equalWeights ]
                [
                    "assets.marginal_risk 8.62 13.96 23.61 26.89"
                    "assets.risk_contribution 2.16 3.49 5.90 6.72"
                    "assets.risk_share 11.80 19.10 32.30 36.80"
                    "risk 18.27"
                ]
            table
                "tables 2 and 4"
                [ four "5%, 6%, 8%, 6%"; equalWeights; valueAtRisk ]
                [
                    "assets.marginal_risk 15.06 26.47 46.92 56.56"
                    "assets.risk_share 10.38 18.26 32.36 39.00"
                    "risk 36.25"
                    "assets.return_share 20.00 24.00 32.00 24.00"
                    "assets.volatility_share 11.80 19.10 32.30 36.80"
                ]
            table
                "tables 3 and 4"
                [ four "-15%, -15%, 15%, 25%"; equalWeights; valueAtRisk ]
                [
                    "assets.marginal_risk 35.06 47.47 39.92 37.56"
                    "assets.risk_share 21.91 29.67 24.95 23.47"
                    "risk 40.00"
                    "assets.return_share -150.00 -150.00 150.00 250.00"
                ]

            // Tables 5 and 6.
            for c, weights in
                [
                    "0.5", "44.36 29.14 6.07 20.42"
                    "1", "41.09 27.76 14.96 16.19"
                    "2", "40.03 27.84 16.37 15.76"
                    "3", "39.75 27.88 16.71 15.66"
                    ".inf", "39.26 27.95 17.28 15.51"
                    "0", "34.78 28.99 21.74 14.49"
                    "0.1", "32.67 29.63 23.61 14.09"
                    "0.2", "27.48 31.42 28.12 12.98"
                ] do
                table $"tables 5 and 6, c = %s{c}" [ four "5%, 6%, 8%, 12%"; scale c ] [ $"assets.weight %s{weights}" ]

            // The paper prints −0.56 for c = 0.5.
            for c, risk in [ "0.4", "-0.99"; "0.5", "0.56"; "1", "7.19"; "2", "19.76"; "3", "32.32" ] do
                table
                    $"table 5, the least risk at c = %s{c}"
                    [ four "5%, 6%, 8%, 12%"; scale c; "objective: min_risk" ]
                    [ $"risk %s{risk}" ]

            test "table 5, no portfolio at c = 0.4" {
                let result = (TableSamples.load (four "5%, 6%, 8%, 12%" + "\n" + scale "0.4")).Solve()
                Expect.equal result.Status RiskModelDsl.Status.NoSolution result.Message
                expectMentions [ "0.46" ] result.Message
            }

            let example5 = market "15%, 20%, 30%" "0.7" "5%, 8%, 12%"

            table
                "table 7, RB #2"
                [ example5; scale "2"; budgets "20%, 40%, 40%" ]
                [ "assets.weight 29.46 42.33 28.22"; "expected_return 8.24"; "volatility 19.18" ]

            table
                "table 7, MVO"
                [ example5; "objective: max_sharpe" ]
                [ "assets.weight 3.10 58.14 38.76"; "assets.implied_return 5.00 8.00 12.00"; "volatility 21.80" ]

            for column, changed, c, meanVariance, budgeted in
                [
                    1, example5, "2", "46.09 42.02 11.89", "40.84 31.93 27.23"
                    2, example5.Replace("0.7", "0.8"), "2", "48.82 46.24 4.94", "40.68 31.80 27.52"
                    3, example5.Replace("0.7", "0.6"), "2", "40.57 41.21 18.22", "41.01 32.06 26.93"
                    4, example5.Replace("20%", "18%"), "2", "23.33 66.74 9.93", "39.05 34.91 26.05"
                    5, example5.Replace("[5%", "[8%"), "2", "77.89 0.00 22.11", "43.99 30.21 25.80"
                    6, example5, "1", "46.09 42.02 11.89", "39.39 32.92 27.69"
                    7, example5.Replace("[5%", "[8%"), "1", "77.89 0.00 22.11", "48.20 28.09 23.71"
                ] do
                table
                    $"table 8, MVO %d{column}"
                    [ changed; mostReturn "volatility: {max: 17%}" ]
                    [ $"assets.weight %s{meanVariance}" ]

                table
                    $"table 8, RB %d{column}"
                    [ changed; scale c; budgets "30%, 30%, 40%" ]
                    [ $"assets.weight %s{budgeted}" ]

            for set, means, tilted, inRisk, inBudgets, byTracking in
                [
                    2, "0, 0.1, 0.2", "1, 1.1, 1.2", "37.03 33.11 29.86", "42.80 31.89 25.31", "32.85 28.50 38.64"
                    3, "0.2, 0.1, 0", "1.2, 1.1, 1", "64.58 24.43 10.98", "47.57 31.47 20.96", "57.64 34.80 7.57"
                    4, "0, -0.2, -0.2", "1, 0.8, 0.8", "53.30 26.01 20.69", "49.25 29.50 21.26", "60.68 23.22 16.10"
                    5, "0, 0.3, -0.3", "1, 1.3, 0.7", "29.65 63.11 7.24", "45.01 38.66 16.32", "44.59 48.64 6.78"
                ] do
                table $"table 9, set %d{set}" [ three means; scale "2" ] [ $"assets.weight %s{inRisk}" ]
                table $"table 10, set %d{set}" [ three means; budgets tilted ] [ $"assets.weight %s{inBudgets}" ]

                table
                    $"table 11, set %d{set}"
                    [ three means; mostReturn "tracking_error: {from: [0.452465, 0.316505, 0.23103], max: 3%}" ]
                    [ $"assets.weight %s{byTracking}" ]

            let strategic = budgets "20%, 10%, 15%, 20%, 10%, 15%, 10%"

            table
                "table 14, c = ∞"
                [ seven; strategic ]
                [ "assets.weight 36.8 21.8 14.7 10.2 5.5 7.0 3.9"; "expected_return 5.69"; "volatility 5.03" ]

            table
                "table 14, c = 3"
                [ seven; strategic; scale "3" ]
                [ "assets.weight 38.5 23.4 13.1 9.5 5.2 6.9 3.4"; "volatility 4.85" ]

            table
                "table 14, c = 2"
                [ seven; strategic; scale "2" ]
                [ "assets.volatility_share 26.0 14.1 12.8 17.1 8.6 14.4 6.9"; "volatility 4.74" ]

            table
                "table 14, MVO at 4.75%"
                [ seven; mostReturn "volatility: {max: 4.75%}" ]
                [ "assets.weight 60.5 14.0 0.0 5.2 5.2 14.2 1.0" ]

            table
                "table 14, MVO at 5%"
                [ seven; mostReturn "volatility: {max: 5%}" ]
                [ "assets.weight 64.3 7.6 0.0 5.5 5.5 16.0 1.1" ]

            for periods, weights in
                [
                    1.0, "74.33 25.67"
                    4.0, "70.09 29.91"
                    12.0, "68.56 31.44"
                    52.0, "67.55 32.45"
                    260.0, "67.06 32.94"
                ] do
                table
                    $"table 15, h = 1/%.0f{periods}"
                    [
                        market "10%, 20%" "0.5" "10%, 5%"
                        scale $"2.33, horizon: %s{TableSamples.plain (1.0 / periods)}"
                    ]
                    [ $"assets.weight %s{weights}" ]
        ]

let private factorModel (loadings: string) (covariance: string) (specific: string) =
    $"market: {{factors: {{loadings: %s{loadings}, covariance: %s{covariance}, specific_variances: %s{specific}}}}}"

let private synthetic =
    factorModel
        "[[.25, .25, .25, .25, 0, 0], [0, 0, .25, .25, .25, .25], [0, 0, .5, .5, 0, 0]]"
        "[[.04], [0, .09], [0, 0, .0625], [0, 0, 0, .0225], [0, 0, 0, 0, .01], [0, 0, 0, 0, 0, .09]]"
        "0"

let private duplicated =
    factorModel
        "[[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [0, 0, 0, 1]]"
        "[[.04], [0, .04], [0, 0, .04], [0, 0, 0, .04]]"
        "0"

let private threeFactors =
    factorModel
        "[[.9, 0, .5], [1.1, .5, 0], [1.2, .3, .2], [.8, .1, .7]]"
        "[[.04], [0, .01], [0, 0, .01]]"
        "[.01, .0225, .01, .0225]"

let private famaFrench =
    factorModel
        "[[-.09, -.32, -.03], [-.22, .24, -.14], [.18, -.24, .22], [.16, .29, -.07], [.67, -.07, .18], [.62, .31, -.1]]"
        "[[.007726], [.000125, .003318], [.003409, -.000935, .005802]]"
        "[.000468, .00041, .001203, .000993, .00057, .000521]"

let private closest (shares: string) =
    $"""objective: {{risk_budget: {{over: factors, fit: closest, budgets: [%s{shares.Replace(" ", "%, ")}%%]}}}}"""

let private spread (index: string) = $"objective: {{min_concentration: {{index: %s{index}, over: factors}}}}"

let private floor = "constraints: [{box: {min: 10%}}]"

[<Tests>]
let roncalliAndWeisang =
    testList
        "Roncalli and Weisang (2012), Risk parity portfolios with risk factors"
        [
            table
                "tables 1 and 5"
                [ synthetic; "objective: {weights: [36%, 38%, 26%]}" ]
                [
                    "assets.marginal_risk 9.44 8.90 13.13"
                    "assets.risk_share 33.33 33.17 33.50"
                    "volatility 10.19"
                    "factors.exposure 9.00 9.00 31.50 31.50 9.50 9.50"
                    "factors.risk_share 5.07 5.07 40.59 40.59 4.34 4.34"
                ]
            table
                "table 2"
                [ synthetic; "objective: {weights: [48%, 50%, 2%]}" ]
                [ "assets.risk_share 49.91 47.67 2.42"; "volatility 9.47" ]

            // The paper prints −0.07 for the residual.
            table
                "table 3"
                [ threeFactors; equalWeights ]
                [
                    "assets.risk_share 21.97 27.71 28.32 22.00"
                    "volatility 21.40"
                    "factors.exposure 100.00 22.50 35.00"
                    "factors.marginal_risk 17.22 9.07 6.06"
                    "factors.risk_share 80.49 9.53 9.91"
                    "residual_risk_share 0.07"
                ]
            table
                "table 4"
                [ duplicated ]
                [
                    "factors.exposure 22.65 22.65 22.65 32.04"
                    "factors.marginal_risk 8.94 8.94 8.94 12.65"
                    "factors.risk_share 20.00 20.00 20.00 40.00"
                    "volatility 10.13"
                ]

            // Many portfolios have the shares of tables 6, 7, 9 and 11, so the weights are not compared.
            table
                "table 6"
                [ threeFactors; closest "49 25 25" ]
                [ "factors.risk_share 49.00 25.00 25.00"; "residual_risk_share 1.00" ]
            table
                "table 7"
                [ threeFactors; closest "19 40 40"; "long_only: false" ]
                [ "factors.risk_share 19.00 40.00 40.00" ]
            table
                "table 9"
                [ threeFactors; spread "herfindahl" ]
                [ "concentration.factors.herfindahl 0.00"; "concentration.factors.entropy 300.00" ]

            // The paper minimises the errors of the contributions, and 'closest' those of the shares.
            table
                "table 8, by the closest shares"
                [ threeFactors; closest "19 40 40" ]
                [ "assets.weight 0.00 32.83 0.00 67.17 ± 0.2" ]

            // The paper's Herfindahl and entropy portfolios fall slightly short of the optima, 4.354 and 286.56.
            table
                "table 10, Herfindahl"
                [ threeFactors; spread "herfindahl"; floor ]
                [ "concentration.factors.herfindahl 4.354" ]
            table
                "table 10, Gini"
                [ threeFactors; spread "gini"; floor ]
                [ "assets.weight 10.00 18.24 10.00 61.76 ± 0.02"; "concentration.factors.gini 14.76" ]
            table
                "table 10, entropy"
                [ threeFactors; spread "entropy"; floor ]
                [ "concentration.factors.entropy 286.56" ]
            table
                "table 10, the indexes of a printed portfolio"
                [ threeFactors; "objective: {weights: [10%, 22.08%, 10%, 57.92%]}" ]
                [
                    "concentration.factors.herfindahl 4.36"
                    "concentration.factors.gini 15.70"
                    "concentration.factors.entropy 286.36"
                ]

            for shares, longOnly in
                [
                    "25.00 25.00 25.00", [ false; true ]
                    "10.00 60.00 10.00", [ false; true ]
                    "10.00 10.00 60.00", [ false ]
                ] do
                for side in longOnly do
                    table
                        $"table 11, %s{shares}, long only: %b{side}"
                        [ famaFrench; closest shares; $"long_only: %b{side}" ]
                        [ $"factors.risk_share %s{shares}" ]

            table
                "section 4.3, duplication"
                [ duplicated; "objective: {risk_budget: {over: factors}}" ]
                [ "factors.exposure 25.00 25.00 25.00 25.00" ]
        ]
