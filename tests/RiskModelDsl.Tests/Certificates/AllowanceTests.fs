/// Each way in which a number of the user's or the backend's could loosen the certificate.
module RiskModelDsl.Tests.Certificates.AllowanceTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Programs
open RiskModelDsl.Certification
open RiskModelDsl.Solving
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

/// The least variance is at (0.8, 0.2), with the multiplier −0.016 on the budget.
let private two = Model.For(uniform [ 0.1; 0.2 ] 0.)

let private passes (model: Model) (point: float list) (multipliers: float list) =
    let problem =
        Pipeline.Prepare(
            model.State,
            SolveRun(null, model.Options, Results.SolveLog "test", Threading.CancellationToken.None)
        )

    let offer =
        Solution(StopReason.Converged, Point = List.toArray point, Multipliers = List.toArray multipliers)

    PortfolioCandidate.Of(Compilation.Compiler.Compile problem, offer, 1e-8).Certificate.Verified

[<Tests>]
let tests =
    testList
        "the certificate is not loosened by"
        [
            test "multipliers that cancel, at any size" {
                let twice = two.Minimize(Variance).SubjectTo(Linear(ModelVector.All 1.).EqualTo 1.)
                Expect.isTrue (passes twice [ 0.8; 0.2 ] [ 1.; -1.016 ]) "the optimum"

                for exponent in 0..4..200 do
                    let huge = 2. ** float exponent
                    Expect.isFalse (passes twice [ 0.799; 0.201 ] [ huge; -huge - 0.016 ]) $"2^%d{exponent}"
            }

            test "large positions that offset each other" {
                let model = Model.For(uniform [ 0.1; 0.1 ] 0.).LongOnly(false).Minimize(Quantity.Of 0.)
                Expect.isTrue (passes model [ 4001.; -4000. ] [ 0. ]) "within the budget"
                Expect.isFalse (passes model [ 4001.00001; -4000. ] [ 0. ]) "beyond it"
            }

            test "a huge cost on another asset" {
                let three = Model.For(uniform [ 0.1; 0.2; 0.3 ] 0.)
                let unheld = three.Minimize(Variance + Linear(vector [ 0.; 0.; 1e12 ]))
                Expect.isTrue (passes unheld [ 0.8; 0.2; 0. ] [ -0.016 ]) "the optimum"
                Expect.isFalse (passes unheld [ 0.79; 0.21; 0. ] [ -0.016 ]) "one that is not held"

                let frozen = three.Minimize(Variance + Turnover(vector [ 0.; 0.; 0.5 ], vector [ 0.; 0.; 1e9 ]))
                Expect.isTrue (passes frozen [ 0.4; 0.1; 0.5 ] [ -0.008 ]) "the other optimum"
                Expect.isFalse (passes frozen [ 0.39; 0.11; 0.5 ] [ -0.008 ]) "one that may not be traded"
            }

            test "a barrier that is infinite at the point" {
                for alpha in [ -1.; -9.; -59.; -99.; -2999. ] do
                    let model = two.RiskBudget(alpha = alpha).SubjectTo(weight "A2" |> atMost 0.3)

                    for price in [ 0.; -0.02 ] do
                        Expect.isFalse (passes model [ 1.; 0. ] [ price; 0. ]) $"alpha = %g{alpha}"
            }

            test "a slope that goes on outside the domain" {
                let logarithms = Separable("mine", (fun _ x -> -log x), fun _ x -> -1. / x)
                let model = two.LongOnly(false).Minimize(logarithms + Linear(vector [ 0.5; -1. ]))
                Expect.isFalse (passes model [ 2.; -1. ] [ 0. ]) "verified"
            }

            test "a limit that is steep at the point alone" {
                let root x = sqrt (x - 0.1 + 1e-30)
                let wall = Separable("mine", (fun _ x -> -root x), fun _ x -> -0.5 / max (root x) 1e-15)
                let model = two.Minimize(Quantity.Of 0.).SubjectTo(wall |> atMost -1.)
                Expect.isTrue (passes model [ 0.5; 0.5 ] [ 0.; 0. ]) "within the limit"
                Expect.isFalse (passes model [ 0.9; 0.1 ] [ 0.; 0. ]) "beyond it"
            }
        ]

[<Tests>]
let zeros =
    test "weights and trades that are round-off are exactly 0" {
        for seed in 1..20 do
            let model = Model.For(marketOfReturns (seededReturns seed 60 12)).LongOnly false
            let holdings = Array.init 12 (fun i -> float ((i + seed) % 4) / 18.)

            for stated in
                [
                    model.Minimize(Variance + 0.003 * Turnover(vector holdings))
                    model.MinRisk().SubjectTo(GrossExposure |> atMost 1.1)
                    model.MaxDiversification().SubjectTo(Turnover(vector holdings) |> atMost 0.4)
                ] do
                for x, held in Array.zip (weightsOf stated) holdings do
                    for amount in [ x; x - held ] do
                        Expect.isTrue (amount = 0. || abs amount > 1e-11) $"%g{amount}, seed %d{seed}"
    }
