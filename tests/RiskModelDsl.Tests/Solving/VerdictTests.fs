module RiskModelDsl.Tests.Solving.VerdictTests

open System
open System.Text.Json
open Expecto
open RiskModelDsl
open RiskModelDsl.Certificates
open RiskModelDsl.Files
open RiskModelDsl.Numerics
open RiskModelDsl.Programs
open RiskModelDsl.Proofs
open RiskModelDsl.Solvers
open RiskModelDsl.Solving
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private floor name bound = (weight name |> atLeast bound).Named $"%s{name} floor"

let private verdicts (result: Result) =
    [ for clash in result.Conflict -> clash.Name, Option.ofNullable clash.MakesFeasible ]

let private report (result: Result) = HtmlReport.Of(result).ToHtml()

[<Tests>]
let relaxations =
    testList
        "a relaxation"
        [
            test "that makes the model feasible says so, and the user's own rules come first" {
                let result =
                    sixAssets.MinRisk().SubjectTo(floor "equity" 0.7, floor "bonds" 0.4)
                    |> refused Status.Infeasible [ "To make the model feasible, relax 'equity floor' by 0.1" ]

                let names = [ "equity floor"; "bonds floor"; "long_only"; "budget" ]
                Expect.equal (verdicts result) [ for name in names -> name, Some true ] "verdicts"
                Expect.equal (FSharp.Outcome.remedies result |> List.map _.Constraint) names "remedies"
            }

            test "that leaves another clash says so" {
                let band name = [| floor name 0.3; (weight name |> atMost 0.2).Named $"%s{name} cap" |]

                let result =
                    sixAssets.MinRisk().SubjectTo(band "equity").SubjectTo(band "bonds")
                    |> refused Status.Infeasible [ "To end only this clash" ]

                Expect.equal (verdicts result |> List.map snd) [ Some false; Some false ] "verdicts"
                Expect.isEmpty (FSharp.Outcome.remedies result) "remedies"
                expectMentions [ "ends only this clash" ] (report result)
            }

            test "claims no feasibility that an integer rule denies" {
                let result =
                    sixAssets.MinRisk().SubjectTo(capped 0.1, Cardinality [] |> atMost 2.)
                    |> refused Status.Infeasible [ "others may remain" ]

                Expect.equal (verdicts result) [ "box", None; "budget", None ] "verdicts"
            }

            test "of given weights is listed for every rule that they break" {
                let result =
                    sixAssets.EqualWeight().SubjectTo(floor "equity" 0.5, Volatility |> atMost 0.5, capped 0.1)
                    |> refused Status.Infeasible []

                Expect.equal (verdicts result) [ "equity floor", Some false; "box", Some false ] "conflict"
                use json = JsonDocument.Parse(ResultFile.ToJson result)

                let column (table: string) (field: string) =
                    [ for row in json.RootElement.GetProperty(table).EnumerateArray() -> row.GetProperty field ]

                let names = column "constraints" "name" |> List.map _.GetString()
                Expect.equal names [ "long_only"; "budget"; "equity floor"; "volatility"; "box" ] "constraints"
                expectNear 1e-12 (1. / 3.) ((column "constraints" "value").[2].GetDouble()) "value"
                Expect.equal (column "relaxations" "makes_feasible" |> List.map _.GetBoolean()) [ false; false ] "JSON"
                expectMentions [ ">broken<" ] (report result)
            }
        ]

let private proves (lower: float[]) (rows: (float[] * float * float) list) (point: float[]) (multipliers: float[]) =
    let rows =
        [|
            for a, low, high in rows -> Row.Linear("row", SparseVector.FromDense(ReadOnlySpan a), low, high)
        |]

    let program = ConvexProgram(ConvexSum.Zero, lower, Array.create lower.Length infinity, rows)
    WitnessCheck.ProvesInfeasible(program, Solution(StopReason.Infeasible, Point = point, Multipliers = multipliers))

[<Tests>]
let witnesses =
    let free = [| -infinity; -infinity |]

    testList
        "a witness"
        [
            test "is refused where the feasible points are merely far away" {
                Expect.isFalse
                    (proves [| 0.; 0. |] [ [| 1.; 1. |], 1e6, 1e6 ] [| 0.; 0. |] [| -1. |])
                    "a budget in money"

                let wedge = [ [| 1.; -1. |], 0., 0.; [| 1.; -0.999999 |], 1., infinity ]
                Expect.isFalse (proves free wedge [| 0.; 0. |] [| 1.; -1. |]) "rows that meet at a million"
            }

            test "may be inexact where the budget caps the weights" {
                let rows = [ [| 1.; 1. |], 1., 1.; [| 2.; 1. |], -infinity, 0.9 ]
                Expect.isTrue (proves [| 0.; 0. |] rows [| 0.; 1. |] [| -1.0001; 1. |]) "proof"
            }

            test "is refused for every feasible program, at any scale and with the multipliers that cancel best" {
                let random = Random 5
                let draw scale = scale * (random.NextDouble() - 0.5)
                let power low high = 10. ** float (random.Next(low, high))

                for _ in 1 .. 5000 * propertyScale do
                    let scale, tilt = power -3 13, power -7 1
                    let feasible = [| abs (draw scale); abs (draw scale) |]
                    let a = [| draw 1.; draw 1. |]
                    let b = [| a[0] * (1. + tilt); a[1] * (1. - tilt) |]
                    let rows = [ a, -infinity, dot a feasible; b, dot b feasible, infinity ]
                    let lower = if random.Next 2 = 0 then free else [| 0.; 0. |]
                    let point = [| draw (power -3 13); draw (power -3 13) |]
                    let price = power -9 10
                    Expect.isFalse (proves lower rows point [| price; -price |]) $"%A{rows} at %A{point}"
            }
        ]

[<Tests>]
let cash =
    let market = uniform [ 0.2; 0.1; 0.; 0. ] 0.
    let parity = Model.For(market).RiskBudget(vector [ 1.; 1.; 0.; 0. ])
    let sharpe = Model.For(market.WithExpectedReturns(vector [ 0.08; 0.04; 0.; 0. ])).MaxSharpe()
    // Each holds a third and two thirds, at this volatility.
    let invested = 0.2 * sqrt 2. / 3.

    testList
        "a ratio that ties over cash holds the least"
        [
            for backend in [ InteriorPointSolver() :> ISolver; OrToolsSolver() ] do
                for name, model in [ "parity", parity; "max_sharpe", sharpe ] do
                    for limit, rule, risky in
                        [
                            "a cap on volatility", Volatility |> atMost 0.05, 0.05 / invested
                            "a floor on cash", floor "A3" 0.1, 0.9
                            "a cap on an asset", weight "A2" |> atMost 0.5, 0.75
                        ] do
                        test $"%s{name} under %s{limit} on %s{backend.Name}" {
                            let weights = weightsOf (model.SubjectTo(rule).WithSolver backend)
                            expectAllNear 1e-7 [ risky / 3.; 2. * risky / 3. ] weights[..1] "risky weights"
                        }
        ]

[<Tests>]
let limits =
    let model =
        sixAssets
            .RiskBudget(fit = Fit.Closest)
            .SubjectTo(floor "equity" 0.5)
            .WithOptions(SolverOptions(Starts = 1000, TimeLimit = TimeSpan.FromHours 1.))

    testList
        "a time limit on many starts"
        [
            test "keeps the best that was certified" {
                let result =
                    solved (model.WithSolver(BackendCalls.outOfTimeAfter 100)) |> expectStatus Status.LocalOptimum

                expectMentions [ "'time_limit' cut the search short" ] (String.Join(' ', result.Warnings))
            }

            test "has no portfolio if none was" {
                model.WithSolver(BackendCalls.outOfTimeAfter 2)
                |> refused Status.LimitReached [ "time_limit" ]
                |> ignore
            }
        ]

[<Tests>]
let leverage =
    let model = Model.For(uniform [ 0.2; 0.2 ] -0.5).EqualWeight().WithLeverage 0.3

    testList
        "leverage"
        [
            test "warns of the stated limits that it breaks, and of no others" {
                let rules = [| (GrossExposure |> atMost 1.5).Named "gross cap"; capped 2.; Budget.EqualTo 1. |]
                let warnings (model: Model) = model.Solve().Warnings |> Seq.filter _.Contains("'leverage'")
                let warning = Seq.exactlyOne (warnings (model.SubjectTo rules))
                expectMentions [ "break 'gross cap' (the value is 3, and the bound 1.5)." ] warning
                Expect.isEmpty (warnings (model.SubjectTo(capped 2.))) "within the limits"
            }

            test "has its portfolio in the report" {
                expectMentions [ "The levered portfolio"; "150.0"; "Levered volatility" ] (report (model.Solve()))
            }
        ]

[<Tests>]
let orTools =
    testList
        "or_tools"
        [
            test "takes a box of a billion for no limit" {
                let model = sixAssets.LongOnly(false).MinRisk().SubjectTo(floor "equity" 0.5)
                let boxed = model.SubjectTo(EachWeight.Between(ModelVector.All -1e9, ModelVector.All 1e9))
                expectAllNear 1e-7 (weightsOf model) (weightsOf (boxed.WithSolver(OrToolsSolver()))) "weights"
            }

            test "tells a linear model that is only just infeasible" {
                for seed in 1..5 do
                    let model =
                        Model
                            .For(marketOfReturns (seededReturns seed 40 20))
                            .LongOnly(false)
                            .WithRisk(RiskMeasure.Cdar 0.8)

                    let short = model.MinRisk().SubjectTo(ExpectedReturn |> atMost -1.)
                    let least = (solved short).Portfolio.Risk

                    short.SubjectTo(Risk |> atMost (0.9999 * least)).WithSolver(OrToolsSolver())
                    |> refused Status.Infeasible [ "'risk'" ]
                    |> ignore
            }
        ]

[<Tests>]
let excluded =
    testList
        "a budget for an asset that a group's cap holds at 0"
        [
            for fit in [ Fit.Ratio; Fit.Proportional ] do
                test $"has no solution under %A{fit}" {
                    for seed in 1..20 do
                        Model.For(marketOfReturns (seededReturns seed 30 4)).RiskBudget(fit = fit)
                        |> _.SubjectTo(weight "A1" |> atMost 0.).WithSolver("interior_point")
                        |> refused Status.NoSolution [ "A1" ]
                        |> ignore
                }
        ]

/// An exact backend that calls everything infeasible.
type private Denier() =
    interface ISolver with
        member _.Name = "denier"
        member _.Refusal _ = null
        member _.Solve(_, _, _) = Solution StopReason.Infeasible

    interface Exact.IDecider with
        member _.Absence = null
        member _.Decide(_, _, _, _) = Exact.Decision StopReason.Infeasible

[<Tests>]
let exact =
    testList
        "an exact backend's infeasible"
        [
            test "is not believed without a witness" {
                sixAssets.MaxReturn().SubjectTo(capped 0.5).WithSolver(Denier())
                |> refused Status.Failed [ "no witness" ]
                |> ignore
            }

            test "has a witness for a clash in the last digits" {
                requireZ3 ()

                let model =
                    Model
                        .For(fourAssets)
                        .SubjectTo(floor "A1" 0.5, Turnover ModelVector.Equal |> atMost 0.4999999999999999)

                let run = SolveRun(Z3Solver(), SolverOptions(), Results.SolveLog "z3", Threading.CancellationToken.None)
                let result = ExactMandate.ConflictOnExactBackend(Pipeline.Prepare(model.State, run), run)
                Expect.equal (verdicts result |> List.map fst) [ "A1 floor"; "turnover"; "budget" ] "conflict"
                Expect.isFalse (result.Message.Contains "unchecked") result.Message
            }
        ]
