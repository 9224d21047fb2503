/// Fits of many risk shares: in factor form, which forms no n × n matrix, and under Gini's index and entropy.
module RiskModelDsl.Tests.Solving.LargeShareTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

/// Loadings on three factors of variance 0.02, and specific variances.
let private figures assets =
    let random = Random(assets: int)
    let loading k = (if k = 0 then 0.5 else -0.4) + random.NextDouble()
    Array.init assets (fun _ -> Array.init 3 loading), Array.init assets (fun _ -> 0.02 + 0.1 * random.NextDouble())

let private withReturns (market: Market) =
    market.WithExpectedReturns(vector (Seq.init market.Assets.Count (fun i -> 0.03 + 0.005 * float (i % 7))))

let private inFactors assets =
    let loadings, specific = figures assets
    let omega = matrix [ [ 0.02 ]; [ 0.; 0.02 ]; [ 0.; 0.; 0.02 ] ]
    withReturns (Market.FromFactors(ModelMatrix.op_Implicit loadings, omega, vector specific))

let private dense assets =
    let loadings, specific = figures assets
    let entry i j = 0.02 * dot loadings[i] loadings[j] + (if i = j then specific[i] else 0.)
    withReturns (Market.FromCovariance(ModelMatrix.op_Implicit (Array.init assets (entry >> Array.init assets))))

let private sharesOf (loadings: float[][], specific: float[]) (x: float[]) =
    let exposures =
        Array.init 3 (fun k -> Array.map2 (fun (row: float[]) xi -> row[k] * xi) loadings x |> Array.sum)

    let parts = x |> Array.mapi (fun i xi -> xi * (0.02 * dot loadings[i] exposures + specific[i] * xi))
    let total = Array.sum parts
    parts |> Array.map (fun part -> part / total)

let private gini (p: float[]) =
    (p |> Array.sumBy (fun a -> p |> Array.sumBy (fun b -> abs (a - b)))) / float (2 * p.Length)

let private negativeEntropy (p: float[]) = p |> Array.sumBy (fun share -> share * log share)

/// No small move within the cap may be better: between two assets, or of many at once, which can break a tie in two.
let private expectLocalMinimum cap (value: float[] -> float) (x: float[]) =
    let random, here, n = Random 3, value x, x.Length

    for trial in 1..80 do
        let chance = if trial % 2 = 0 then 0.5 else 2. / float n
        let givers = x |> Array.map (fun xi -> if random.NextDouble() < chance then xi else 0.)
        let takers = x |> Array.mapi (fun i xi -> if givers[i] = 0. && xi < 0.999 * cap then xi else 0.)
        let given, taken = Array.sum givers, Array.sum takers
        let moved = x |> Array.mapi (fun i xi -> xi + 1e-5 * (takers[i] * given / taken - givers[i]))
        Expect.isGreaterThanOrEqual (value moved) (here - 1e-12 * abs here) "a neighbour"

[<Tests>]
let factorForm =
    let uneven = vector (Seq.init 64 (fun i -> float (3 + i % 4)))

    let objectives: (string * (Model -> Model)) list =
        [
            "the closest fit", _.RiskBudget(uneven, fit = Fit.Closest)
            "the closest fit at another α", _.RiskBudget(uneven, alpha = 0., fit = Fit.Closest)
            "the closest fit by alm",
            _.RiskBudget(fit = Fit.Closest).WithOptions(SolverOptions(Nonconvex = NonconvexMethod.Alm))
            "the closest fit on mm", _.RiskBudget(fit = Fit.Closest).WithSolver("mm")
            "the closest fit on interior_point", _.RiskBudget(fit = Fit.Closest).WithSolver("interior_point")
            "a fit with returns", _.WithRisk(RiskMeasure.StandardDeviation 3.).RiskBudget(fit = Fit.Closest)
            "an error in the l1 norm", _.Minimize(BudgetError(uneven, norm = ErrorNorm.L1))
            for form in Enum.GetValues<ErrorForm>() do
                $"the %A{form} error", _.Minimize(BudgetError(uneven, form = form))
            for index in Enum.GetValues<ConcentrationIndex>() do
                $"least %A{index}", _.MinConcentration(index)
        ]

    testList
        "risk shares in factor form"
        [
            for name, goal in objectives do
                test $"%s{name} is that of the dense matrix" {
                    let weights market = weightsOf (goal (Model.For(market).SubjectTo(capped (1.2 / 64.))))
                    expectAllNear 1e-8 (weights (dense 64)) (weights (inFactors 64)) "weights"
                }

            test "a large dense matrix, for which factors stand in, has the same closest fit" {
                let weights market =
                    weightsOf (Model.For(market).SubjectTo(capped (1.2 / 600.)).RiskBudget(fit = Fit.Closest))

                expectAllNear 1e-9 (weights (inFactors 600)) (weights (dense 600)) "weights"
            }

            test "more assets than a dense Jacobian could take" {
                let n, data = 6000, figures 6000
                let model = Model.For(inFactors n).SubjectTo(capped (1.2 / float n))
                let error x = sharesOf data x |> Array.sumBy (fun share -> (share - 1. / float n) ** 2.)
                let result = solved (model.RiskBudget(fit = Fit.Closest))
                expectNear 1e-15 (error (result.Portfolio.ToArray())) result.Objective.Value "objective"
                Expect.isLessThan result.Objective.Value (error (weightsOf model)) "nearer than the ratio fit"
            }
        ]

[<Tests>]
let indices =
    testList
        "least concentration of many shares"
        [
            for index, formula in [ ConcentrationIndex.Gini, gini; ConcentrationIndex.Entropy, negativeEntropy ] do
                for backend in [ "auto"; "interior_point" ] do
                    test $"%A{index} on %s{backend} is a local minimum of its formula" {
                        let cap = 1.15 / 60.
                        let model = Model.For(inFactors 60).SubjectTo(capped cap).MinConcentration index
                        expectLocalMinimum cap (sharesOf (figures 60) >> formula) (weightsOf (model.WithSolver backend))
                    }

                test $"the price of a cap under %A{index} is the change of the objective" {
                    let under cap = solved (sixAssets.MinConcentration(index).SubjectTo(weight "bonds" |> atMost cap))
                    let change = ((under 0.40001).Objective.Value - (under 0.39999).Objective.Value) / 2e-5
                    let price = (under 0.4).Constraints |> Seq.last |> _.ShadowPrice.Value
                    expectNear (1e-5 * abs change) change price "the shadow price"
                }
        ]

[<Tests>]
let envelope =
    // A point of the hull is the projection of v if no vertex lies beyond it, and the furthest vertex is found by a sort.
    test "the slopes of Gini's envelope are a projection on the hull of its weights' orders" {
        let random = Random 1

        for n in [ 2; 3; 10; 41 ] do
            for penalty in [ 0.1; 5.; 300. ] do
                let p = Array.init n (fun _ -> float (random.Next 6) / float n)
                let lambda = Array.init n (fun _ -> random.NextDouble() - 0.5)
                let slopes = Expressions.Envelope.Of(ConcentrationIndex.Gini, p, lambda, penalty).Slopes
                let w = Array.init n (fun k -> float (2 * k + 1 - n) / float n)
                let away = Array.init n (fun j -> lambda[j] + penalty * p[j] - slopes[j])
                let leastSums = Array.map2 (-) (Array.sort slopes) w |> Array.scan (+) 0.
                expectNear 1e-11 0. (Array.last leastSums) "the sum"
                Expect.isGreaterThan (Array.min leastSums) -1e-11 "in the hull"
                expectNear 1e-9 (dot (Array.sort away) w) (dot away slopes) "no vertex lies beyond"
    }

/// The certificate of a least concentration at these weights, with the slopes that a search would propose for the index.
let private certificateAt (compiled: Compilation.Compiled) (weights: float[]) (proposed: float[]) =
    let linearised (point: float[]) = Solving.Linearisation(compiled, compiled.ValuationAt point)
    let tangent (probe: Certificates.Probe) = (linearised probe.Point).Tangent(probe, proposed)

    let offer = Programs.Solution(Programs.StopReason.Converged, Point = weights, Multipliers = [| 0. |])

    let candidate = Certification.PortfolioCandidate.Of(compiled, Func<_, _> tangent, offer, 1e-8)
    (linearised weights).Index.Completed(candidate, proposed).Certificate

[<Tests>]
let wrongPoints =
    // With no cap the least is risk parity. There Gini's slopes may all be 0, and those of entropy are 1 + ln p.
    let ranks (p: float[]) = p |> Array.map (fun a -> p |> Array.averageBy (fun b -> float (sign (a - b))))
    let logarithms = Array.map (fun share -> 1. + log share)

    testList
        "the certificate of an index"
        [
            for index, slopesAt in [ ConcentrationIndex.Gini, ranks; ConcentrationIndex.Entropy, logarithms ] do
                for n in [ 10; 200 ] do
                    test $"refuses points beside the least %A{index} of %d{n} shares, whatever slopes come with them" {
                        let model = Model.For(inFactors n)
                        let least = model.MinConcentration index
                        let risk = Expressions.BoundRisk.Volatility least.Market
                        let problem = Compilation.Problem(least.Scope, risk, least.Mandate, least.Goal)
                        let compiled = Compilation.Compiler.Compile problem
                        let parity = weightsOf (model.WithOptions(SolverOptions(Tolerance = 1e-12)))
                        let even = slopesAt (Array.create n (1. / float n))
                        Expect.isTrue (certificateAt compiled parity even).Verified "the least itself"

                        for miss in [ 1e-6; 1e-4; 1e-2 ] do
                            let wrong = Array.copy parity
                            wrong[0] <- parity[0] * (1. + miss)
                            wrong[1] <- parity[1] - miss * parity[0]

                            for proposed in [ even; slopesAt (sharesOf (figures n) wrong) ] do
                                let certificate = certificateAt compiled wrong proposed
                                Expect.isFalse certificate.Verified $"%g{miss} away: %O{certificate}"
                    }
        ]
