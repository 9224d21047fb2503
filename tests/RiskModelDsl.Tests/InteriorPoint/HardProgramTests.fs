module RiskModelDsl.Tests.InteriorPoint.HardProgramTests

open System
open System.Threading
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private onBackend (model: Model) = model.WithSolver "interior_point"
let private answer = onBackend >> weightsOf
let private three = Model.For(uniform [ 0.1; 0.2; 0.4 ] 0.)
let private benchmark = [ 0.2; 0.3; 0.5 ]
let private offBenchmark = Quantities.TrackingError(vector benchmark)

// Uncorrelated assets have least variance at weights in proportion to 1/σ².
let private leastVariance = [ 16. / 21.; 4. / 21.; 1. / 21. ]

let private oneFactor (loadings: float list) =
    Model.For(Market.FromFactors(matrix (List.map List.singleton loadings), matrix [ [ 0.04 ] ], ModelVector.All 0.))

let private closedForms =
    [
        "a perfect hedge, where Σ is singular", Model.For(uniform [ 0.1; 0.3 ] -1.).MinRisk(), [ 0.75; 0.25 ]
        "repeated and dependent rows",
        three
            .MinRisk()
            .SubjectTo(
                (weight "A1").EqualTo 0.5,
                (2. * weight "A1").EqualTo 1.,
                Quantities.Weight([ "A2"; "A3" ]).EqualTo 0.5
            ),
        [ 0.5; 0.4; 0.1 ]
        "a repeated row under a ratio that hardly depends on it",
        Model
            .For(
                Market
                    .FromCovariance(matrix [ [ 1.60004e-7 ]; [ 5.6e-5; 0.0197000441 ] ])
                    .WithExpectedReturns(vector [ 4e-5; 0.0702 ])
            )
            .MaxSharpe()
            .SubjectTo(
                (weight "A1").EqualTo(5. / 14.),
                (weight "A1").EqualTo(5. / 14.),
                Quantities.Volatility |> atMost 0.2
            ),
        [ 5. / 14.; 9. / 14. ]
        "caps that leave one point",
        three.MinRisk().SubjectTo(Quantities.EachWeight.AtMost(vector benchmark)),
        benchmark
        "a tracking error bounded by 0", three.MinRisk().SubjectTo(offBenchmark |> atMost 0.), benchmark
        "the same under risk budgets", three.RiskBudget().SubjectTo(offBenchmark |> atMost 0.), benchmark
        "the same where Σ is singular",
        (oneFactor [ 1.; 2.; 3. ]).Minimize(Quantities.SumOfSquares).SubjectTo(offBenchmark |> atMost 0.),
        [ 11. / 60.; 20. / 60.; 29. / 60. ]
        "a divergence bounded by 0",
        three.RiskBudget(alpha = -infinity).SubjectTo(Quantities.Amari(0.5, vector benchmark) |> atMost 0.),
        benchmark
        "a volatility bounded by its least value",
        three.Minimize(weight "A1").SubjectTo(Quantities.Volatility |> atMost (sqrt (0.16 / 21.))),
        leastVariance
        "the kink of a tracking error", three.Minimize(offBenchmark + 0.1 * Quantities.Variance), benchmark
        "the kink of a turnover", three.Minimize(Quantities.Turnover(vector benchmark) + Quantities.Variance), benchmark
        "a kink with no row beside it",
        three.Minimize(Quantities.GrossExposure - 0.5 * weight "A1").SubjectTo(Quantities.FreeBudget),
        [ 0.; 0.; 0. ]
    ]

let private factorModel assets =
    let random = Random assets
    let loadings = List.init assets (fun _ -> List.init 3 (fun _ -> random.NextDouble()))
    let factors = matrix [ [ 0.04 ]; [ 0.; 0.01 ]; [ 0.; 0.; 0.01 ] ]

    let market =
        Market.FromFactors(
            matrix loadings,
            factors,
            vector (List.init assets (fun _ -> 0.01 + 0.1 * random.NextDouble()))
        )

    Model
        .For(market)
        .Minimize(Quantities.Variance + 0.001 * Quantities.Turnover ModelVector.Equal)
        .SubjectTo(capped (5. / float assets), Quantities.TrackingError ModelVector.Equal |> atMost 0.02)
    |> onBackend

let private onScenarios (risk: RiskMeasure) periods =
    Model.For(marketOfReturns (seededReturns 3 periods 12)).WithRisk risk

/// The least of a few counts, since a collection on another thread can inflate one.
let private bytesOf (model: Model) =
    List.min
        [
            for _ in 1..3 do
                let before = GC.GetAllocatedBytesForCurrentThread()
                model.Solve() |> ignore
                GC.GetAllocatedBytesForCurrentThread() - before
        ]

let private limitedTo iterations (model: Model) =
    (onBackend model).WithOptions(SolverOptions(MaxIterations = Nullable iterations))

let private kinds =
    [
        "a dense covariance", three.MinRisk().SubjectTo(capped 0.5, Quantities.Hellinger() |> atMost 0.02)
        "factors, a norm and a turnover", factorModel 60
        "a window on a CVaR", (onScenarios (RiskMeasure.Cvar 0.95) 600).RiskBudget()
        "a semi-deviation", (onScenarios RiskMeasure.SemiDeviation 100).MinRisk()
        "drawdowns", (onScenarios (RiskMeasure.Cdar 0.9) 100).MinRisk()
    ]

[<Tests>]
let tests =
    testList
        "InteriorPoint.HardPrograms"
        [
            for name, model, expected in closedForms do
                test $"solves %s{name}" { expectAllNear 1e-7 expected (answer model) "weights" }

            test "gives twins the weight of the one asset together" {
                let x =
                    answer (Model.For(correlated [ 0.1; 0.1; 0.2 ] [ [ 1. ]; [ 1.; 1. ]; [ 0.; 0.; 1. ] ]).MinRisk())

                expectAllNear 1e-9 [ 0.8; 0.2 ] [ x[0] + x[1]; x[2] ] "weights"
            }

            test "puts weights exactly on their bounds" {
                let x = answer (Model.For(fourAssets).MaxReturn().SubjectTo(capped 0.37))
                Expect.equal [ x[0]; x[2]; x[3] ] [ 0.; 0.37; 0.37 ] "the weights at a bound"
            }

            test "needs memory linear in the assets of a factor model" {
                let small, large = bytesOf (limitedTo 1 (factorModel 400)), bytesOf (limitedTo 1 (factorModel 4000))
                Expect.isLessThan large (12L * small) "the bytes of ten times the assets"

                (solved (factorModel 4000)).Solver.Iterations
                |> fun count -> Expect.isLessThan count 50 "iterations"
            }

            for risk in
                [
                    RiskMeasure.Cvar 0.5
                    RiskMeasure.Cdar 0.5
                    RiskMeasure.SemiDeviation
                    RiskMeasure.MeanAbsoluteDeviation
                ] do
                test $"needs memory linear in the scenarios of %O{risk}" {
                    let bytes periods = bytesOf (limitedTo 1 ((onScenarios risk periods).MinRisk()))
                    Expect.isLessThan (bytes 3000) (14L * bytes 300) "the bytes of ten times the scenarios"
                }

            for name, model in kinds do
                test $"allocates nothing in an iteration on %s{name}" {
                    limitedTo 4 model |> refused Status.LimitReached [ "4 iterations" ] |> ignore

                    Expect.equal
                        (bytesOf (limitedTo 4 model))
                        (bytesOf (limitedTo 1 model))
                        "the bytes of three more iterations"
                }

            test "stops at the time limit" {
                (factorModel 60).WithOptions(SolverOptions(TimeLimit = Nullable(TimeSpan.FromTicks 1L)))
                |> refused Status.LimitReached [ "time_limit" ]
                |> ignore
            }

            test "stops within an iteration of being cancelled" {
                use source = new CancellationTokenSource()
                let armed, calls = ref false, ref 0

                let slope _ (x: float) =
                    if armed.Value then
                        calls.Value <- calls.Value + 1

                    if calls.Value = 30 then
                        source.Cancel()

                    exp x

                let model =
                    onBackend (three.Minimize(Quantities.Separable("growth", (fun _ x -> exp x), slope) + offBenchmark))

                armed.Value <- true

                Expect.throwsT<OperationCanceledException>
                    (fun () -> model.Solve source.Token |> ignore)
                    "a cancellation"

                Expect.isLessThan calls.Value 60 "the calls of the user's function"
            }
        ]
