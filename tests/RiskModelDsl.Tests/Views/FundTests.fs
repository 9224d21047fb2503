module RiskModelDsl.Tests.Views.FundTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.FSharp
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.StudyRuns

/// The example of section 2.2 of Roncalli and Weisang (2012), "Risk parity portfolios with risk factors".
let private paper =
    """
market: {volatilities: {P1: 20%, P2: 30%, P3: 25%, P4: 15%, P5: 10%, P6: 30%}}
funds:
  F1: {P1: 25%, P2: 25%, P3: 25%, P4: 25%}
  F2: {P3: 25%, P4: 25%, P5: 25%, P6: 25%}
  F3: {P3: 50%, P4: 50%}
"""

let private solve (lines: string) = ModelFile.Parse(paper + lines).Solve()

let private shares (result: Result) = [ for row in result.Portfolio.LookThrough -> row.RiskShare.Value ]

/// The least of a function of the holdings' risk shares, over a grid of the funds' weights.
let private leastOnGrid (cost: float[] -> float) =
    let primary = uniform [ 0.2; 0.3; 0.25; 0.15; 0.1; 0.3 ] 0.

    let at (a: float) b =
        let both = (a + b) / 4. + (1. - a - b) / 2.
        cost (volatilityShares primary [| a / 4.; a / 4.; both; both; b / 4.; b / 4. |])

    List.min
        [
            for a in 0..100 do
                for b in 0 .. 100 - a -> at (float a / 100.) (float b / 100.)
        ]

let private holdings = [ [ 0.5; 0.5; 0.; 0. ]; [ 0.; 0.2; 0.8; 0. ]; [ 0.1; 0.; 0.; 0.9 ] ]

/// Weights; volatility; the funds' marginal risks, contributions and shares; and the same after each holding's weight.
let private tables =
    [
        1,
        "[36%, 38%, 26%]",
        10.19,
        [ 9.44; 8.90; 13.13; 3.40; 3.38; 3.41; 33.33; 33.17; 33.50 ],
        [
            [ 9.; 3.53; 0.32; 3.12 ]
            [ 9.; 7.95; 0.72; 7.02 ]
            [ 31.5; 19.31; 6.08; 59.69 ]
            [ 31.5; 6.95; 2.19; 21.49 ]
            [ 9.5; 0.93; 0.09; 0.87 ]
        ]

        2,
        "[48%, 50%, 2%]",
        9.47,
        [ 9.84; 9.03; 11.45; 4.73; 4.51; 0.23; 49.91; 47.67; 2.42 ],
        [
            [ 12.; 5.07; 0.61; 6.43 ]
            [ 12.; 11.41; 1.37; 14.46 ]
            [ 25.5; 16.84; 4.29; 45.35 ]
            [ 25.5; 6.06; 1.55; 16.33 ]
            [ 12.5; 1.32; 0.17; 1.74 ]
        ]
    ]

[<Tests>]
let tests =
    testList
        "funds"
        [
            for number, weights, volatility, ofFunds, ofHoldings in tables do
                test $"give table %d{number} of Roncalli and Weisang" {
                    let result = solve $"objective: {{weights: %s{weights}}}"
                    let funds = result.Portfolio.Assets

                    let printed what expected (found: float list) =
                        expectAllNear 0.005 expected [ for x in found -> 100. * x ] what

                    printed "volatility" [ volatility ] [ result.Portfolio.Volatility ]

                    [
                        for fund in funds -> fund.MarginalRisk
                        for fund in funds -> fund.RiskContribution
                        for fund in funds -> fund.RiskShare.Value
                    ]
                    |> printed "funds" ofFunds

                    for expected, row in Seq.zip ofHoldings result.Portfolio.LookThrough do
                        printed
                            row.Name
                            expected
                            [ row.Weight; row.MarginalRisk.Value; row.RiskContribution.Value; row.RiskShare.Value ]

                    expectNear 1e-14 1. (List.sum (shares result)) "the sixth has the rest"
                }

            for name, measure in
                [
                    "cvar, at a kink", RiskMeasure.Cvar 0.9
                    "gaussian_var", RiskMeasure.GaussianVar 0.99
                    "evar", RiskMeasure.Evar 0.8
                ] do
                test $"have marginal risks that are those of their holdings under %s{name}" {
                    let market = marketOfReturns (seededReturns 1 60 4) |> Market.withFundMatrix (matrix holdings)
                    let portfolio = (solved (Model.For(market).WithRisk measure)).Portfolio
                    let inner = [| for row in portfolio.LookThrough -> row.MarginalRisk.Value |]
                    let mapped = holdings |> List.map (fun fund -> dot (Array.ofList fund) inner)
                    expectAllNear 1e-12 (portfolio.Assets |> Seq.map _.MarginalRisk) mapped "chain rule"
                }

            test "meet budgets that they can reach" {
                let target = solve "objective: {weights: [0.2, 0.5, 0.3]}"
                let budgets = shares target |> List.map (fun share -> $"%.15f{share}") |> String.concat ", "

                let result =
                    solve $"objective: {{risk_budget: {{over: look_through, fit: closest, budgets: [%s{budgets}]}}}}"

                expectAllNear 1e-6 [ 0.2; 0.5; 0.3 ] (result.Portfolio.ToArray()) "weights"
            }

            for objective, cost in
                [
                    "risk_budget: {over: look_through, fit: closest}",
                    Array.sumBy (fun share -> (share - 1. / 6.) ** 2.)
                    "min_concentration: {over: look_through}", (fun p -> (6. * dot p p - 1.) / 5.)
                ] do
                test $"are no worse than a grid under %s{objective}" {
                    let result = solve $"objective: {{%s{objective}}}" |> expectStatus Status.LocalOptimum
                    expectNear 1e-10 (cost (Array.ofList (shares result))) result.Objective.Value "objective"
                    Expect.isLessThanOrEqual result.Objective.Value (leastOnGrid cost + 1e-10) "grid"
                }

            test "take limits on holdings, by name, by group and by attribute" {
                let names =
                    "groups: {inner: [P3, P4]}\nobjective: {maximize: 'w[F3]'}\nattributes:\n"
                    + "  kind: {P1: a, P2: a, P3: b, P4: b, P5: c, P6: c}\n"
                    + "  size: {P1: 0, P2: 0, P3: 2, P4: 2, P5: 0, P6: 0}\n"

                for rule in
                    [
                        "look_through <= 30%"
                        "look_through[P3] <= 30%"
                        "sum(look_through[inner]) <= 60%"
                        "sum(look_through[size > 1]) <= 60%"
                        "by(kind, look_through) <= 60%"
                        "dot(size, look_through) <= 1.2"
                    ] do
                    expectNear 1e-8 0.2 ((solve $"%s{names}constraints: ['%s{rule}']").Portfolio["F3"]) rule
            }

            test "take a limit on the risk share of holdings, and budgets for their groups" {
                let groups = "groups: {inner: [P3, P4], outer: [P1, P2, P5, P6]}\n"
                let limited = solve (groups + "constraints: ['risk_share(inner) <= 70%']")
                expectNear 1e-7 0.7 limited.Portfolio.Groups[0].RiskShare.Value "limit"
                let spec = "{over: look_through, fit: closest, within: min_risk, budgets: {inner: 3, outer: 1}}"
                let budgeted = solve $"%s{groups}objective: {{risk_budget: %s{spec}}}"
                expectNear 1e-6 0.75 (shares budgeted |> List.skip 2 |> List.take 2 |> List.sum) "budget"
            }

            test "pass views on to what they hold" {
                let stocks =
                    Model.For fourAssets
                    |> withViews [ View.onMix [ "A2", 0.2; "A3", 0.8 ] 0.1 0.5; View.on "A4" 0.05 0.7 ]

                let funds =
                    Model.For(fourAssets.WithFunds(matrix holdings))
                    |> withViews [ View.on "Fund 2" 0.1 0.5; View.on "A4" 0.05 0.7 ]

                let expected =
                    holdings
                    |> List.map (fun fund -> dot (Array.ofList fund) (Array.ofSeq stocks.Market.ExpectedReturns))

                expectAllNear 1e-14 expected funds.Market.ExpectedReturns "returns"
            }

            test "come from a file with the funds in rows or in columns" {
                for text in [ "fund,b,a\nX,25%,75%\nY,100%,0"; "stock,X,Y\na,0.75,0\nb,0.25,1" ] do
                    withFiles
                        [
                            "funds.csv", text
                            "m.yaml", "market: {volatilities: {a: 0.1, b: 0.2, c: 0.3}}\nfunds: funds.csv"
                        ]
                        (fun path ->
                            let market = ModelFile.Load(path "m.yaml").Market
                            Expect.equal (List.ofSeq market.Assets) [ "X"; "Y" ] "names"
                            expectAllNear 1e-15 [ sqrt 0.008125; 0.2 ] market.Volatilities "volatilities")
            }

            test "keep their invariances in check" {
                let lines =
                    "objective: {risk_budget: {over: look_through, fit: closest}}\n"
                    + "constraints: ['look_through[P2] <= 10%']"

                for finding in ModelFile.Parse(paper + lines).Check().Findings do
                    Expect.isTrue
                        (List.contains finding.Verdict [ InvarianceVerdict.Holds; InvarianceVerdict.NotApplicable ])
                        finding.Message
            }

            test "name what is amiss" {
                expectMisuse [ "fit: closest" ] (fun () -> solve "objective: {risk_budget: {over: look_through}}")
                expectMisuse [ "line 7"; "P7" ] (fun () -> solve "  F4: {P7: 1}")
                expectMisuse [ "F4"; "nothing" ] (fun () -> solve "  F4: {P1: 0}")
                expectMentions [ "'F4' (45%)"; "cash" ] (Seq.exactlyOne (solve "  F4: {P1: 45%}").Warnings)
                expectMisuse [ "no 'funds'" ] (fun () -> Model.For(fourAssets).SubjectTo(lookThrough |> atMost 0.1))
            }
        ]
