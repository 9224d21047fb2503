module RiskModelDsl.Tests.SweepTests

open System
open System.Collections.Generic
open System.Threading
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests.StudyRuns

let private volatilities, means = [ 0.1; 0.2; 0.3 ], [ 0.03; 0.05; 0.09 ]

let private uncorrelated (rest: string) =
    ModelFile.Parse $"market: {{volatilities: [0.1, 0.2, 0.3], expected_returns: [0.03, 0.05, 0.09]}}\n%s{rest}"

let private rescaled (values: float list) = values |> List.map (fun value -> value / List.sum values)

let private reporting (action: float -> unit) =
    { new IProgress<float> with
        member _.Report fraction = action fraction
    }

let private example = lazy ModelFile.Load(studyExample "alpha-path.yaml")

let private sweeps =
    [
        testPropertyWithConfig (seeded 20) "uncorrelated weights are σ^(−4/(3 − α)), in any order of α"
        <| Prop.forAll (Gen.choose (-80, 10) |> Gen.listOfLength 6 |> Arb.fromGen) (fun tenths ->
            let alphas, model = [ for each in tenths -> float each / 10.0 ], uncorrelated ""
            let sweep = Study.Sweep(alphas, fun alpha -> model.RiskBudget(alpha = alpha))
            Expect.sequenceEqual (sweep.Points |> Seq.map _.Value) alphas "values"

            for point in sweep.Points do
                let expected = rescaled [ for sigma in volatilities -> sigma ** (-4.0 / (3.0 - point.Value)) ]
                expectAllNear 1e-7 expected (point.Result.Portfolio.ToArray()) $"at %g{point.Value}")

        test "warm starts save iterations and change no answer" {
            let at alpha = example.Value.RiskBudget(alpha = alpha).WithSolver "newton"
            let alphas = [ for k in 0..7 -> -0.5 + 0.01 * float k ]

            let warm, cold =
                [ for point in Study.Sweep(alphas, at).Points -> point.Result ],
                [ for alpha in alphas -> (at alpha).Solve() ]

            let weights (results: Result list) = results |> Seq.collect _.Portfolio.ToArray()
            let iterations (results: Result list) = results |> List.sumBy _.Solver.Iterations
            expectAllNear 1e-7 (weights cold) (weights warm) "weights"
            Expect.isLessThan (iterations warm) (iterations cold) "iterations"
        }

        test "a value with no portfolio is listed, and the others are solved" {
            let model = uncorrelated ""

            let sweep =
                Study.Sweep(
                    [ 0.2; 0.4; 2.0 ],
                    fun value -> model.RiskBudget(alpha = value).SubjectTo [ Quantities.EachWeight.AtMost value ]
                )

            Expect.sequenceEqual
                (sweep.Points |> Seq.map _.Result.Status)
                [ Status.Infeasible; Status.Optimal; Status.Invalid ]
                "points"

            Expect.equal sweep.Status Status.Optimal "the whole"

            expectMentions
                [ "(infeasible) at 1 of 3"; "(invalid) at 1 of 3"; "alpha" ]
                (String.Join('\n', sweep.Warnings))
        }
    ]

let private frontiers =
    [
        test "with short sales it is Merton's hyperbola" {
            let moment power =
                List.map2 (fun mean sigma -> pown mean power / (sigma * sigma)) means volatilities |> List.sum

            let a, b, c = moment 0, moment 1, moment 2
            let frontier = (uncorrelated "long_only: false").Frontier 5

            expectAllNear
                1e-8
                [ for k in 0..4 -> b / a + (0.09 - b / a) * float k / 4.0 ]
                (frontier.Points |> Seq.map _.Value)
                "targets"

            expectMentions [ "cut off" ] (String.Join('\n', frontier.Warnings))

            for point in frontier.Points do
                let m = point.Value

                expectNear
                    1e-7
                    (sqrt ((a * m * m - 2.0 * b * m + c) / (a * c - b * b)))
                    point.Result.Portfolio.Volatility
                    "volatility"
        }

        test "it runs from the least risk to the most return that the constraints allow" {
            let points = (uncorrelated "constraints: [{box: {max: 80%}}]").Frontier(4).Points

            expectAllNear
                1e-7
                (rescaled [ for sigma in volatilities -> sigma ** -2.0 ])
                (points[0].Result.Portfolio.ToArray())
                "first"

            expectAllNear 1e-6 [ 0.0; 0.2; 0.8 ] (points[3].Result.Portfolio.ToArray()) "last"
        }

        test "it minimises the model's own risk measure" {
            let model = example.Value.WithRisk(RiskMeasure.Cvar 0.9)
            let own, variance = model.Frontier(3).Points[1], example.Value
            let rival = variance.FrontierAt([ own.Value ]).Points[0].Result.Portfolio.ToArray()

            Expect.isLessThan
                own.Result.Portfolio.Risk
                (model.Weights(ModelVector.op_Implicit rival).Solve().Portfolio.Risk)
                "CVaR"
        }

        test "a target out of reach, clashing constraints and missing returns are named" {
            Expect.equal ((uncorrelated "").FrontierAt [ 0.1 ]).Status Status.Infeasible "too high"
            expectMentions [ "cap" ] ((uncorrelated "constraints: [{name: cap, box: {max: 0.1}}]").Frontier()).Message

            Expect.throwsC
                (fun () -> ModelFile.Parse("market: {volatilities: [0.1, 0.2]}").Frontier() |> ignore)
                (fun error -> expectMentions [ "expected_returns" ] error.Message)
        }
    ]

let private studies: (string * (IProgress<float> -> CancellationToken -> unit)) list =
    let options = BacktestOptions(Window = 52, Rebalance = 8)
    let smoothed = RiskMeasure.StandardDeviation(AdaptiveScale(Smoothing = Nullable 0.5))

    [
        "sweep",
        fun progress token ->
            Study.Sweep([ -9.0 .. 0.25..0.0 ], (fun alpha -> example.Value.RiskBudget(alpha = alpha)), progress, token)
            |> ignore
        "frontier", fun progress token -> example.Value.Frontier(30, progress, token) |> ignore
        "backtest", fun progress token -> example.Value.Backtest(options, progress, token) |> ignore
        "smoothed backtest",
        fun progress token -> example.Value.WithRisk(smoothed).Backtest(options, progress, token) |> ignore
    ]

let private steering =
    [
        for name, study in studies do
            test $"a %s{name} reports its progress" {
                let reports = List<float>()
                study (reporting reports.Add) CancellationToken.None
                Expect.sequenceEqual reports (Seq.sort reports) "never falls"
                Expect.isGreaterThan reports.Count 20 "at each step"
                Expect.equal (Seq.last reports) 1.0 "ends at 1"
            }

            test $"a %s{name} stops when it is cancelled" {
                use source = new CancellationTokenSource()
                let reached = ref 0.0

                let cancel fraction =
                    reached.Value <- fraction
                    source.Cancel()

                Expect.throwsT<OperationCanceledException> (fun () -> study (reporting cancel) source.Token) "cancelled"
                Expect.isLessThan reached.Value 0.5 "early"
            }
    ]

[<Tests>]
let tests = testList "sweeps and frontiers" (sweeps @ frontiers @ steering)
