/// Work is cancelled from its own reports of progress, so nothing here depends on the clock.
module RiskModelDsl.Tests.Solving.StopTests

open System
open System.IO
open System.Text.Json
open System.Threading
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.FSharp
open RiskModelDsl.Numerics
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.StudyRuns

/// The outcome of work that is cancelled at the first report with these words.
let private cancelledAt (words: string) (work: CancellationToken -> 'T) =
    use source = new CancellationTokenSource()

    use _watching =
        LongWork.Watched(fun text ->
            if text.Contains words then
                source.Cancel())

    work source.Token

let private expectCancelled what (work: unit -> 'T) = Expect.throwsT<OperationCanceledException> (work >> ignore) what

let private market =
    "assets: [A, B, C, D]\nmarket: {volatilities: [10%, 15%, 20%, 25%], correlations: 0.2}\nobjective: min_risk\n"

let private clashing =
    market
    + "constraints: [{name: a, rule: 'w[A] >= 60%'}, {name: b, rule: 'w[B] >= 50%'}, {name: c, rule: 'w[C] <= 50%'}]"

let private tooFewNames = market + "constraints: [w <= 40%, {cardinality: {max: 2}}, 'w[A] <= 30%']"

let private tooFewOrders =
    market
    + "holdings: {values: [500, 500, 0, 0]}\ntrading: {max_trades: 1, cost: 10bp}\n"
    + "constraints: [{name: cap, rule: w <= 34%}]"

let private conflictIn (printed: string) =
    let json = JsonDocument.Parse(printed).RootElement
    textsAt "status" json, set (textsAt "conflict" json), json.GetProperty("conflict_minimal").GetBoolean()

let private returns = seededReturns 1 60 12

/// 600 stocks with a dense covariance, of which each third is a group.
let private dense (constraints: Constraint list) =
    let random = Random 1
    let betas = Array.init 600 (fun _ -> 0.1 + 0.1 * random.NextDouble())
    let entry i j = betas[i] * betas[j] + (if i = j then 0.04 else 0.)

    let given =
        Market.FromCovariance(ModelMatrix.op_Implicit (Array.init 600 (fun i -> Array.init 600 (entry i))))

    Model.For(given).MinRisk().SubjectTo(Array.ofList constraints)

let private third k = Quantities.Weight [ for i in 1..200 -> $"A%d{200 * k + i}" ]

[<Tests>]
let tests =
    testList
        "Stopping"
        [
            for command, model in [ "solve", clashing; "solve", tooFewNames; "rebalance", tooFewOrders ] do
                test $"a conflict search that is cancelled still says infeasible: %s{command}, %d{model.Length}" {
                    withFiles [ "m.yaml", model ] (fun path ->
                        let arguments = [ command; path "m.yaml"; "--format"; "json" ]
                        let _, minimal, isMinimal = conflictIn (runCommand arguments).Printed
                        Expect.isTrue isMinimal "left alone, it is minimal"

                        let stopped = cancelledAt "conflict: at most" (fun token -> runUntil token arguments)
                        let status, names, isMinimal = conflictIn stopped.Printed
                        Expect.equal (stopped.ExitCode, status, isMinimal) (1, [ "infeasible" ], false) stopped.Printed
                        Expect.isTrue (Set.isSubset minimal names) stopped.Printed)
                }

            test "the screen, the report and the result mark a conflict that may not be minimal" {
                withFiles [ "m.yaml", clashing ] (fun path ->
                    let arguments = [ "solve"; path "m.yaml"; "--report"; path "r.html" ]
                    let stopped = cancelledAt "conflict: at most" (fun token -> runUntil token arguments)
                    expectMentions [ "cancelled"; "Perhaps not minimal" ] stopped.Printed
                    expectMentions [ "perhaps not minimal" ] (File.ReadAllText(path "r.html")))

                let model = ModelFile.Parse clashing
                let answering = model.WithOptions(SolverOptions(AnswersWhenCancelled = true))
                Expect.equal (Outcome.conflictIsMinimal (model.Solve())) (Some true) "whole"
                Expect.equal (Outcome.conflictIsMinimal (cancelledAt "at most" answering.Solve)) (Some false) "stopped"
                Expect.equal (Outcome.conflictIsMinimal (ModelFile.Parse(market).Solve())) None "no conflict"
                expectCancelled "a token throws" (fun () -> cancelledAt "at most" model.Solve)
            }

            test "a conflict that is stopped while it is measured is still minimal" {
                let model = (ModelFile.Parse clashing).WithOptions(SolverOptions(AnswersWhenCancelled = true))
                let result = cancelledAt "measuring" model.Solve |> expectStatus Status.Infeasible
                Expect.equal (Outcome.conflictIsMinimal result, result.Conflict.Count) (Some true, 4) result.Message
            }

            for step, keys in
                [
                    "reading p.csv", ""
                    "estimating", ""
                    "denoising", ", estimator: denoise"
                    "principal components", ", factors: {pca: 2}"
                    "clustering", "}\nclusters: {count: 2"
                ] do
                test $"loading shows, and stops at, the step '%s{step}'" {
                    let files =
                        [
                            "p.csv", csvOf (namesOf 12) (pricesOf returns)
                            "m.yaml", $"market: {{prices: p.csv%s{keys}}}"
                        ]

                    withFiles files (fun path ->
                        let load (token: CancellationToken) =
                            RiskModelDsl.Cancellable.Run((fun () -> ModelFile.Load(path "m.yaml")), token)

                        expectCancelled step (fun () -> cancelledAt step load)
                        let arguments = [ "solve"; path "m.yaml"; "--out"; path "out.json" ]
                        let stopped = cancelledAt step (fun token -> runUntil token arguments)
                        Expect.equal (stopped.ExitCode, File.Exists(path "out.json")) (3, false) stopped.Printed)
                }

            test "a file that is cancelled while it is written leaves the old one, and no draft" {
                withFiles [ "m.yaml", market; "out.csv", "old" ] (fun path ->
                    let arguments = [ "solve"; path "m.yaml"; "--out"; path "out.csv" ]
                    let stopped = cancelledAt "Writing" (fun token -> runUntil token arguments)
                    let left = Directory.GetFiles(path "").Length

                    Expect.equal
                        (stopped.ExitCode, File.ReadAllText(path "out.csv"), left)
                        (3, "old", 2)
                        stopped.Printed)
            }

            test "one large factorisation sees a token, and a time limit that has passed" {
                let factorise () =
                    let identity = Matrix(600, 600)

                    for i in 0..599 do
                        identity[i, i] <- 1.

                    Cholesky.TryFactor(identity, 600)

                using (LongWork.Under(CancellationToken true)) (fun _ -> expectCancelled "token" factorise)

                using (LongWork.Under(CancellationToken.None, TimeSpan.FromSeconds -1.)) (fun _ ->
                    Expect.throwsT<TimeLimitException> (factorise >> ignore) "time")

                Expect.isTrue (factorise ()) "afterwards"
            }

            test "a solve that is given no token takes that of the work around it" {
                let solve (token: CancellationToken) =
                    RiskModelDsl.Cancellable.Run((fun () -> sixAssets.MinRisk().Solve()), token)

                expectCancelled "solve" (fun () -> cancelledAt "Solving" solve)
                let loading = Cancellable.runAsync (fun () -> Model.parse market)
                Expect.equal (Async.RunSynchronously loading).Market.Assets.Count 4 "assets"
            }

            test "what loading took counts against the time limit" {
                let hour = TimeSpan.FromHours 1.
                let model = sixAssets.WithOptions(SolverOptions(TimeLimit = hour, TimeSpent = hour))
                refused Status.LimitReached [ "3600 s" ] model |> ignore
            }

            test "a linear conflict beside a dense covariance is found before the model is solved" {
                let caps = [ for k in 0..2 -> (third k |> atMost 0.3).Named $"third %d{k}" ]

                for objective in [ id; (fun (model: Model) -> model.RiskBudget ModelVector.Equal) ] do
                    let model = objective (dense ((Quantities.Volatility |> atMost 0.5) :: caps))
                    let result = model.Solve()
                    let moves = [ for clash in result.Conflict -> clash.Relaxation.Value ]
                    expectAllNear 1e-7 [ 0.1; 0.1; 0.1; 0.1 ] moves result.Message
                    Expect.isTrue (result.Conflict |> Seq.forall _.MakesFeasible.Value) result.Message
                    Expect.equal result.Solver.Iterations 0 "no backend was given the covariance"
            }

            test "a dense rule that the linear ones leave broken takes part in the conflict" {
                let relaxed = dense [ third 0 |> atLeast 0.9 ]
                let least = volatilityOf relaxed.Market (weightsOf relaxed)
                let result = relaxed.SubjectTo((Quantities.Volatility |> atMost (least - 0.001)).Named "cap").Solve()
                let cap = (expectStatus Status.Infeasible result).Conflict |> Seq.find (fun clash -> clash.Name = "cap")
                expectNear 1e-7 0.001 cap.Relaxation.Value result.Message
                Expect.equal result.Solver.Iterations 0 "the least risk shows the clash before the model is solved"
            }
        ]
