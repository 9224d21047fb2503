/// Strategies against laws. Where theory says that a law fails, a counterexample must be found.
module RiskModelDsl.Tests.LawMatrixTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.Models
open RiskModelDsl.FSharp
open RiskModelDsl.Testing

let private options = LawOptions(Count = 20 * propertyScale)

let private historical =
    LawOptions(Count = 5 * propertyScale, Markets = MarketKinds.Historical, MaxAssets = 5)

let private small = LawOptions(Count = 20, Markets = MarketKinds.Factor, MinAssets = 3, MaxAssets = 3)

let private model (sample: Sample) = Model.ofMarket sample.Market

let private budgeted spec (sample: Sample) =
    model sample
    |> riskBudgetWith
        { spec with
            Budgets = vector sample.Budgets
        }

let private limited strategy (sample: Sample) = strategy sample |> subjectTo sample.Constraints

let private overFactors fit =
    riskBudgetWith
        { BudgetSpec.defaults with
            Over = Over.Factors
            Fit = fit
        }

let private plain = BudgetSpec.defaults

let private adaptive =
    Risk.adaptive
        { ScaleRule.defaults with
            AtLeast = 2.0
        }

let private oneStart =
    withOptions
        { SolverSpec.defaults with
            Starts = Some 1
        }

let private laws =
    [
        Laws.Kkt
        Laws.Feasibility
        Laws.BudgetEquation
        Laws.Contributions
        Laws.Permutation
        Laws.Units
        Laws.Duplication
        Laws.SplitDuplication
        Laws.Polico
        Laws.Leverage
        Laws.RiskOrdering
    ]

/// A mark for each of the laws: + holds, x is broken, 0 has conditions that are never met, ? is kept on the samples
/// that meet them, which may be few, and . is not claimed.
let private strategies: (string * string * LawOptions * (Sample -> Model)) list =
    [
        "++0+ ++ +++x 0", "minimum variance", options, model >> minRisk
        "++0+ ++ ++++ 0", "maximum diversification", options, model >> maxDiversification
        "++0+ ++ ++++ 0", "maximum Sharpe ratio", options, model >> maxSharpe
        "++?+ ++ ++++ 0", "factor budgets by ratio", options, model >> overFactors Fit.Ratio
        "..0. .. x.x. 0", "factor budgets by closest fit", small, model >> overFactors Fit.Closest >> oneStart
        "++++ ++ x+x+ +", "risk parity", options, model
        "++++ ++ x+x+ +", "risk budgets", options, budgeted plain
        "++++ ++ x+xx +", "risk budgets at alpha 0", options, budgeted { plain with Alpha = 0.0 }
        "++++ ++ x+xx +", "risk budgets at alpha -9", options, budgeted { plain with Alpha = -9.0 }
        "++++ ++ x+x+ +", "risk budgets with an adaptive scale", options, budgeted plain >> withRisk adaptive
        "++++ ++ x+x+ +", "risk budgets on CVaR", historical, budgeted plain >> withRisk (Risk.centeredCvar 0.8)
        "0+0+ ++ xxxx 0", "equal weights", options, model >> equalWeight
        "++0+ +x ...x 0", "mean-variance", options, model >> meanVariance 4.0
        "++0+ ++ .... 0", "constrained minimum variance", options, limited (model >> minRisk)
        "++0+ ++ .... 0", "constrained maximum Sharpe ratio", options, limited (model >> maxSharpe)
        "++++ ++ .... +", "constrained risk budgets", options, limited (budgeted plain)
        "++++ ++ .... +",
        "constrained budgets in proportion",
        options,
        limited (budgeted { plain with Fit = Fit.Proportional })
        "++0+ +. .... 0", "constrained least CVaR", historical, limited (model >> minRisk >> withRisk (Risk.cvar 0.8))
    ]

let private cell (strategy: Sample -> Model) (options: LawOptions) (law: Law) mark =
    match mark with
    | '+' -> [ test $"keeps %s{law.Name}" { law.VerifySamples(strategy, options) } ]
    | '?' ->
        [
            test $"keeps %s{law.Name} where it applies" {
                let report = law.CheckSamples(strategy, options)
                Expect.isTrue (isNull report.Counterexample && report.Passed > 0) $"%O{report}"
            }
        ]
    | 'x' ->
        [
            test $"breaks %s{law.Name}" {
                let report = law.CheckSamples(strategy, options)
                Expect.isNotNull report.Counterexample $"%O{report}"
                expectMentions [ "a weight of"; "in place of" ] report.Reason
                Expect.isLessThanOrEqual report.Counterexample.Market.Assets.Count 4 $"shrunk: %O{report}"
            }
        ]
    | '0' ->
        [
            test $"is outside %s{law.Name}" {
                let report = law.CheckSamples(strategy, LawOptions(Count = 3, Markets = options.Markets))
                Expect.isFalse report.Holds "a law that was not tested does not hold"
                expectMentions [ "was not tested"; "It needs" ] $"%O{report}"
            }
        ]
    | _ -> []

[<Tests>]
let matrix =
    testList
        "laws"
        [
            for marks, name, options, strategy in strategies do
                let cells = List.map2 (cell strategy options) laws (List.ofSeq (marks.Replace(" ", "")))
                testList name (List.concat cells)
        ]

[<Tests>]
let theorems =
    testList
        "theorems"
        [
            for law in [ Laws.AlphaLimits; Laws.GammaLimits; Laws.ClosedForms; Laws.Existence; Laws.Scale ] do
                test law.Name { law.VerifySamples(budgeted plain, options) }

            test "limits in alpha with expected returns" {
                Laws.AlphaLimits.VerifySamples(budgeted plain >> withRisk adaptive, options)
            }

            test "volatility is not monotone in gamma" {
                let market =
                    Market.ofVolatilities
                        [ "A", 0.15; "B", 0.40; "C", 0.05 ]
                        [ [ 1.0 ]; [ -0.5; 1.0 ]; [ 0.8; -0.8; 1.0 ] ]

                let path =
                    [
                        for gamma in [ 0.0; 0.5; 1.0; 2.0; 5.0; 10.0; 20.0; 50.0; 200.0; infinity ] ->
                            (Model.ofMarket market |> riskBased gamma 0.0 |> solved).Portfolio.Volatility
                    ]

                let steps = path |> List.pairwise |> List.map (fun (before, after) -> after - before)
                Expect.isGreaterThan (List.max steps) 1e-5 $"it rises: %A{path}"
                Expect.isLessThan (List.min steps) -1e-5 $"and it falls: %A{path}"
            }
        ]
