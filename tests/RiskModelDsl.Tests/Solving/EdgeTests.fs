/// Small models whose optimum lies at a kink, at the end of a domain, or at the only allowed point.
module RiskModelDsl.Tests.Solving.EdgeTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private reference = [ 0.2; 0.3; 0.5 ]
let private three = Model.For(uniform [ 0.1; 0.2; 0.4 ] 0.).MinRisk()

let private divergences =
    [
        Quantities.QDivergence(1., vector reference)
        Quantities.ReverseKullbackLeibler(vector reference)
        Quantities.Amari(3., vector reference) + Quantities.TrackingError(vector reference)
    ]

/// |x₁ − 3x₂|, whose formula for the gradient gives 0/0 at the hedge.
let private spread =
    let gap (x: float[]) = x[0] - 3. * x[1]
    RiskMeasure.Smooth("spread", gap >> abs, fun x -> [| gap x / abs (gap x); -3. * gap x / abs (gap x) |])

[<Tests>]
let tests =
    testList
        "Edges"
        [
            for backend in [ "auto"; "interior_point"; "or_tools" ] do
                test $"a divergence of 0 gives its reference exactly and has no price, on %s{backend}" {
                    for divergence in divergences do
                        let result = three.SubjectTo(divergence |> atMost 0.).WithSolver(backend).Solve()
                        Expect.sequenceEqual (result.Portfolio.ToArray()) reference "weights"
                        Expect.isFalse (Seq.last result.Constraints).ShadowPrice.HasValue "the price"
                }

            test "a divergence of 0 allows more than its reference once the budget is free" {
                let model = three.SubjectTo(Quantities.FreeBudget, divergences.Head |> atMost 0.)

                // The least Σσ²x² with Σ b ln(x/b) = 0 has x in proportion to √b/σ.
                let ray = List.map2 (fun b sigma -> sqrt b / sigma) reference [ 0.1; 0.2; 0.4 ]
                let scale = exp (List.map2 (fun b x -> b * log (b / x)) reference ray |> List.sum)
                expectAllNear 1e-8 (List.map ((*) scale) ray) (weightsOf model) "weights"
            }

            test "a divergence of 0 clashes with a cap below its reference only through the budget" {
                let result =
                    three.SubjectTo((divergences.Head |> atMost 0.).Named "stay", (capped 0.45).Named "cap").Solve()

                Expect.equal
                    (set [ for clash in result.Conflict -> clash.Name ])
                    (set [ "budget"; "stay"; "cap" ])
                    result.Message
            }

            for fit in [ Fit.Ratio; Fit.Proportional ] do
                test $"factor budgets by %O{fit} do not depend on the units of the loadings" {
                    let solved unit =
                        let loadings = [ [ 1.4; 0.3 ]; [ 1.; 1.3 ]; [ 0.24; 0.14 ] ] |> List.map (List.map ((*) unit))
                        let covariance = [ [ 6.05 ]; [ 1.79; 3.69 ]; [ 0.378; 0.422; 0.0797 ] ]

                        Model
                            .For(
                                Market
                                    .FromCovariance(matrix covariance)
                                    .WithFactors(FactorSource.Given(matrix loadings))
                            )
                            .RiskBudget(ModelVector.All 1., -3., over = Over.Factors, fit = fit)
                            .SubjectTo(capped 0.6)
                            .Solve()

                    let tiny, plain, huge = solved 1e-9, solved 1., solved 1e6

                    for scaled in [ tiny; huge ] do
                        expectAllNear 1e-9 (plain.Portfolio.ToArray()) (scaled.Portfolio.ToArray()) "weights"

                    // The power mean grows with the unit. At q = 2 so does λ, and λB is a fixed number less λ.
                    let small, middle, large = tiny.Objective.Value, plain.Objective.Value, huge.Objective.Value

                    if fit = Fit.Ratio then
                        expectAllNear 1e-8 [ middle; middle ] [ 1e-9 * small; 1e6 * large ] "the ratio"
                    else
                        expectNear 1e-7 (middle - small) ((large - middle) / (1e6 - 1.)) "−λ"
                }

            test "a user's measure is minimised down to its kink" {
                let model = Model.For(uniform [ 0.1; 0.3 ] 0.).WithRisk(spread).MinRisk()
                expectAllNear 1e-10 [ 0.75; 0.25 ] (weightsOf model) "weights"
            }

            test "a weight goes to the end of a domain that no bound states" {
                let slope x = if x < 0.6 then 1. / (0.6 - x) else nan
                let impact = Quantities.Separable("impact", (fun _ x -> -log(0.6 - x)), (fun _ x -> slope x))
                let model = three.Minimize(-weight "A1").SubjectTo(impact |> atMost 100.)
                expectNear 1e-8 0.6 (weightsOf model |> Seq.head) "the first weight"
            }

            test "more long rows than are pivoted, all binding on free weights, leave the one point that meets them" {
                let random = Random 1
                let known = Array.init 30 (fun _ -> random.NextDouble())

                let rows =
                    [
                        for _ in 1..45 do
                            let a = Array.init 30 (fun _ -> random.NextDouble() - 0.5)
                            let level = Array.map2 (*) a known |> Array.sum
                            Quantities.Linear(vector a) |> atMost level
                            Quantities.Linear(vector a) |> atLeast level
                    ]

                let model =
                    Model
                        .For(uniform (List.replicate 30 0.1) 0.)
                        .Minimize(weight "A1")
                        .LongOnly(false)
                        .SubjectTo(Quantities.FreeBudget :: rows)

                expectAllNear 1e-8 known (weightsOf (model.WithSolver "interior_point")) "weights"
            }

            // With cash c the divergence allows a risky weight in proportion to c^(−1/49), so the risk falls for ever and never reaches 0.
            test "a riskless mix whose sum is negative is no portfolio, so the best Sharpe ratio is only approached" {
                let market = correlated [ 0.1; 0.2; 0.15 ] [ [ 1. ]; [ 1.; 1. ]; [ 0.2; 0.2; 1. ] ]
                let best returns = Model.For(market.WithExpectedReturns(vector returns)).LongOnly(false).MaxSharpe()

                // Two of A1 against one of A2 have no risk. The side that earns is short here, and long below.
                refused Status.NoSolution [ "only approached" ] (best [ 0.02; 0.08; 0.03 ]) |> ignore
                refused Status.NoSolution [ "no volatility" ] (best [ 0.05; 0.08; 0.03 ]) |> ignore
            }

            test "weights that run off along a curve are refused, with the size up to which no optimum lies" {
                let model =
                    Model
                        .For(uniform [ 0.; 0.2 ] 0.)
                        .Minimize(Quantities.Volatility + weight "A2")
                        .SubjectTo(
                            Quantities.FreeBudget,
                            Quantities.QDivergence(1., vector [ 0.02; 0.98 ]) |> atMost 0.
                        )

                let result = model.Solve()
                Expect.equal result.Status Status.NoSolution result.Message
                expectMentions [ "only approached"; "beyond 1e6"; "A1" ] result.Message
            }
        ]
