/// A lying backend inside the outer loops: the search for λ, the non-convex steps and an integer solve.
module RiskModelDsl.Tests.Certificates.LyingLoopTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Numerics
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

/// Gives the optimum of a tilted program that has no integers, with that program's own multipliers.
let private liar (random: Random) size =
    FSharp.Solver.create "liar" (fun _ -> None) (fun settings stop program ->
        let tilt = Array.init program.VariableCount (fun _ -> size * (2. * random.NextDouble() - 1.))
        let objective = program.Objective.Plus(ConvexSum(SparseVector.FromDense(ReadOnlySpan tilt)))
        let near = ConvexProgram(objective, program.Lower.ToArray(), program.Upper.ToArray(), program.Rows)
        InteriorPointSolver().Solve(near, settings, stop))

let private kinds: (string * int * (Model -> Model)) list =
    [
        "a proportional fit", 60, (fun model -> model.RiskBudget(fit = Fit.Proportional).SubjectTo "w[A1] <= 10%")
        "a closest fit", 3, (fun model -> model.RiskBudget(fit = Fit.Closest).SubjectTo "w[A1] <= 10%")
        "a limit on names", 3, (fun model -> model.MinRisk().SubjectTo "count(w) <= 2")
    ]

[<Tests>]
let tests =
    testList
        "a lying backend has no wrong point certified in"
        [
            for name, models, stated in kinds do
                test name {
                    for seed in 1 .. models * propertyScale do
                        let random = Random seed
                        let volatilities = List.init 4 (fun _ -> 0.15 + 0.1 * random.NextDouble())
                        let model = stated (Model.For(uniform volatilities (0.4 * random.NextDouble())))
                        let right = weightsOf model

                        for size in [ 10.; 1e-1; 1e-3 ] do
                            let result = model.WithSolver(liar random size).Solve()

                            match result.Status with
                            | Status.Optimal
                            | Status.LocalOptimum -> expectAllNear 1e-5 right result.Candidate.Weights "weights"
                            | status -> Expect.contains [ Status.Failed; Status.LimitReached ] status result.Message
                }
        ]
