/// F# says what C# and a model file say.
module RiskModelDsl.Tests.FSharpSameModelTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.Models
open RiskModelDsl.FSharp
open RiskModelDsl.Programs

/// Every number of the compiled program, as far as its values and slopes at a point show them.
let private compiled (model: Model) =
    let program = (solved model).Log.Compiled.Program
    let point = [| for i in 0 .. program.VariableCount - 1 -> 0.1 + 0.07 * float i |]
    let sum (body: ConvexSum) = body.Value(ReadOnlySpan point), List.ofArray (body.Gradient(ReadOnlySpan point))
    let rows = [ for row in program.Rows -> row.Name, row.Lower, row.Upper, sum row.Body ]
    $"%O{program}", sum program.Objective, rows, program.Lower.ToArray(), program.Upper.ToArray()

let private custom =
    """
assets: [Bonds, Credit, US equity, EU equity, Gold]
market:
  volatilities: [5%, 7%, 15%, 18%, 16%]
  correlations: [[1], [0.6, 1], [-0.1, 0.3, 1], [-0.2, 0.2, 0.8, 1], [0.2, 0.1, 0, 0.1, 1]]
groups: {equity: [US equity, EU equity]}
objective:
  minimize: [variance, {divergence: {from: [0.3, 0.2, 0.2, 0.2, 0.1]}, weight: 0.002}]
constraints:
  - {name: equity band, group: {of: equity, min: 30%, max: 50%}}
  - {name: Bonds cap, group: {of: Bonds, max: 40%}}
  - {name: Credit cap, group: {of: Credit, max: 40%}}
  - {name: US equity cap, group: {of: US equity, max: 40%}}
  - {name: EU equity cap, group: {of: EU equity, max: 40%}}
  - {name: Gold cap, group: {of: Gold, max: 40%}}
"""

/// The whole result but its time and the lines in its warnings, and the program behind it.
let private outcome (model: Model) =
    let result = Model.solve model
    Expect.isTrue result.HasPortfolio result.Message
    Regex.Replace(Outcome.toJson result, "\"seconds\": ?[^,]*|the model, line \\d+: ", ""), result.Explain()

let private factorFile =
    """
assets: [A, B, C]
groups: {risky: [B, C], safe: [A]}
market:
  factors: {names: [F, G], loadings: [[0.9, 0.1], [1.1, 0.5], [1.2, 0.9]], covariance: [[0.02, 0], [0, 0.01]], specific_variances: [0.01, 0.02, 0.03]}
  expected_returns: {A: 0.04, B: 0.06, C: 0.08}
  risk_free_rate: 0.01
"""

let private factorModel =
    Market.ofFactors
        ([ "A"; "B"; "C" ], [ "F"; "G" ])
        ([ [ 0.9; 0.1 ]; [ 1.1; 0.5 ]; [ 1.2; 0.9 ] ], array2D [ [ 0.02; 0.0 ]; [ 0.0; 0.01 ] ], [ 0.01; 0.02; 0.03 ])
    |> Market.withExpectedReturns (Map [ "A", 0.04; "B", 0.06; "C", 0.08 ])
    |> Market.withRiskFreeRate 0.01
    |> Model.ofMarket
    |> withGroup "risky" [ "B"; "C" ]
    |> withGroup "safe" [ "A" ]

let private b = [ 0.5; 0.3; 0.2 ]

let private spec = BudgetSpec.defaults

let private settings: (string * (Model -> Model)) list =
    [
        "objective: risk_budget", riskParity
        "objective: {risk_budget: {budgets: {A: 2, C: 1}}}", riskBudget [ "A", 2.0; "C", 1.0 ]
        "objective: {risk_budget: {alpha: 0, over: groups, within: min_risk}}",
        riskBudgetWith
            { spec with
                Alpha = 0.0
                Over = Over.Groups
                Within = Within.MinRisk
            }
        "objective: {risk_budget: {signs: [1, 1, -1], fit: proportional}}",
        riskBudgetWith
            { spec with
                Signs = Some(vector [| 1.0; 1.0; -1.0 |])
                Fit = Fit.Proportional
            }
        "objective: {risk_based: {gamma: 2, delta: 0.5}}", riskBased 2.0 0.5
        "objective: {risk_based: {gamma: 2, delta: 1, characteristic: $b}}", riskBasedOn b 2.0 1.0
        "objective: min_risk\nlong_only: false", minRisk >> longOnly false
        "objective: max_return", maxReturn
        "objective: {mean_variance: {risk_aversion: 3}}", meanVariance 3.0
        "objective: max_sharpe", maxSharpe
        "objective: max_diversification", maxDiversification
        "objective: {min_concentration: {index: entropy}}", minConcentration ConcentrationIndex.Entropy Over.Assets
        "objective: {weights: $b}", givenWeights b
        "objective: equal_weight", equalWeight
        "objective: {inverse_volatility: {budgets: $b}}", inverseVolatility b
        "risk: {standard_deviation: {scale: 2}}", withRisk (Risk.standardDeviation 2.0)
        "risk: {standard_deviation: {scale: 2, horizon: 3}}", withRisk (Risk.standardDeviationOver 3.0 2.0)
        "risk: {standard_deviation: {scale: {at_least: 0.1, margin: 0.5}}}",
        withRisk (
            Risk.adaptive
                { ScaleRule.defaults with
                    AtLeast = 0.1
                    Margin = 0.5
                }
        )
        "risk: {gaussian_var: {confidence: 0.9}}", withRisk (Risk.gaussianVar 0.9)
        "risk: {gaussian_var: {confidence: 0.9, horizon: 0.5}}", withRisk (Risk.gaussianVarOver 0.5 0.9)
        "risk: {gaussian_es: {confidence: 0.9}}", withRisk (Risk.gaussianEs 0.9)
        "risk: {gaussian_es: {confidence: 0.9, horizon: 0.5}}", withRisk (Risk.gaussianEsOver 0.5 0.9)
        "leverage: {volatility: 0.1}\nbenchmark: $b", withLeverage 0.1 >> withBenchmark b
        "solver: {backend: mm, tolerance: 1e-6, start: $b, trace: true, max_iterations: 500}",
        withBackend "mm"
        >> withOptions
            { SolverSpec.defaults with
                Tolerance = 1e-6
                Start = Some(vector b)
                Trace = true
                MaxIterations = Some 500
            }
        "constraints: [box: {min: 0.3, max: {A: 0.35}}]", subjectTo [ eachWeight |> between 0.3 (Map [ "A", 0.35 ]) ]
        "constraints: [box: {of: risky, max: 0.25}]", subjectTo [ eachWeightOf [ "risky" ] .<= 0.25 ]
        "constraints: [box: {min: [0.5, 0, 0]}]", subjectTo [ eachWeight .>= [ 0.5; 0.0; 0.0 ] ]
        "constraints: [budget: 0.9]", subjectTo [ budget .= 0.9 ]
        "objective: max_return\nnormalize: true\nconstraints: [budget: free, volatility: {max: 0.1}]",
        maxReturn >> normalize >> subjectTo [ freeBudget; volatility .<= 0.1 ]
        "objective: min_risk\nconstraints: [cardinality: {max: 2}]", minRisk >> subjectTo [ cardinality .<= 2 ]
        "objective: max_return\nconstraints: [box: {max: 0.8}, min_position: 0.3]",
        maxReturn >> subjectTo [ eachWeight .<= 0.8; minPosition 0.3 ]
    ]

let private quantities: (string * Quantity) list =
    [
        "expected_return: {", expectedReturn
        "variance: {", variance
        "risk: {", risk
        "sum_of_squares: {", sumOfSquares
        "gross_exposure: {", grossExposure
        "group: {of: [A, C],", weightOf [ "A"; "C" ]
        "linear: {coefficients: $b,", linear b
        "factor_exposure: {of: G,", factorExposure "G"
        "factor_exposure: {of: [F, G],", factorExposureOf [ "F"; "G" ]
        "turnover: {from: $b,", turnover b
        "turnover: {from: $b, costs: [1, 2, 3],", turnoverWith [ 1.0; 2.0; 3.0 ] b
        "tracking_error: {from: $b,", trackingError b
        "barrier: {budgets: $b,", barrier b
        "barrier: {budgets: $b, alpha: -3,", barrierAt -3.0 b
        "divergence: {from: $b,", kullbackLeibler b
        "divergence: {kind: reverse_kl, from: $b,", reverseKullbackLeibler b
        "divergence: {kind: hellinger, from: equal,", hellinger equal
        "divergence: {kind: q, q: 2, from: $b,", qDivergence 2.0 b
        "divergence: {kind: amari, alpha: 3, from: $b,", amari 3.0 b
        "budget_error: {budgets: $b,", budgetError b
        "budget_error: {over: factors, form: absolute, norm: l1,",
        budgetErrorWith
            { ErrorSpec.defaults with
                Over = Over.Factors
                Form = ErrorForm.Absolute
                Norm = ErrorNorm.L1
            }
        "risk_share: {of: risky,", riskShare "risky"
        "risk_share: {of: [A, C],", riskShareOf [ "A"; "C" ]
        "cardinality: {", cardinality
        "cardinality: {of: risky,", cardinalityOf [ "risky" ]
    ]

let private fromFile (lines: string) = Model.parse (factorFile + lines.Replace("$b", "[0.5, 0.3, 0.2]"))

let private withReturns (action: string -> unit) =
    inTemporaryFolder (fun folder ->
        let path = Path.Combine(folder, "returns.csv")

        let rows =
            seededReturns 3 40 3
            |> Array.mapi (fun t row ->
                $"""%s{DateOnly(2020, 1, 1).AddMonths(t).ToString "o"},%s{String.concat "," (Array.map string row)}""")

        File.WriteAllLines(path, Array.append [| "date,A,B,C" |] rows)
        action path)

let private estimation = Estimation.defaults

let private histories: (string * Estimation * RiskMeasure) list =
    [
        "estimator: ledoit_wolf, from: 2020-06-01, to: 2022-12-31}",
        { estimation with
            Estimator = Estimator.LedoitWolf
            From = Some(DateOnly(2020, 6, 1))
            To = Some(DateOnly(2022, 12, 31))
        },
        Risk.volatility
        "periods_per_year: 4, factors: {pca: 1}}\nassets: [C, A]",
        { estimation with
            PeriodsPerYear = Some 4.0
            Factors = Some(Factors.principalComponents 1)
            Assets = [ "C"; "A" ]
        },
        Risk.volatility
        "}\nbenchmark: B", { estimation with Benchmark = Some "B" }, Risk.volatility
        "}\nrisk: {cvar: {confidence: 0.9}}", estimation, Risk.cvar 0.9
        "}\nrisk: {cvar: {confidence: 0.9, centered: true}}", estimation, Risk.centeredCvar 0.9
        "}\nrisk: {cdar: {confidence: 0.9}}", estimation, Risk.cdar 0.9
        "}\nrisk: semi_deviation", estimation, Risk.semiDeviation
        "}\nrisk: mean_absolute_deviation", estimation, Risk.meanAbsoluteDeviation
    ]

[<Tests>]
let tests =
    testList
        "the same model"
        [
            test "in C#, in F# and in a file it compiles to the same program" {
                let inFile = compiled (Model.parse custom)
                Expect.equal (compiled (CSharpExample.CustomModel.Build())) inFile "C#"
                Expect.equal (compiled (FSharpExample.CustomModel.build ())) inFile "F#"

                Expect.notEqual
                    (compiled (Model.parse (custom.Replace("0.002", "0.0020000001"))))
                    inFile
                    "another weight"
            }

            for lines, setting in settings do
                test (lines.Replace('\n', ' ')) {
                    Expect.equal (outcome (setting factorModel)) (outcome (fromFile lines)) lines
                }

            for opening, quantity in quantities do
                test opening {
                    let model = factorModel |> givenWeights [ 0.2; 0.35; 0.45 ] |> subjectTo [ quantity .<= 900.0 ]
                    let lines = $"objective: {{weights: [0.2, 0.35, 0.45]}}\nconstraints: [%s{opening} max: 900}}]"
                    Expect.equal (outcome model) (outcome (fromFile lines)) lines
                }

            for lines, estimation, measure in histories do
                test (lines.Replace('\n', ' ')) {
                    withReturns (fun path ->
                        let model = portfolio (Table.read path |> Market.ofReturns estimation) { withRisk measure }

                        Expect.equal
                            (outcome model)
                            (outcome (Model.parse $"market: {{returns: '%s{path}', %s{lines}"))
                            lines)
                }
        ]
