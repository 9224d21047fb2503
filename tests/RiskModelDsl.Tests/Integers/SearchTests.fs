module RiskModelDsl.Tests.Integers.SearchTests

open System
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Programs
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private names (most: int) = Quantities.Cardinality [] |> atMost (float most)

let private market seed assets =
    let random = Random(seed: int)
    let draws low high = List.init assets (fun _ -> low + (high - low) * random.NextDouble())
    let loadings = List.transpose [ draws 0.05 0.25; draws -0.1 0.1 ]

    let factors =
        Market.FromFactors(matrix loadings, matrix [ [ 1. ]; [ 0.; 1. ] ], vector (draws 0.01 0.05))

    let dense = [ for i in 0 .. assets - 1 -> [ for j in 0..i -> factors.Covariance[i, j] ] ]
    Market.FromCovariance(matrix dense).WithExpectedReturns(vector (draws 0.01 0.1))

let private tracker assets held =
    Model.For(market 2 assets).Minimize(Quantities.TrackingError ModelVector.Equal).SubjectTo(names held)

/// One for each way in which nodes are solved: kinks in pieces, a quadratic cap, and the interior-point method.
let private kinds: (string * (int -> Model)) list =
    let turnover = Quantities.Turnover ModelVector.Equal
    let tracking = Quantities.TrackingError ModelVector.Equal

    [
        "costs and a cap on turnover",
        fun seed ->
            Model
                .For(market seed 7)
                .Minimize(Quantities.Variance + 0.02 * turnover)
                .SubjectTo(names 4, Quantities.MinPosition 0.1, turnover |> atMost 0.95)
        "a cap on tracking error",
        (fun seed -> Model.For(market seed 7).MaxReturn().SubjectTo(names 3, tracking |> atMost 0.09))
        "CVaR",
        fun seed ->
            Model
                .For(marketOfReturns (seededReturns seed 40 5))
                .WithRisk(RiskMeasure.Cvar 0.8)
                .MinRisk()
                .SubjectTo(names 2)
    ]

let private agreesWithOrTools (model: Model) =
    let ours, theirs = model.Solve(), model.WithSolver("or_tools").Solve()
    Expect.equal ours.Status theirs.Status ours.Message

    if ours.HasPortfolio then
        expectNear 1e-6 theirs.Objective.Value ours.Objective.Value "the objective"
        Expect.isTrue ours.BoundIsChecked "checked"

/// Prunes every node that cannot cut the objective to a tenth, and then claims to have proved its incumbent.
let private overzealous =
    let backend = Solvers.BranchAndBoundSolver()

    { new ISolver with
        member _.Name = "overzealous"
        member _.Refusal program = backend.Refusal program

        member _.Solve(program, settings, cancellation) =
            let found = backend.Solve(program, SolveSettings(Gap = 0.9, Proof = settings.Proof), cancellation)
            Solution(StopReason.Converged, Point = found.Point, ObjectiveBound = program.Objective.Value found.Point)
    }

[<Tests>]
let tests =
    testList
        "The integer search"
        [
            for name, build in kinds do
                testPropertyWithConfig (seeded 4) $"agrees with or_tools on %s{name}"
                <| Prop.forAll (Arb.fromGen (Gen.choose (0, 999_999))) (build >> agreesWithOrTools)

            test "that prunes wrongly is caught" {
                let best = solved (tracker 20 4)
                let result = (tracker 20 4).Solve overzealous |> expectStatus Status.LocalOptimum
                Expect.isLessThan result.Bound.Value (0.99 * best.Objective.Value) "only the checked bound is given"
                expectMentions [ "No proof" ] (String.concat " " result.Warnings)
            }

            test "stops at its gap, with weights and a bound that holds" {
                let best = solved (tracker 24 5)
                let result = (tracker 24 5) |> FSharp.Settings.withGap 0.1 |> solved |> expectStatus Status.LocalOptimum
                Expect.isLessThanOrEqual result.Gap.Value 0.1 "the gap"
                Expect.isLessThanOrEqual result.Bound.Value best.Objective.Value "the bound"
                Expect.isLessThan result.Solver.Iterations best.Solver.Iterations "nodes"
                Expect.isTrue (result.BoundIsChecked && result.Warnings.Count = 0) "checked, and nothing to warn of"
            }

            test "reports an incumbent that only falls, and a bound that only rises" {
                let states = ResizeArray<Modeling.SearchState>()

                let result = (tracker 24 5).WithOptions(SolverOptions(OnSearch = Action<_> states.Add)) |> solved

                let bounds =
                    [
                        for state in states do
                            if state.Bound.HasValue then
                                state.Bound.Value
                    ]

                let incumbents = [ for state in states -> state.Incumbent ]
                Expect.isAscending bounds "bounds"
                Expect.isDescending incumbents "incumbents"
                expectNear 1e-7 result.Objective.Value (List.last bounds) "the last bound"
                expectMentions [ "best"; "bound"; "gap 0.00%" ] (string (Seq.last states))
            }

            testSequenced (
                test "is the same on one thread as on several" {
                    let on threads =
                        let usual = Numerics.Workers.Limit

                        try
                            Numerics.Workers.Limit <- threads
                            let model = Model.For(marketOfReturns (seededReturns 5 100 60)).SubjectTo(names 10)
                            let hard = model.Minimize(Quantities.TrackingError ModelVector.Equal)
                            let result = hard.WithOptions(SolverOptions(MaxIterations = 1000)).Solve()
                            (expectStatus Status.LimitReached result).Incumbent.ToArray(), result.Bound.Value
                        finally
                            Numerics.Workers.Limit <- usual

                    Expect.equal (on 3) (on 1) "the incumbent and the bound, to the last bit"
                }
            )
        ]
