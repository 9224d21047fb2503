/// A model file, C# text, C# operators and F# state the same formulas.
module RiskModelDsl.Tests.FSharpFormulaTests

open System
open Expecto
open Microsoft.CodeAnalysis.CSharp.Scripting
open Microsoft.CodeAnalysis.Scripting
open RiskModelDsl
open RiskModelDsl.FSharp
open RiskModelDsl.FSharp.Formulas
open RiskModelDsl.Tests.StudyRuns

let private table = "asset,sector,ESG score\nA,Tech,70\nB,Tech,35\nC,Energy,30\nD,Health,60\n"

let private head =
    """
assets: [A, B, C, D]
market:
  factors: {names: [F, G], loadings: [[1, 0.2], [1.2, -0.3], [0.8, 0.6], [0.6, 0]], covariance: [[0.02], [0, 0.01]], specific_variances: 0.02}
  expected_returns: [7%, 9%, 6%, 4%]
  risk_free_rate: 1%
attributes: assets.csv
benchmark: [0.3, 0.2, 0.2, 0.3]
holdings: {weights: [0.1, 0.4, 0.25, 0.25]}
parameters: {aversion: 3}
variables: {t: {min: 0}, u: {min: 0, max: 1, each: asset}}
markets: {crisis: {volatilities: [30%, 40%, 35%, 20%], correlations: 0.7}}
define: {bets: "by(sector, active)"}
"""

let private fromFile (rest: string) =
    withFiles [ "assets.csv", table; "m.yaml", head + rest ] (fun path -> Model.load (path "m.yaml"))

let private t = Variable.Number("t", min = 0.0)
let private u = Variable.PerAsset("u", min = vector 0.0, max = vector 1.0)
let private esg = attribute "esg_score"

let private basis =
    lazy
        let assets = [ "A"; "B"; "C"; "D" ]
        let loadings = [ [ 1.0; 0.2 ]; [ 1.2; -0.3 ]; [ 0.8; 0.6 ]; [ 0.6; 0.0 ] ]

        let market =
            Market.ofFactors (assets, [ "F"; "G" ]) (loadings, [ [ 0.02 ]; [ 0.0; 0.01 ] ], 0.02)
            |> Market.withExpectedReturns [ 0.07; 0.09; 0.06; 0.04 ]
            |> Market.withRiskFreeRate 0.01

        withFiles [ "assets.csv", table ] (fun path ->
            portfolio market {
                withAttributes (path "assets.csv")
                withBenchmark [ 0.3; 0.2; 0.2; 0.3 ]
                withHoldings [| 0.1; 0.4; 0.25; 0.25 |]
                withParameter "aversion" 3.0
                withVariable t
                withVariable u
                withMarket "crisis" (Market.ofVolatilities (List.zip assets [ 0.3; 0.4; 0.35; 0.2 ]) 0.7)
                define "bets" (by "sector" active)
            })

/// Each word in text, in C# and in F#.
let private words: (string * string * Quantity) list =
    [
        "2 * variance - 1 + total_return / 4", "2 * Variance - 1 + TotalReturn / 4", 2 * variance - 1 + totalReturn / 4
        "1 - excess_return", "1 - ExcessReturn", 1.0 - excessReturn
        "w * expected_returns / volatilities",
        "Weights * ExpectedReturns / Volatilities",
        w * expectedReturns / volatilities
        "benchmark + current", "Benchmark + Current", benchmark + figures current
        "exposure - active_exposure", "Exposure - ActiveExposure", exposure - activeExposure
        "abs(trade)^1.5 + w^2", "Pow(Abs(Trade), 1.5) + Pow(Weights, 2)", abs trade ** 1.5 + w ** 2
        "sqrt(w) + log(w) - exp(w)", "Sqrt(Weights) + Log(Weights) - Exp(Weights)", sqrt w + log w - exp w
        "pos(active) + 2 * neg(trade)", "Pos(Active) + 2 * Neg(Trade)", pos active + 2 * neg trade
        "entropy(w) + mean(trade^2)", "Entropy(Weights) + Mean(Pow(Trade, 2))", entropy w + mean (trade ** 2.0)
        "max(w) - 2 * min(w)", "Max(Weights) - 2 * Min(Weights)", largest w - 2 * smallest w
        "max(w, 0.2) - min(w, benchmark)",
        "Max(Weights, 0.2) - Min(Weights, Benchmark)",
        larger w 0.2 - smaller w benchmark
        "sum_largest(w, 2) - sum_smallest(w, 3)",
        "SumLargest(Weights, 2) - SumSmallest(Weights, 3)",
        sumLargest 2 w - sumSmallest 3 w
        "norm(active, 3) + huber(w[A], 10%)",
        "NormOf(Active, 3) + Huber(Weights[\"A\"], 0.1)",
        norm 3 active + huber 0.1 w["A"]
        "w[Tech, D]", "Weights[\"Tech\", \"D\"]", only [| "Tech"; "D" |] w
        "w[sector = Tech]", "Weights[AssetAttribute(\"sector\").Is(\"Tech\")]", w[labelled "sector" "Tech"]
        "sum(w[esg_score < 40])", "Sum(Weights[AssetAttribute(\"ESG score\") < 40])", sum w[esg .< 40]
        "dot([1, 2, 3, 4], w)", "Dot([1, 2, 3, 4], Weights)", dot [ 1.0; 2.0; 3.0; 4.0 ] w
        "weight(A) + weight(C)", "Weight(\"A\", \"C\")", [ "A"; "C" ] |> List.sumBy weight
        "weight(A, Energy)", "Weight(\"A\", \"Energy\")", weightOf [| "A"; "Energy" |]
        "average(esg_score, Tech)", "Average(AssetAttribute(\"esg_score\"), \"Tech\")", averageOver [ "Tech" ] esg
        "variance(active) + risk(trade)", "VarianceOf(Active) + RiskOf(Trade)", varianceOf active + riskOf trade
        "volatility(w, crisis)", "VolatilityOf(Weights, \"crisis\")", volatilityOn "crisis" w
        "tracking_error + active_risk_share(A)",
        "TrackingError() + ActiveRiskShare(\"A\")",
        benchmarkTrackingError + activeRiskShare "A"
        "turnover(costs: 2)", "Turnover(ModelVector.Current, costs: 2)", turnoverOf {| Costs = 2.0; From = current |}
        "aversion * bets", "Parameter(\"aversion\") * Parameter(\"bets\")", parameter "aversion" * parameter "bets"
    ]

let private objective = "expected_return - aversion * variance - 10bp * sum(u) - 1% * t"
let private rules = [ "abs(trade) <= u"; "w <= t"; "-5% <= bets <= 5%"; "weight(A) = 2 * weight(C)" ]

let private script =
    let listed = words |> List.map (fun (_, code, _) -> code) |> String.concat ", "

    $"""
    Quantity t = Variable("t", min: 0), u = VariablePerAsset("u", min: 0, max: 1);
    Model Mandate(Model basis) => basis
        .Maximize(ExpectedReturn - Parameter("aversion") * Variance - 0.001 * Sum(u) - 0.01 * t)
        .SubjectTo(Abs(Trade) <= u, Weights <= t, By("sector", Active).Between(-0.05, 0.05), Weight("A").EqualTo(2 * Weight("C")))
        .SubjectTo((0.3 <= Weight("D")).Soft(penalty: 0.001), (Dot(AssetAttribute("esg_score"), Weights) >= 52).Soft(priority: 1));
    return (new Quantity[] {{ %s{listed} }}, new System.Func<Model, Model>(Mandate));"""

let private inCSharp =
    lazy
        let options =
            ScriptOptions.Default
                .AddReferences(typeof<Model>.Assembly, typeof<ModelException>.Assembly)
                .AddImports("RiskModelDsl", "RiskModelDsl.Quantities")

        CSharpScript.EvaluateAsync<struct (Quantity[] * Func<Model, Model>)>(script, options).Result

let private valueOf (model: Model) =
    match (model |> givenWeights [ 0.15; 0.35; 0.1; 0.4 ] |> Model.solve |> Outcome.values)["x"] with
    | OneNumber number -> [ "", number ]
    | ByLabel elements -> Map.toList elements

[<Tests>]
let tests =
    testList
        "formulas on every surface"
        [
            test "each word has one value" {
                let struct (quantities, _) = inCSharp.Value

                for (text, _, inFSharp), withOperators in List.zip words (List.ofArray quantities) do
                    let expected = (fromFile "").Define("x", text) |> valueOf

                    for quantity in [ withOperators; inFSharp; formula text ] do
                        let actual = basis.Value |> define "x" quantity |> valueOf
                        Expect.equal (List.map fst actual) (List.map fst expected) text
                        expectAllNear 1e-12 (List.map snd expected) (List.map snd actual) text
            }

            test "a mandate has one answer" {
                let struct (_, withOperators) = inCSharp.Value

                let file =
                    [
                        $"objective:\n  maximize: %s{objective}\nconstraints:"
                        for text in rules do
                            $"  - %s{text}"
                        "  - {rule: 30% <= weight(D), soft: {penalty: 10bp}}"
                        "  - {rule: \"dot(esg_score, w) >= 52\", soft: {priority: 1}}"
                    ]

                let soft =
                    [ rule "30% <= weight(D)" |> withPenalty 0.001; rule "dot(esg_score, w) >= 52" |> withPriority 1 ]

                let inFSharp =
                    extend basis.Value {
                        maximize (expectedReturn - 3 * variance - 0.001 * sum u - 0.01 * t)
                        abs trade .<= u
                        "w <= t"
                        by "sector" active |> between -0.05 0.05
                        weight "A" .= 2 * weight "C"
                        0.3 .<= weight "D" |> withPenalty 0.001
                        dot esg w .>= 52 |> withPriority 1
                    }

                let inText =
                    basis.Value.Maximize(objective).SubjectTo(rules.Head, Array.ofList rules.Tail) |> subjectTo soft

                let expected = fromFile (String.concat "\n" file) |> Model.solve

                for model in [ inText; withOperators.Invoke basis.Value; inFSharp ] do
                    let result = Model.solve model
                    expectAllNear 1e-7 (expected.Portfolio.ToArray()) (result.Portfolio.ToArray()) "weights"
                    expectNear 1e-9 expected.Objective.Value result.Objective.Value "objective"

                    expectNear
                        1e-7
                        (Seq.max result.Portfolio.Weights.Values)
                        ((Outcome.variables result)["t"]).Number
                        "t"

                    expectAllNear
                        1e-7
                        (Outcome.violations expected |> List.map snd)
                        (Outcome.violations result |> List.map snd)
                        "missed"
            }

            test "an outcome has labels, elements and active weights" {
                let labelled =
                    basis.Value |> withLabels "size" (Map [ "A", "big"; "B", "small"; "C", "big"; "D", "big" ])

                let cap = by "size" w .<= 0.6 |> named "cap"
                let result = labelled |> minRisk |> subjectTo [ cap ] |> Model.solve

                Expect.equal
                    [ for each in (Outcome.elements result)["cap"] -> each.Name, each.Binding ]
                    [ "big", true; "small", false ]
                    "cap"

                expectNear 1e-8 0.2 ((Portfolio.activeWeights result.Portfolio)["B"]) "0.4 less 0.2"

                let clash = labelled |> minRisk |> subjectTo [ cap; w["A"] .>= 0.7 ] |> Model.solve
                Expect.contains ((Outcome.clashingElements clash)["cap"]) "big" "the element at fault"
            }

            test "an operand of unknown type is a float beside * and /, and else a quantity" {
                let typeOf (_: 'T -> 'U) = typeof<'T>
                Expect.equal (typeOf (fun x -> (x * variance).AtMost 1.0)) typeof<float> "a factor"
                Expect.equal (typeOf (fun x -> (variance / x).AtMost 1.0)) typeof<float> "a divisor"
                Expect.equal (typeOf (fun x -> (variance + x).AtMost 1.0)) typeof<Quantity> "a term"
                Expect.equal (typeOf (fun x -> x .<= variance)) typeof<Quantity> "a subject"
            }
        ]
