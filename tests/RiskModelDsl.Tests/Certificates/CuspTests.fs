/// Market impact Σ|x − holdings|^p, whose curvature is infinite at no trade for p < 2.
module RiskModelDsl.Tests.Certificates.CuspTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private market = uniform [ 0.2; 0.25; 0.3; 0.15 ] 0.3
let private equal = Array.create 4 0.25
let private slopeOf power (trade: float) = power * float (sign trade) * abs trade ** (power - 1.)
let private impactAt power (x: float[]) = x |> Array.sumBy (fun x -> abs (x - 0.25) ** power)

let private impactFrom (holdings: float[]) power =
    Separable(
        "impact",
        (fun i x -> abs (x - holdings[i]) ** power),
        (fun i x -> slopeOf power (x - holdings[i])),
        fun i x -> power * (power - 1.) * abs (x - holdings[i]) ** (power - 2.)
    )

let private impact = impactFrom equal
let private from (start: float[]) (model: Model) = model.WithOptions(SolverOptions(Start = vector start))
let private on (solver: ISolver) (model: Model) = if isNull solver then model else model.WithSolver solver

/// The least variance + cost, by ternary searches over trades between two assets.
let private leastByPairs (cost: float[] -> float) =
    let total x = dot x (covarianceTimes market x) + cost x

    let traded (x: float[]) i j amount =
        x
        |> Array.mapi (fun k w ->
            w
            + (if k = i then amount
               elif k = j then -amount
               else 0.))

    let improve (x: float[]) (i, j) =
        let narrow (low, high) _ =
            let left, right = (2. * low + high) / 3., (low + 2. * high) / 3.

            if total (traded x i j left) < total (traded x i j right) then
                low, right
            else
                left, high

        List.fold narrow (-x[i], x[j]) [ 1..60 ] |> fst |> traded x i j

    [
        for _ in 1..15 do
            yield! [ 0, 1; 0, 2; 0, 3; 1, 2; 1, 3; 2, 3 ]
    ]
    |> List.fold improve equal
    |> total

[<Tests>]
let tests =
    let model = Model.For market

    let general: (string * ISolver) list =
        [ "auto", null; "interior_point", InteriorPointSolver(); "or_tools", OrToolsSolver() ]

    testList
        "a cost with a cusp"
        [
            for name, solver in ("newton", NewtonSolver() :> ISolver) :: general do
                test $"is minimised by %s{name} from any start" {
                    for start in [ equal; [| 1.; 0.; 0.; 0. |] ] do
                        let result = model.Minimize(Variance + 0.01 * impact 1.5) |> from start |> on solver |> solved
                        expectNear 1e-9 0.020506814 result.Objective.Value "the objective"
                        Expect.isEmpty result.Warnings "warnings"
                }

            for power in [ 1.1; 1.5; 3. ] do
                let least = lazy leastByPairs (fun x -> 0.01 * impactAt power x)
                let withTurnover x = 0.01 * impactAt power x + 0.012 * impactAt 1. x

                for name, solver in general do
                    test $"of power %g{power} is a term or a limit on %s{name}" {
                        let charged =
                            model.Minimize(Variance + 0.01 * impact power) |> from equal |> on solver |> solved

                        expectNear 1e-9 least.Value charged.Objective.Value "the objective"

                        let x = charged.Portfolio.ToArray()
                        let limited = model.MinRisk().SubjectTo(impact power |> atMost (impactAt power x))
                        expectAllNear 1e-6 x (limited |> from equal |> on solver |> weightsOf) "as a limit"
                    }

                    test $"of power %g{power} leaves trades of exactly 0 beside turnover on %s{name}" {
                        let result =
                            model.Minimize(Variance + 0.01 * impact power + 0.012 * Turnover(vector equal))
                            |> on solver
                            |> solved

                        expectNear 1e-9 (leastByPairs withTurnover) result.Objective.Value "the objective"
                        Expect.contains (result.Portfolio.ToArray()) 0.25 "a weight that is not traded"
                    }

            test "does not have 'no trade' certified, as a term or as a limit" {
                let idle =
                    FSharp.Solver.create "idle" (fun _ -> None) (fun _ _ program ->
                        Solution(StopReason.Converged, Point = equal, Multipliers = Array.create program.Rows.Count 1.))

                for stated in
                    [
                        model.Minimize(Variance + 0.01 * impact 1.5)
                        model.MinRisk().SubjectTo(impact 1.5 |> atMost 0.01)
                    ] do
                    stated.WithSolver idle |> refused Status.Failed [ "certificate" ] |> ignore
            }

            test "has its right curvature accepted, however near a sample lies" {
                let random = Random 1
                let sample = Array.init 4 (fun _ -> (0.5 + random.NextDouble()) / 4.)

                for distance in [ 0.; 1e-12; 1e-9; 1e-6; 1e-4 ] do
                    model.Minimize(Variance + 0.01 * impactFrom (Array.map ((+) distance) sample) 1.5)
                    |> solved
                    |> ignore
            }

            test "has a wrong curvature named with its asset" {
                let curvature = Func<_, _, _>(fun i _ -> if i = 2 then 2.1 else 2.)

                expectMisuse [ "second derivatives"; "'mine'"; "'A3'" ] (fun () ->
                    model.Minimize(Separable("mine", (fun _ x -> x * x), (fun _ x -> 2. * x), curvature)))
            }
        ]

[<Tests>]
let callbacks =
    let model = Model.For market
    let told (result: Result) = String.Join(" ", result.Message, String.Join(" ", result.Warnings))

    testList
        "a faulty callback"
        [
            test "with a kink at the answer is told that it is not smooth" {
                let slope x = float (sign (x - 0.25))
                let separable = Separable("mine", (fun _ x -> abs (x - 0.25)), fun _ x -> slope x)
                let smooth = Smooth("mine", impactAt 1., Array.map slope)

                for mine in [ separable; smooth ] do
                    let result = model.Minimize(Variance + 0.012 * mine).Solve()
                    expectMentions [ "'mine' is not smooth"; "asset 'A"; "0.25" ] (told result)

                    if result.HasPortfolio then
                        let least = leastByPairs (fun x -> 0.012 * impactAt 1. x)
                        expectNear 1e-9 least result.Objective.Value "the objective"
            }

            test "with a kink elsewhere is left in peace" {
                let mine = Separable("mine", (fun _ x -> abs (x - 0.9)), fun _ x -> float (sign (x - 0.9)))
                Expect.isEmpty (solved (model.Minimize(Variance + 0.01 * mine))).Warnings "warnings"
            }

            test "that throws gives a result that names it" {
                let guarded (x: float) value = if x > 0.45 then invalidOp "no quote" else value
                let separable = Separable("mine", (fun _ x -> guarded x (x * x)), fun _ x -> 2. * x)
                let smooth = Smooth("mine", (fun x -> dot x x), Array.map (fun x -> guarded x (2. * x)))

                for mine in [ separable; smooth ] do
                    let result = model.Minimize(Variance + 1e-4 * mine).Solve()
                    Expect.isFalse result.HasPortfolio "weights"
                    expectMentions [ "'mine' threw InvalidOperationException"; "no quote" ] result.Message
            }

            test "that throws at once is a misuse" {
                expectMisuse [ "'mine'"; "'A1'"; "no quote" ] (fun () ->
                    model.Minimize(Separable("mine", (fun _ _ -> invalidOp "no quote"), fun _ _ -> 0.)))
            }
        ]
