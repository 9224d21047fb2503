module RiskModelDsl.Tests.FSharpLanguageTests

open System
open System.IO
open System.Reflection
open System.Threading
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.Models
open RiskModelDsl.FSharp

let private market =
    Market.ofVolatilities [ "A", 0.1; "B", 0.2; "C", 0.4 ] 0.0
    |> Market.withExpectedReturns [ 0.03; 0.06; 0.10 ]

let private expectWeights expected model = expectAllNear 1e-7 expected (weightsOf model) "weights"

[<Tests>]
let expression =
    testList
        "portfolio expression"
        [
            test "let, if, match, for and yield! work" {
                let build capped =
                    portfolio market {
                        let cap = 0.5
                        minRisk

                        if capped then
                            for asset in [ "A"; "B" ] do
                                weight asset |> atMost cap |> named $"%s{asset} cap"
                        else
                            yield! [ weight "C" .>= cap ]

                        match capped with
                        | true -> withLeverage 0.1
                        | false -> ()
                    }

                expectWeights [ 0.5; 0.4; 0.1 ] (build true)
                expectWeights [ 0.4; 0.1; 0.5 ] (build false)
            }

            test "a later line wins, and extend leaves its model as it was" {
                let parity = portfolio market { () }

                extend parity {
                    maxReturn
                    minRisk
                }
                |> expectWeights [ 16.0 / 21.0; 4.0 / 21.0; 1.0 / 21.0 ]

                expectWeights [ 4.0 / 7.0; 2.0 / 7.0; 1.0 / 7.0 ] parity
            }

            test "quantities take operators, and bound one another" {
                portfolio market {
                    minimize (-expectedReturn + constant 1.0)
                    weight "C" .<= (weight "A" + weight "B" - weight "C") / 2.0
                    total [ weight "A"; 2.0 * weight "A" ] .>= weight "B" * 3.0
                }
                |> expectWeights [ 0.375; 0.375; 0.25 ]
            }

            test "functions of your own are F# functions" {
                let squares =
                    {
                        Value = Array.sumBy (fun x -> x * x)
                        Gradient = Array.map ((*) 2.0)
                        Hessian = Some(fun x -> Array2D.init x.Length x.Length (fun i j -> if i = j then 2.0 else 0.0))
                    }

                let length (x: float[]) = sqrt (squares.Value x)

                let norm =
                    {
                        Value = length
                        Gradient = (fun x -> x |> Array.map (fun w -> w / length x))
                        Hessian = None
                    }

                let weighted =
                    {
                        Term = fun i x -> float (i + 1) * x * x
                        Slope = fun i x -> 2.0 * float (i + 1) * x
                        Curvature = Some(fun i _ -> 2.0 * float (i + 1))
                        NonNegative = false
                    }

                expectWeights
                    (List.replicate 3 (1.0 / 3.0))
                    (portfolio market { minimize (Quantity.smooth "squares" squares) })

                expectWeights
                    [ 6.0 / 11.0; 3.0 / 11.0; 2.0 / 11.0 ]
                    (portfolio market { minimize (Quantity.separable "weighted" weighted) })

                portfolio market {
                    withRisk (Risk.smooth "length" norm)
                    riskBudget [ 1.0; 4.0; 4.0 ]
                }
                |> expectWeights [ 0.2; 0.4; 0.4 ]
            }

            test "misuse raises at once" {
                expectMisuse [ "Gold" ] (fun () -> portfolio market { weight "Gold" .<= 0.1 })
            }
        ]

let private kindOf model =
    match Model.solve model with
    | Unbounded direction -> $"""unbounded %d{sign direction["C"]}"""
    | Solved held -> $"""solved %.2f{(Portfolio.weights held)["C"]}"""
    | Infeasible conflict -> conflict |> List.map _.Constraint |> List.sort |> String.concat ", "
    | NotSolved reason -> reason

[<Tests>]
let outcomes =
    testList
        "F# outcomes"
        [
            test "patterns tell the outcomes apart" {
                Expect.equal (kindOf (portfolio market { maxReturn })) "solved 1.00" "solved"

                Expect.equal
                    (kindOf (portfolio market { eachWeight .<= 0.2 |> named "cap" }))
                    "budget, cap"
                    "infeasible"

                Expect.equal (kindOf (Model.ofMarket market |> maxReturn |> longOnly false)) "unbounded 1" "unbounded"
                expectMentions [ "cannot take" ] (kindOf (Model.ofMarket market |> minRisk |> withBackend "sca"))
            }

            test "what is undefined is None, and the rest is in lists and maps" {
                let result = Market.ofCovariance [] [ [ 0.01 ]; [ 0.0; 0.04 ] ] |> Model.ofMarket |> Model.solve
                let held = (Outcome.portfolio result).Value
                Expect.equal (Portfolio.toList held |> List.map fst) [ "A1"; "A2" ] "names"
                expectAllNear 1e-9 [ 0.5; 0.5 ] (Portfolio.assets held |> List.choose _.RiskShare) "shares"
                expectNear 1e-9 (sqrt 2.0) (Portfolio.diversificationRatio held).Value "diversification"

                Expect.allEqual
                    [
                        Portfolio.sharpeRatio held
                        Portfolio.beta held
                        Portfolio.tryWeight "A3" held
                        Outcome.gap result
                    ]
                    None
                    "undefined"

                Expect.equal
                    (Outcome.constraints result |> List.map _.Constraint)
                    [ "long_only"; "budget" ]
                    "constraints"

                Expect.isError
                    (Model.solve (portfolio market { eachWeight .<= 0.2 }) |> Outcome.toResult)
                    "no portfolio"
            }

            test "cancelling a workflow stops the backend" {
                use source = new CancellationTokenSource()
                let wasTold = Tasks.TaskCompletionSource<bool>()

                let solve _ (stop: CancellationToken) _ =
                    source.Cancel()
                    wasTold.SetResult stop.IsCancellationRequested
                    raise (OperationCanceledException stop)

                let work =
                    portfolio market { withSolver (Solver.create "patient" (fun _ -> None) solve) } |> Model.solveAsync

                let task = Async.StartAsTask(work, cancellationToken = source.Token)
                Expect.isTrue wasTold.Task.Result "the backend has the workflow's token"
                Expect.throws task.Wait "no result"
                Expect.isTrue task.IsCanceled "the workflow is cancelled, not faulted"
            }

            test "claims are proved or refuted" {
                requireZ3 ()
                let model = portfolio market { eachWeight .<= 0.4 }

                match
                    Model.prove (weight "A" .>= 0.2) model,
                    Model.proveAsync (weight "A" .>= 0.3) model |> Async.RunSynchronously
                with
                | Proved, Refuted weights -> Expect.isLessThan weights["A"] 0.3 "the counterexample"
                | first, second -> failtest $"%O{first}\n%O{second}"
            }

            test "markets, models and results print readably" {
                let model = portfolio market { weight "A" .<= 0.5 |> named "cap" }
                Expect.equal $"%A{market}" "market of A, B and C" "market"
                expectMentions [ "risk_budget on 3 assets"; "cap: group A <= 0.5" ] $"%A{model}"
                expectMentions [ "optimal:"; "risk share"; "50.00%" ] $"%A{Model.solve model}"
            }

            test "no function takes or gives a Func, a Nullable or an out parameter" {
                // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
                let rec isForeign (shape: Type) =
                    shape.IsByRef
                    || typeof<Delegate>.IsAssignableFrom shape
                    || not (isNull (Nullable.GetUnderlyingType shape))
                    || Array.exists isForeign shape.GenericTypeArguments

                let functions =
                    typeof<PortfolioBuilder>.Assembly.GetExportedTypes()
                    |> Array.collect
                        _.GetMethods(BindingFlags.Public ||| BindingFlags.Static ||| BindingFlags.DeclaredOnly)

                Expect.isGreaterThan functions.Length 100 "functions"

                for found in functions do
                    let shapes =
                        found.ReturnType :: [ for parameter in found.GetParameters() -> parameter.ParameterType ]

                    Expect.isFalse (List.exists isForeign shapes) found.Name
            }
        ]

let private history =
    Table.dated [ for t in 0..29 -> DateOnly(2020, 1, 1).AddMonths t ] [ "A"; "B" ] (seededReturns 5 30 2)
    |> Market.ofReturns Estimation.defaults

[<Tests>]
let studies =
    testList
        "F# studies"
        [
            test "a sweep and a frontier give values with results" {
                let weightsOfA sweep = [ for _, result: Result in Sweep.points sweep -> result.Portfolio["A"] ]
                let sweep = Study.sweep [ 0.0; 1.0 ] (fun gamma -> portfolio market { riskBased gamma 0.0 })
                expectAllNear 1e-7 [ 16.0 / 21.0; 4.0 / 7.0 ] (weightsOfA sweep) "sweep"
                let model = Model.ofMarket market
                expectAllNear 1e-6 [ 16.0 / 21.0; 0.0 ] (weightsOfA (Study.frontier 2 model)) "frontier"
                let atTarget = Study.frontierAtAsync ignore [ 0.08 ] model |> Async.RunSynchronously |> Sweep.points
                expectNear 1e-8 0.08 (snd atTarget.Head).Portfolio.ExpectedReturn.Value "target"
            }

            test "a backtest takes its settings from a record, or from a file" {
                let spec =
                    { BacktestSpec.ofWindow 12 with
                        Rebalance = 6
                        Lag = 1
                        Cost = 0.001
                    }

                let options = BacktestOptions(Window = 12, Rebalance = 6, Lag = 1, Cost = 0.001)
                let expected = Model.For(history).Backtest options
                let name, backtest = Study.backtestAll spec [ "parity", Model.ofMarket history ] |> List.exactlyOne

                Expect.equal
                    (name, Backtest.returns backtest)
                    ("parity", List.ofSeq (Seq.zip expected.Dates expected.Returns))
                    "returns"

                Expect.equal
                    (Backtest.statistics backtest |> Option.map _.MaxDrawdown)
                    (Some expected.Statistics.MaxDrawdown)
                    "drawdown"

                Expect.isNone (Backtest.regression backtest) "no factors"

                inTemporaryFolder (fun folder ->
                    let path = Path.Combine(folder, "model.yaml")

                    File.WriteAllText(
                        path,
                        "market: {volatilities: [0.1]}\nbacktest: {window: 12, rebalance: 6, lag: 1, cost: 0.1%}"
                    )

                    Expect.equal (fst (Study.loadBacktest path)) spec "the file's settings")
            }

            test "an ambiguous table is settled by a record" {
                inTemporaryFolder (fun folder ->
                    let path = Path.Combine(folder, "prices.csv")
                    File.WriteAllText(path, "date;A\n01/02/2024;1,250\n02/03/2024;1,500\n")

                    let table =
                        Table.readWith
                            { TableSpec.defaults with
                                DateOrder = Some Files.DateOrder.DayFirst
                                DecimalMark = Some Files.DecimalMark.Comma
                            }
                            path

                    Expect.equal
                        ((Table.dates table).Value.Head, table[0, "A"])
                        (DateTime(2024, 2, 1), 1.25)
                        "the first row")
            }
        ]
