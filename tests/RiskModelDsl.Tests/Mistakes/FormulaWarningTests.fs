/// Slips in formulas get the warnings that they get in items, and sound formulas get none.
module RiskModelDsl.Tests.Mistakes.FormulaWarningTests

open Expecto
open RiskModelDsl.Tests
open RiskModelDsl.Tests.TableSamples

let private head =
    """market: {volatilities: {A: 10%, B: 20%, C: 15%, Cash: 0}, expected_returns: [4%, 8%, 6%, 1%]}
attributes: {sector: [x, x, y, z], code: [10, 10, 45, 0], years: [3, 9, 5, 0]}
benchmark: [0.49, 0.01, 0.3, 0.2]
"""

let private warningsOf (text: string) =
    let objective =
        if text.Contains "objective" then
            ""
        else
            "\nobjective: {mean_variance: {risk_aversion: 4}}"

    let result = (load (head + text + objective)).Solve()
    Expect.isTrue result.HasPortfolio result.Message
    result.Warnings

let private slips =
    [
        "constraints: ['by(sector, w) <= 60']", [ "line 4"; "60%" ]
        "constraints: ['-2 <= by(code, active) <= 2']", [ "200%" ]
        "constraints: [active >= -3]", [ "-3%" ]
        "constraints: ['sum_largest(by(sector, w), 2) <= 40']", [ "40%" ]
        "constraints: ['w[x] <= 25']", [ "25%" ]
        "parameters: {cap: 12}\ndefine: {te: volatility(active)}\nconstraints: [te <= cap]", [ "line 6"; "12%" ]
        "constraints: [total_return <= 7]", [ "7%" ]
        "constraints: [-10% <= w <= 60%]", [ "long_only" ]
        "constraints: [sum(abs(trade)) <= 1.5]", [ "'trade'"; "holdings" ]
        "holdings: {weights: [40, 30, 20, 10]}", [ "line 4"; "'holdings'"; "percentages" ]
        "markets: {crisis: {volatilities: [30, 40, 35, 5]}}", [ "line 4"; "'crisis'"; "35%" ]
    ]

let private sound =
    [
        "constraints: [w >= benchmark - 2%]"
        "constraints: ['weight(B) >= sum(benchmark[B]) - 5%', -5% <= active <= 5%]"
        "constraints: ['dot(years, w) <= 7', 'average(years) <= 7', 'max(years * w) <= 5', volatility(100 * w) <= 12]"
        "holdings: {weights: equal}\nconstraints: [sum(abs(trade)) <= 2, w >= current - 30%]"
        "objective: {minimize: tracking_error}"
        "objective: {maximize: '1% * dot(years, w) - 9 * variance'}"
    ]

[<Tests>]
let tests =
    testList
        "warnings on formulas"
        [
            for text, words in slips do
                test text {
                    let warnings = warningsOf text
                    Expect.hasLength warnings 1 (String.concat "\n" warnings)
                    expectWarning words warnings
                }

            for text in sound do
                test text { Expect.equal (List.ofSeq (warningsOf text)) [] "warnings" }
        ]
