/// Calls a backend on a compiled program, with no pipeline between.
module RiskModelDsl.Tests.BackendCalls

open System
open System.Threading
open Expecto
open FsCheck.FSharp
open RiskModelDsl.Certificates
open RiskModelDsl.Programs
open RiskModelDsl.Solvers

let between (low: float) (high: float) : FsCheck.Gen<float> =
    Gen.choose (0, 10000) |> Gen.map (fun k -> low + (high - low) * float k / 10000.0)

let solveWith (settings: SolveSettings) (solver: ISolver) (program: ConvexProgram) : Solution =
    solver.Solve(program, settings, CancellationToken.None)

let solve (solver: ISolver) (program: ConvexProgram) : Solution = solveWith (SolveSettings()) solver program

let expectCertified (program: ConvexProgram) (solution: Solution) : unit =
    let certificate = KktCheck.Run(program, solution, 1e-8).Certificate
    Expect.isTrue certificate.Verified $"%A{solution.Reason} after %d{solution.Iterations}: %O{certificate}"

/// The bytes of a solve that stops after so many iterations. A collection on another thread can inflate one count, so this is the least of a few.
let allocatedBy (solver: ISolver) (program: ConvexProgram) (iterations: int) : int64 =
    let settings = SolveSettings(MaxIterations = Nullable iterations)

    let once _ =
        let before = GC.GetAllocatedBytesForCurrentThread()
        let solution = solveWith settings solver program
        let bytes = GC.GetAllocatedBytesForCurrentThread() - before
        Expect.equal solution.Iterations iterations "iterations"
        bytes

    List.init 5 once |> List.min

/// Does as interior_point does, until its time is up after so many calls.
let outOfTimeAfter (calls: int) =
    let inner, made = InteriorPointSolver() :> ISolver, ref 0

    { new ISolver with
        member _.Name = "hurried"
        member _.Refusal program = inner.Refusal program

        member _.Solve(program, settings, cancellation) =
            made.Value <- made.Value + 1

            if made.Value > calls then
                Solution StopReason.TimeLimit
            else
                inner.Solve(program, settings, cancellation)
    }
