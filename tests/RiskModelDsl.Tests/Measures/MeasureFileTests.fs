module RiskModelDsl.Tests.Measures.MeasureFileTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.StudyRuns
open RiskModelDsl.Tests.TableSamples

let private returns = seededReturns 7 40 3
let private table = "returns.csv", csvOf (namesOf 3) returns
let private x = [| 0.5; 0.3; 0.2 |]

let private fileWith files (market: string) (rest: string) =
    loadWith (table :: files) $"market: {{returns: returns.csv, %s{market}}}\n%s{rest}"

let private file = fileWith []
let private riskOf (model: Model) = model.Weights(vector x).Solve().Portfolio.Risk
let private counts = Array.init 40 (fun t -> t % 3)
let private listed (numbers: int seq) = "probabilities: [" + String.concat ", " (Seq.map string numbers) + "]"

[<Tests>]
let measures =
    testList
        "measures in a model file"
        [
            for words, _, definition in MeasureFormulas.all do
                test $"%s{words} is its formula" {
                    let expected = MeasureFormulas.valueOf definition (Array.create 40 0.025) returns x
                    expectNear 1e-12 expected (riskOf (file "" $"risk:\n  %s{words}")) "risk"
                }

            for words in [ "evar: {confidence: 0.8}"; "gini:"; "lower_moment: {order: 3, threshold: 1%}"; "ulcer:" ] do
                test $"%s{words} keeps the invariances of order and units in a check" {
                    let report = (file "probabilities: equal" $"risk:\n  %s{words}").Check()

                    for invariance in [ Invariance.Permutation; Invariance.Units ] do
                        Expect.equal report[invariance].Verdict InvarianceVerdict.Holds report[invariance].Message
                }

            for words in [ "edar: {confidence: 0.7}"; "evar: {confidence: 0.8}"; "gini:" ] do
                test $"a soft cap on %s{words} gives way to the least risk" {
                    let least = solved (file "" $"objective: min_risk\nrisk:\n  %s{words}")
                    let rule = "constraints: [{rule: risk <= 0, soft: {priority: 1}}]"
                    let result = solved (file "" $"objective: max_return\n%s{rule}\nrisk:\n  %s{words}")
                    expectNear 1e-9 least.Portfolio.Risk result.Portfolio.Risk "risk"
                }

            for rest, words in
                [
                    "evar: {confidence: 1}", [ "confidence"; "evar" ]
                    "edar: {confidence: 99%}", [ "100 rows"; "40" ]
                    "spectral: {power: 1.5}", [ "power"; "convex" ]
                    "spectral: {power: 0.5, weights: [1]}", [ "power"; "weights"; "Keep one" ]
                    "spectral: {weights: [0.3, 0.7]}", [ "must not rise"; "number 2" ]
                    "spectral: {weights: [1, -1]}", [ "40 rows" ]
                    "spectral: {weights: []}", [ "not 0" ]
                    "lower_moment: {order: 0.5}", [ "order"; "convex" ]
                    "central_moment: {order: .inf}", [ "order"; "finite" ]
                ] do
                test $"%s{rest} is refused" { expectRefusal ("line" :: words) (fun () -> file "" $"risk:\n  %s{rest}") }
        ]

[<Tests>]
let probabilities =
    testList
        "probabilities"
        [
            for words in [ "cvar"; "evar"; "worst_loss"; "range"; "spectral"; "central_moment"; "lower_moment" ] do
                test $"count as repeated rows do, under %s{words}" {
                    let repeated = Array.concat (Array.map2 Array.create counts returns)

                    let expected =
                        loadWith
                            [ "returns.csv", csvOf (namesOf 3) repeated ]
                            $"market: {{returns: returns.csv}}\nrisk: %s{words}"

                    let actual = file (listed counts) $"risk: %s{words}"
                    expectNear 1e-13 (riskOf expected) (riskOf actual) "risk"
                    expectAllNear 1e-13 expected.Market.ExpectedReturns actual.Market.ExpectedReturns "means"
                    expectAllNear 1e-6 (weightsOf expected) (weightsOf actual) "risk parity"
                }

            test "with a half-life give the covariance of ewma" {
                let ewma = file "estimator: {ewma: {half_life: 9}}" ""
                expectNear 1e-14 (riskOf ewma) (riskOf (file "probabilities: {half_life: 9}" "")) "volatility"
            }

            test "that are equal leave Ledoit and Wolf's estimate as it is" {
                let weighted = file ("estimator: ledoit_wolf, " + listed (Array.create 40 2)) ""
                expectNear 1e-14 (riskOf (file "estimator: ledoit_wolf" "")) (riskOf weighted) "volatility"
            }

            test "are matched by date, whatever rows are kept" {
                let dated = "p.csv", lines [ for t in 39..-1..0 -> $"%s{weekOf t},%d{counts[t]}" ]
                let from = $"from: %s{weekOf 10}, "
                let expected = file (from + listed counts[10..]) "risk: cvar"

                expectNear
                    1e-15
                    (riskOf expected)
                    (riskOf (fileWith [ dated ] (from + "probabilities: p.csv") "risk: cvar"))
                    "risk"
            }

            test "leave given expected returns and the risk-free rate as they are" {
                let given = (marketOfReturns returns).WithExpectedReturns(vector x).WithRiskFreeRate 0.02
                let market = given.WithDecayingProbabilities 5.
                expectAllNear 1e-15 x market.ExpectedReturns "expected returns"
                Expect.equal market.RiskFreeRate 0.02 "rate"
            }

            for market, risk, words in
                [
                    "probabilities: [1, 2]", "cvar", [ "2 numbers"; "40 rows" ]
                    listed [ -1 .. 38 ], "cvar", [ "number 1 is -1" ]
                    listed (Array.create 40 0), "cvar", [ "at least 2" ]
                    "probabilities: 5%", "cvar", [ "a list" ]
                    "probabilities: {half_life: 0}", "cvar", [ "half_life"; "positive" ]
                    "probabilities: {2020-01-01: 1}", "cvar", [ "no number"; "2020-01-08" ]
                    "probabilities: {half_life: 9}", "ulcer", [ "ulcer"; "probabilities" ]
                    "probabilities: {half_life: 9}", "cdar", [ "cdar"; "probabilities" ]
                    "probabilities: {half_life: 9}, estimator: {ewma: {half_life: 9}}", "cvar", [ "ewma" ]
                ] do
                test $"%s{market} is refused under %s{risk}" {
                    expectRefusal ("line" :: words) (fun () -> file market $"risk: %s{risk}")
                }

            test "need a table" { expectMisuse [ "table" ] (fun () -> fourAssets.WithDecayingProbabilities 5.) }
        ]
