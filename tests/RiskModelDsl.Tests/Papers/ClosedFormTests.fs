/// The closed forms of the papers that print no small table.
module RiskModelDsl.Tests.Papers.ClosedFormTests

open Expecto
open RiskModelDsl.Tests

let private volatilities = [ 0.08; 0.12; 0.2; 0.35 ]

let private budgets = [ 0.4; 0.3; 0.2; 0.1 ]

let private expectWeights (correlation: float) (model: string) (proportions: float list) =
    let market =
        $"market: {{volatilities: [8%%, 12%%, 20%%, 35%%], correlations: %s{TableSamples.plain correlation}}}\n"

    let weights =
        (TableSamples.load (market + model.Replace("§", "[0.4, 0.3, 0.2, 0.1]"))).Solve().Portfolio.Weights.Values

    expectAllNear 1e-7 [ for part in proportions -> part / List.sum proportions ] weights model

/// Uncorrelated assets have xᵢ²σᵢ² ∝ bᵢ (xᵢ/bᵢ)^((1+α)/2).
let private alphaWeights (alpha: float) =
    List.map2 (fun b sigma -> b * (b * sigma * sigma) ** (-2.0 / (3.0 - alpha))) budgets volatilities

let private powers (exponent: float) = [ for sigma in volatilities -> sigma ** exponent ]

let private freeBudget = "normalize: true\nconstraints:\n  - budget: free\n"

[<Tests>]
let closedForms =
    testList
        "closed forms"
        [
            test "Gava and Turc (2022): the alpha family without correlation" {
                for alpha in [ -3000.0; -5.0; -1.0; -0.999999; -0.2; 0.5; 0.95; 1.0 ] do
                    expectWeights
                        0.0
                        $"objective: {{risk_budget: {{budgets: §, alpha: %s{TableSamples.plain alpha}}}}}"
                        (alphaWeights alpha)
            }

            test "Gava and Turc (2022): the level of the barrier only sets the scale" {
                for level in [ "-1.5"; "0"; "0.5" ] do
                    expectWeights
                        0.0
                        $"objective: min_risk\n%s{freeBudget}  - barrier: {{budgets: §, alpha: 0, max: %s{level}}}"
                        (alphaWeights 0.0)
            }

            test "Jurczenko, Michel and Teiletche (2013): no correlation, and perfect correlation" {
                let model (gamma: float) (delta: float) =
                    $"objective: {{risk_based: {{gamma: %g{gamma}, delta: %g{delta}}}}}"

                for gamma, delta in [ 0.0, 0.0; 0.0, 1.0; 0.0, 2.0; 1.0, 0.0; 0.5, 0.5; 3.0, 1.0; 6.0, 4.0 ] do
                    expectWeights 0.0 (model gamma delta) (powers ((delta - 2.0) / (gamma + 1.0)))

                expectWeights 1.0 (model 2.0 0.5) (powers ((0.5 - 1.0) / 2.0))
            }

            test "Jurczenko, Michel and Teiletche (2013): one correlation makes three portfolios inverse to volatility" {
                for objective in [ "max_diversification"; "risk_budget"; "inverse_volatility" ] do
                    expectWeights 0.6 $"objective: %s{objective}" (powers -1.0)
            }

            test "Palomar (2025): the diagonal solution, by both convex forms" {
                for risk in [ "{variance: {weight: 0.5}}"; "volatility" ] do
                    List.map2 (fun b sigma -> sqrt b / sigma) budgets volatilities
                    |> expectWeights
                        0.0
                        $"objective: {{minimize: [%s{risk}, {{barrier: {{budgets: §}}}}]}}\n%s{freeBudget}"
            }
        ]
