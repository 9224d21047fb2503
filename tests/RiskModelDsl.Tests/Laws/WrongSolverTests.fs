/// Backends and answers that are wrong on purpose, to show that the laws and the suite can fail.
module RiskModelDsl.Tests.WrongSolverTests

open System
open System.Threading
open Expecto
open RiskModelDsl
open RiskModelDsl.FSharp
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Testing
open RiskModelDsl.Testing.Judging

let private honest = InteriorPointSolver()

let private takes = ModelKinds.All &&& ~~~(ModelKinds.LinearInteger ||| ModelKinds.QuadraticInteger)

let private solving solve = Solver.create "wrong" (honest.Refusal >> Option.ofObj) solve

let private rightly settings stop program = honest.Solve(program, settings, stop)

let private converged point multipliers = Solution(StopReason.Converged, Point = point, Multipliers = multipliers)

let private returnsItsStart =
    solving (fun settings _ program ->
        let n = program.VariableCount
        converged (Option.ofObj settings.Start |> Option.defaultValue (Array.create n (1.0 / float n))) [||])

let private dropsConstraint =
    solving (fun settings stop program ->
        match List.ofSeq program.Rows |> List.rev with
        | _ :: (_ :: _ as kept) ->
            let solution = rightly settings stop (program.With(rows = List.rev kept))
            converged solution.Point (Array.append solution.Multipliers [| 0.0 |])
        | _ -> rightly settings stop program)

let private wrongMultiplier =
    solving (fun settings stop program ->
        let solution = rightly settings stop program
        converged solution.Point (solution.Multipliers |> Array.map ((*) 1.01)))

let private expectFailure words (action: unit -> unit) =
    Expect.throwsC action (fun error ->
        Expect.isTrue (error :? VerificationException) $"%O{error}"
        expectMentions words error.Message)

let private options =
    LawOptions(Count = 30, Markets = MarketKinds.Factor, LinearOnly = true, MaxAssets = 4)

let private constrained (sample: Sample) =
    portfolio sample.Market {
        minRisk
        yield! sample.Constraints
    }

let private failing (solver: ISolver) kinds (name: string) =
    (Conformance.Checks(solver, kinds) |> Seq.find _.Name.Contains(name)).Verify

[<Tests>]
let solvers =
    testList
        "wrong solvers"
        [
            for name, solver, case in
                [
                    "returns its start", returnsItsStart, "Budgets: solves risk parity"
                    "drops a constraint", dropsConstraint, "Quadratic: solves the price of a floor"
                    "has a wrong multiplier", wrongMultiplier, "Linear: solves the price of a row"
                ] do
                test $"one that %s{name} breaks the laws" {
                    for law in [ Laws.Kkt; Laws.Feasibility ] do
                        expectFailure [ "is broken (seed 1)"; "did not pass the certificate"; "market:" ] (fun () ->
                            law.VerifySamples(constrained >> withSolver solver, options))
                }

                test $"one that %s{name} does not conform" {
                    expectFailure [ "'wrong' fails"; case ] (fun () -> Conformance.Verify(solver, takes))
                }

            let unlimited (settings: SolveSettings) = SolveSettings(Start = settings.Start)

            let scribbling (settings: SolveSettings) stop program =
                Option.ofObj settings.Start |> Option.iter (fun start -> start[0] <- 1.0)
                rightly settings stop program

            let alwaysConverged settings stop (program: ConvexProgram) =
                match rightly settings stop program with
                | solution when solution.Reason = StopReason.Converged -> solution
                | _ -> converged (Array.create program.VariableCount 0.5) [||]

            for check, words, solver in
                [
                    "cancelled", "did not throw", solving (fun settings _ -> rightly settings CancellationToken.None)
                    "time is up", "no time left", solving (unlimited >> rightly)
                    "iterations", "1 was allowed", solving (unlimited >> rightly)
                    "any start", "wrote to the start", solving scribbling
                    "limits that clash", "says that it converged", solving alwaysConverged
                    "risk parity", "threw InvalidOperationException: broken", solving (fun _ _ _ -> invalidOp "broken")
                    "refuses minimum positions", "without a reason", Solver.create "mute" (fun _ -> Some "") rightly
                    "solves risk parity",
                    "status is unsupported",
                    Solver.create "idle" (fun _ -> Some "it rests") rightly
                    "has a name", "empty", Solver.create "" (fun _ -> None) rightly
                ] do
                test $"the check '%s{check}' can fail" { expectFailure [ words ] (failing solver takes check) }

            test "a backend that takes more than it says does not conform" {
                expectFailure
                    [ "not said to take Linear" ]
                    (failing honest ModelKinds.Budgets "refuses the price of a row")
            }
        ]

/// The certificate stops every wrong solver. To reach a law's own test, it is shown the certified answer of another model.
[<Tests>]
let answers =
    let sample =
        Generators.Samples(SampleOptions(Markets = MarketKinds.Factor, MinAssets = 4)).Generator
        |> fun samples -> FsCheck.Fluent.Gen.Sample(samples, 1, FsCheck.Rnd 5UL, 1)[0]

    let start = Model.ofMarket sample.Market

    testList
        "wrong answers"
        [
            for name, judge, asked, answered, words in
                [
                    "KKT", Optimality.Judge, minRisk, riskParity, "are better"
                    "KKT of a ratio", Optimality.Judge, riskParity, riskBased 2.0 0.0, "are better"
                    "KKT at a pole", Optimality.Judge, riskParity, maxReturn, "is not defined"
                    "feasibility", AnswerLaws.Feasibility, subjectTo [ eachWeight .<= 0.25 ], minRisk, "past its bound"
                    "budget equation", AnswerLaws.BudgetEquation, riskParity, minRisk, "has a risk share of"
                    "risk ordering", BudgetTheorems.RiskOrdering, riskParity, maxReturn, "is not between"
                ] do
                test name {
                    let subject = Subject(sample, (fun _ -> asked start), Outcome = Model.solve (answered start))
                    expectFailure [ words ] (fun () -> judge subject)
                }
        ]
