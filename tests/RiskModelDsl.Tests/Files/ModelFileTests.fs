/// The words of a model file, against the same model in code.
module RiskModelDsl.Tests.Files.ModelFileTests

open System
open System.IO
open System.Text
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.TableSamples

let private head =
    "market: {prices: prices.csv, factors: {pca: 2}}\ngroups: {safe: Bonds, risky: [Stocks, Gold]}\n"

let private held = vector [ 0.5; 0.3; 0.2 ]

let private scale = AdaptiveScale(AtLeast = 1.0, Margin = 0.5)

let private meanings: (string * (Model -> Model)) list =
    [
        "objective: {risk_budget: {budgets: {gold: 20%, Stocks: 3e-1, Bonds: .5}, alpha: 0}}", _.RiskBudget(held, 0.0)
        "objective: {risk_budget: {signs: [1, -1, 1]}}", _.RiskBudget(signs = vector [ 1.; -1.; 1. ])
        "objective: {Risk Budget: {over: groups, within: min-risk}}",
        _.RiskBudget(over = Over.Groups, within = Within.MinRisk)
        "objective: {risk_based: {gamma: 2, delta: 1, characteristic: [0.5, 0.3, 0.2]}}", _.RiskBased(2.0, 1.0, held)
        "objective: {mean_variance: {risk_aversion: 90}}", _.MeanVariance(90.0)
        "objective: max_diversification", _.MaxDiversification()
        "objective: {inverse_volatility: {budgets: [0.5, 0.3, 0.2]}}", _.InverseVolatility(held)
        "objective: max_sharpe\nlong_only: false", _.MaxSharpe().LongOnly(false)
        "risk: {gaussian_es: {confidence: 99%, horizon: 0.25}}", _.WithRisk(RiskMeasure.GaussianEs(0.99, 0.25))
        "risk: {standard_deviation: {scale: {at_least: 1, margin: 0.5}}}",
        _.WithRisk(RiskMeasure.StandardDeviation scale)
        "risk: {cvar: {confidence: 0.7, centered: true}}", _.WithRisk(RiskMeasure.Cvar(0.7, true))
        "risk: mean_absolute_deviation", _.WithRisk(RiskMeasure.MeanAbsoluteDeviation)
        "constraints: [{budget: 0.9}, {box: {max: {Bonds: 0.4}}}]",
        _.SubjectTo(Quantities.Budget.EqualTo 0.9, Quantities.EachWeight.AtMost(byName [ "Bonds", 0.4 ]))
        "objective: {risk_budget: {fit: proportional}}\nconstraints: [{group: {of: risky}, min: 0.5}]",
        _.RiskBudget(fit = Fit.Proportional).SubjectTo(weight "risky" |> atLeast 0.5)
    ]

let private quantities: (string * Quantity) list =
    [
        "budget", Quantities.Budget
        "{group: {of: [safe, Gold]}}", Quantities.Weight [ "safe"; "Gold" ]
        "{linear: {coefficients: [0.5, 0.3, 0.2]}}", Quantities.Linear held
        "{factor_exposure: {of: F2}}", Quantities.FactorExposure [ "F2" ]
        "expected_return", Quantities.ExpectedReturn
        "variance", Quantities.Variance
        "volatility", Quantities.Volatility
        "risk", Quantities.Risk
        "sum_of_squares", Quantities.SumOfSquares
        "gross_exposure", Quantities.GrossExposure
        "{turnover: {from: equal, costs: [0.5, 0.3, 0.2]}}", Quantities.Turnover(ModelVector.Equal, held)
        "{tracking_error: {from: [0.5, 0.3, 0.2]}}", Quantities.TrackingError held
        "{barrier: {budgets: [0.5, 0.3, 0.2], q: 2}}", Quantities.Barrier(held, -3.0)
        "divergence", Quantities.KullbackLeibler()
        "{divergence: {kind: reverse_kl}}", Quantities.ReverseKullbackLeibler()
        "{divergence: {kind: hellinger, from: [0.5, 0.3, 0.2]}}", Quantities.Hellinger held
        "{divergence: {kind: q, q: 3}}", Quantities.QDivergence 3.0
        "{divergence: {kind: amari, alpha: 3}}", Quantities.Amari 3.0
        "{budget_error: {over: groups, form: absolute, norm: huber, threshold: 0.001}}",
        Quantities.BudgetError(null, Over.Groups, ErrorForm.Absolute, ErrorNorm.Huber, 0.001)
        "{risk_share: {of: risky}}", Quantities.RiskShare [ "risky" ]
        "{cardinality: {of: risky}}", Quantities.Cardinality [ "risky" ]
    ]

let private onWindows =
    "# Modèle\r\nMarket:\r\n  prices: data\\prices.csv\r\n  from:\u00A02024-02-29\r\n"

[<Tests>]
let modelFiles =
    testList
        "model files"
        [
            for text, change in meanings do
                test (text.Replace('\n', ' ')) {
                    let expected = (change (load head)).Solve().Portfolio.Weights.Values
                    Expect.sequenceEqual ((load (head + text)).Solve().Portfolio.Weights.Values) expected "weights"
                }

            test "every quantity" {
                let given = load (head + "objective: {weights: [0.6, 0.1, 0.3]}\n")
                let valueIn (model: Model) = (model.Solve().Constraints |> Seq.find (fun row -> row.Name = "it")).Value

                for text, quantity in quantities do
                    let entry =
                        if text.StartsWith '{' then
                            text.Substring(1, text.Length - 2)
                        else
                            text + ": {}"

                    let model =
                        load
                            $"%s{head}objective: {{weights: [0.6, 0.1, 0.3]}}\nconstraints: [{{name: it, max: 99, %s{entry}}}]"

                    Expect.equal (valueIn model) (valueIn (given.SubjectTo((atMost 99.0 quantity).Named "it"))) text
            }

            test "the solver's settings" {
                let settings =
                    "backend: sca, tolerance: 1e-6, time_limit: 2.5, max_iterations: 7, trace: yes, nonconvex: alm, starts: 3"

                let expected =
                    SolverOptions(
                        Tolerance = 1e-6,
                        TimeLimit = TimeSpan.FromSeconds 2.5,
                        MaxIterations = 7,
                        Trace = true,
                        Nonconvex = NonconvexMethod.Alm,
                        Starts = 3
                    )

                let model = load $"%s{head}solver: {{%s{settings}}}"
                Expect.equal (model.Backend, model.Options) ("sca", expected) "settings"
            }

            test "a file saved on Windows, in any encoding" {
                let expected = (load "market: {prices: prices.csv, from: 2024-02-29}").Market.Volatilities

                for encoding in [ Encoding.UTF8; Encoding.Unicode; Encoding.Latin1 ] do
                    withBytes
                        "model.yaml"
                        (Array.append (encoding.GetPreamble()) (encoding.GetBytes onWindows))
                        (fun path ->
                            let data = Directory.CreateDirectory(Path.Combine(Path.GetDirectoryName path, "data"))
                            File.WriteAllText(Path.Combine(data.FullName, "prices.csv"), clean)
                            Expect.sequenceEqual (ModelFile.Load path).Market.Volatilities expected encoding.WebName)
            }

            test "JSON, anchors, and names that look like other things" {
                Expect.sequenceEqual (load """{"market": {"volatilities": {"a": 0.1}}}""").Market.Assets [ "a" ] "JSON"
                let model = load "assets: &all [NO, 1e3, null]\nmarket: {volatilities: 0.1}\ngroups: {every: *all}"
                Expect.sequenceEqual model.Market.Assets [ "NO"; "1e3"; "null" ] "names"
            }

            test "assets select from labelled data, and the rest may stay in other files" {
                let files =
                    [
                        "groups.csv", "Bonds,safe\nStocks,risky\nGold,risky"
                        "means.csv", "Bonds,1%\nStocks,2%\nGold,3%"
                    ]

                let text =
                    "assets: [gold, Bonds]\nmarket: {prices: prices.csv, expected_returns: means.csv}\ngroups: groups.csv\nobjective: equal_weight"

                let portfolio = (loadWith files text).Solve().Portfolio
                Expect.sequenceEqual portfolio.Weights.Keys [ "Gold"; "Bonds" ] "assets"
                expectNear 1e-15 0.02 portfolio.ExpectedReturn.Value "the mean"
            }

            test "a benchmark column is no asset" {
                let portfolio =
                    (load "market: {prices: prices.csv}\nbenchmark: Gold\nobjective: equal_weight").Solve().Portfolio

                let same =
                    (load "market: {prices: prices.csv}\nbenchmark: {Gold: 1}\nobjective: {weights: [0.5, 0.5, 0]}")
                        .Solve()
                        .Portfolio

                Expect.sequenceEqual portfolio.Weights.Keys [ "Bonds"; "Stocks" ] "assets"

                expectAllNear
                    1e-12
                    [ same.Beta.Value; same.TrackingError.Value ]
                    [ portfolio.Beta.Value; portfolio.TrackingError.Value ]
                    "figures"
            }

            test "a forgotten percent sign gets a warning" {
                expectWarning [ "line 1"; "20%" ] ((load "market: {volatilities: [5, 20]}").Solve().Warnings)
                expectWarning [ "line 3"; "25%" ] ((load (head + "constraints: [{box: {max: 25}}]")).Solve().Warnings)

                Expect.isEmpty
                    ((load (head + "long_only: false\nconstraints: [{box: {max: 2}}]")).Solve().Warnings)
                    "a levered cap"
            }

            for path in Directory.GetFiles(Path.Combine(repositoryRoot, "examples"), "*.yaml") do
                test $"examples/%s{Path.GetFileName path}" {
                    let result = (ModelFile.Load path).Solve()

                    if path.EndsWith("clashing-limits.yaml", StringComparison.Ordinal) then
                        Expect.equal
                            [ for clash in result.Conflict -> clash.Name ]
                            [ "equity floor"; "risk limit" ]
                            result.Message
                    else
                        Expect.isTrue (result.HasPortfolio && result.Certificate.Verified) result.Message
                }
        ]
