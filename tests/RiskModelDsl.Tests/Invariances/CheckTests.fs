module RiskModelDsl.Tests.InvarianceCheckTests

open System
open System.IO
open System.Text
open System.Text.Json
open System.Threading
open Expecto
open RiskModelDsl
open RiskModelDsl.FSharp

let private alike = Market.ofVolatilities [ "A", 0.2; "B", 0.2; "C", 0.2 ] 0.0

let private market =
    Market.ofVolatilities [ "A", 0.1; "B", 0.15; "C", 0.2; "D", 0.3 ] 0.2
    |> Market.withExpectedReturns [ 0.03; 0.04; 0.06; 0.07 ]

/// The verdicts on permutation, units, duplication, polico and leverage.
let private marks (report: InvarianceReport) =
    InvarianceReport.findings report
    |> List.map (function
        | Holds -> "+"
        | Broken _ -> "x"
        | NotApplicable _ -> "0"
        | Undecided _ -> "?")
    |> String.concat ""

let private hellingerDistance x y = sqrt (List.sum (List.map2 (fun a b -> (sqrt a - sqrt b) ** 2.0) x y) / 2.0)

let private squares =
    Quantity.separable
        "squares"
        {
            Term = (fun _ x -> x * x)
            Slope = (fun _ x -> 2.0 * x)
            Curvature = None
            NonNegative = false
        }

let private eachAlone model =
    Market.assets market
    |> List.fold (fun model asset -> withGroup $"only %s{asset}" [ asset ] model) model

[<Tests>]
let check =
    testList
        "check"
        [
            for name, expected, model in
                [
                    "risk parity", "++xx+", riskParity
                    "minimum variance", "++++x", minRisk
                    "maximum diversification", "+++++", maxDiversification
                    "maximum Sharpe ratio", "+++++", maxSharpe
                    "equal weights", "++xxx", equalWeight
                    "given weights", "+++++", givenWeights [ 0.1; 0.2; 0.3; 0.4 ]
                    "mean-variance, whose risk aversion has a unit", "+x++x", meanVariance 5.0
                    "a cap that a copy gets too", "++xx0", minRisk >> subjectTo [ eachWeight .<= 0.4 ]
                    "a group that a copy joins", "++++0", minRisk >> subjectTo [ weightOf [ "A"; "B" ] .<= 0.5 ]
                    "a cap on volatility, which is converted", "++++0", maxReturn >> subjectTo [ volatility .<= 0.12 ]
                    "signs",
                    "++xx+",
                    riskBudgetWith
                        { BudgetSpec.defaults with
                            Signs = Some(vector [ 1.0; 1.0; 1.0; -1.0 ])
                        }
                    "assets that are all told apart", "+++0x", minRisk >> eachAlone
                    "a function given as code", "+0++x", minimize (variance + 0.01 * squares)
                    "no portfolio", "00000", subjectTo [ eachWeight .<= 0.2 ]
                ] do
                test name {
                    let report = Model.ofMarket market |> model |> Model.check
                    Expect.equal (marks report) expected $"%O{report}"
                }

            // Twins of equal budget each hold 1/√2 of another asset's weight.
            test "a broken invariance says by how much and on which asset, as the closed form does" {
                let report = Model.check (Model.ofMarket alike)
                let twins, other = sqrt 2.0 / (sqrt 2.0 + 2.0), 1.0 / (sqrt 2.0 + 2.0)

                match report[Invariance.Duplication] with
                | Broken(Some(asset, deviation)) ->
                    expectNear 1e-9 (twins - 1.0 / 3.0) deviation "deviation"

                    expectMentions
                        [ $"Listing '%s{asset}' twice moves '%s{asset}' from 33.33%% to 41.42%%" ]
                        $"%O{report}"
                | _ -> failtest $"%O{report}"

                let expected = hellingerDistance [ twins; other; other ] (List.replicate 3 (1.0 / 3.0))
                expectNear 1e-9 expected (InvarianceReport.duplicationSensitivity report).Value "sensitivity"
            }

            test "the copy takes the original's budget, and all are rescaled" {
                let budgets = [ 0.5; 0.3; 0.2 ]
                let shares values = List.map (fun value -> value / List.sum values) values
                let doubled asset = budgets |> List.mapi (fun i b -> sqrt (if i = asset then 2.0 * b else b)) |> shares

                let expected =
                    [ 0..2 ] |> List.averageBy (doubled >> hellingerDistance (shares (List.map sqrt budgets)))

                let report = portfolio alike { riskBudget budgets } |> Model.check
                expectNear 1e-9 expected report.DuplicationSensitivity.Value "sensitivity"
            }

            test "short positions have no sensitivity" {
                let report =
                    portfolio (Market.ofVolatilities [ "A", 0.1; "B", 0.2 ] 0.75) {
                        minRisk
                        longOnly false
                    }
                    |> Model.check

                Expect.equal
                    (marks report, InvarianceReport.duplicationSensitivity report)
                    ("++++x", None)
                    $"%O{report}"
            }

            test "a copy's name clashes with no asset, and one asset has no order" {
                let awkward = Market.ofVolatilities [ "A", 0.1; "A (copy)", 0.2; "(mix)", 0.3 ] 0.0
                Expect.equal (marks (Model.check (Model.ofMarket awkward))) "++xx+" "awkward names"
                Expect.equal (marks (Model.check (Model.ofMarket (Market.select [ "A" ] awkward)))) "0++0+" "one asset"
            }

            test "a trial that is refused leaves the invariance undecided" {
                let newton = Solvers.NewtonSolver()

                let refusal (program: Programs.ConvexProgram) =
                    if program.VariableCount > 4 then
                        Some "it is too large"
                    else
                        None

                let solver =
                    Solver.create "small" refusal (fun settings stop program -> newton.Solve(program, settings, stop))

                let report = portfolio market { withSolver solver } |> Model.check
                Expect.equal (marks report) "++??+" $"%O{report}"
                expectMentions [ "too large" ] report[Invariance.Duplication].Message
            }

            test "it reports progress up to 1, and can be cancelled" {
                let seen = Collections.Concurrent.ConcurrentBag()
                let report = Model.ofMarket market |> Model.checkAsync seen.Add |> Async.RunSynchronously

                Expect.equal
                    (seen.Count, Seq.max seen)
                    (report.Findings |> Seq.sumBy _.Trials, 1.0)
                    "a report for each trial"

                Expect.throwsT<OperationCanceledException>
                    (fun () -> Model.For(market).Check(null, CancellationToken true) |> ignore)
                    "cancelled"
            }
        ]

let private command (model: string) (options: string list) =
    inTemporaryFolder (fun folder ->
        let path = Path.Combine(folder, "model.yaml")
        File.WriteAllText(path, model)
        use output = new MemoryStream()

        let exitCode =
            Cli.CommandLine.Run([| "check"; path; yield! options |], Cli.Terminal(output, Stream.Null))

        exitCode, Encoding.UTF8.GetString(output.ToArray()))

let private parity = "market: {volatilities: [20%, 20%, 20%]}"

[<Tests>]
let checkCommand =
    testList
        "check command"
        [
            test "a broken invariance is a finding, not an error" {
                let exitCode, text = command parity [ "--format"; "json" ]
                use json = JsonDocument.Parse text
                let duplication = json.RootElement.GetProperty("invariances")[2]
                let field (name: string) = duplication.GetProperty(name).ToString()

                Expect.equal
                    (exitCode, field "name", field "verdict", field "trials")
                    (0, "duplication", "broken", "3")
                    text

                expectNear 1e-9 (sqrt 2.0 - 4.0 / 3.0) (duplication.GetProperty("deviation").GetDouble()) "deviation"
                let expected = (Model.check (Model.ofMarket alike)).DuplicationSensitivity.Value

                expectNear
                    1e-12
                    expected
                    (json.RootElement.GetProperty("duplication_sensitivity").GetDouble())
                    "sensitivity"
            }

            test "the table and the CSV have a row for each invariance" {
                snd (command parity [])
                |> expectMentions [ "Broken: duplication, polico"; "8.09%"; "duplication sensitivity: 0.0592" ]

                snd (command parity [ "--format"; "csv" ])
                |> expectMentions [ "name,verdict,deviation,asset"; "leverage,holds" ]
            }

            test "a model with no portfolio gives its own outcome" {
                let exitCode, text = command $"%s{parity}\nconstraints: [box: {{max: 0.2}}]" [ "--format"; "json" ]
                Expect.equal exitCode 1 text
                expectMentions [ "\"infeasible\""; "box" ] text
            }
        ]
