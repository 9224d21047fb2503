/// What names and formulas mean, what is refused, and the structure that a program keeps.
module RiskModelDsl.Tests.ResolvingTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Programs
open RiskModelDsl.Tests.Models

let private plain = RandomFormulas.model

let private valueOf (model: Model) (text: string) =
    model.Define("f", text).Weights(vector [ 0.4; 0.3; 0.2; 0.1 ]).Solve().Values["f"]

let private refusedRule words (text: string) = expectMisuse words (fun () -> plain.SubjectTo text)
let private repeated count (text: string) = String.replicate count text

let private meanings =
    testList
        "a formula"
        [
            for text, expected in
                [
                    "-2^2", -4.
                    "2^3^2", 512.
                    "2^-1 * 3 - 1 - 1", -0.5
                    "8 / 4 / 2", 1.
                    "50% + 25bp + 1e-1%", 0.5035
                    "dot(score[Tech], w[A2, A1])", 0.65
                    "by(sector, w)[Tech]", 0.7
                    "weight(sector != Tech, score < 1)", 0.7
                    "weight(1 <= score <= 1.5)", 0.5
                    "dot({A4: 2, A1: 1}, w[A1, A4])", 0.6
                    "linear({Tech: 2, A1: 1})", 1.8
                    "sum_largest(w, 1.5)", 0.55
                    "average(score, Tech)", 0.65 / 0.7
                    "volatility(benchmark) - volatility", 0.
                ] do
                test $"{text} is {expected}" { expectNear 1e-14 expected (valueOf plain text).Number text }

            test "takes a name of the user's before a word" {
                expectNear 0. 7. (valueOf (plain.WithParameter("budget", 7.)) "budget").Number "budget"

                expectNear
                    1e-15
                    3.
                    (valueOf (plain.Define("a", "budget").Define("budget", "3 * a")) "budget").Number
                    "no circle"
            }

            test "uses an attribute with holes where it has values" {
                let model = plain.WithAttribute("duration", byName [ "A1", 2.; "A2", 9. ])
                expectNear 1e-14 5. (valueOf model "average(duration, Tech)").Number "average"
                expectMisuse [ "duration"; "A3 and A4" ] (fun () -> valueOf model "dot(duration, w)")
            }

            test "does not guess at a label that two attributes have" {
                let model = plain.WithAttribute("theme", [ "Tech"; "Green"; "Green"; "Green" ])
                expectMisuse [ "ambiguous"; "theme = Tech" ] (fun () -> valueOf model "weight(Tech)")
                expectNear 0. 0.4 (valueOf model "weight(theme = Tech)").Number "by its attribute"
            }

            test "measures the tracking error from a column of the table" {
                let returns = seededReturns 7 200 3 |> Array.map (fun r -> Array.append r [| 0.7 * r[0] + 0.3 * r[2] |])
                let table = Table.Undated([ "A"; "B"; "C"; "Index" ], ModelMatrix.op_Implicit returns)
                let market = Market.FromReturns(table, MarketOptions(Benchmark = "Index", PeriodsPerYear = 12.))
                expectAllNear 1e-7 [ 0.7; 0.; 0.3 ] (weightsOf (Model.For(market).Minimize "tracking_error")) "replica"
                let result = Model.For(market).SubjectTo("tracking_error <= 0.5%") |> solved
                expectNear 1e-9 0.005 result.Portfolio.TrackingError.Value "under risk parity"
            }
        ]

let private refusals =
    testList
        "an error"
        [
            for text, words in
                [
                    "sqrt(variance) <= 1", [ "'sqrt(variance)' is not convex"; "volatility" ]
                    "1 + 2 * sum(abs(active)) >= 2", [ "column 13"; "'abs(active)' is convex" ]
                    "sum(trade^1.5) <= 1", [ "abs(trade)^1.5" ]
                    "w[A1] * w[A2] <= 1", [ "both factors" ]
                    "w[A1] / weight(Tech) <= 1", [ "multiply it out" ]
                    "sum(w * log(w)) <= 1", [ "entropy" ]
                    "volatility = 10%", [ "<= instead" ]
                    "2 * average(score) <= 3", [ "stand alone" ]
                    "w < 1", [ "<=" ]
                    "w <= {A1: 1, A2: 1}", [ "A3 and A4" ]
                    "by(sector, w) <= benchmark", [ "by(sector, …)" ]
                    "2 w <= 1", [ "column 3"; "Write *" ]
                    "w[US equity] <= 1", [ "quotes" ]
                    "sum(w <= 1", [ "column 4"; "never closed" ]
                    "w ** 2 <= 1", [ "^" ]
                    "volatilty <= 1", [ "'volatility'" ]
                    "Tech <= 1", [ "weight(Tech)" ]
                    "score <= 1", [ "data alone" ]
                    "w <= 1 / 0", [ "divides by 0" ]
                    "norm(w, 1, 2) <= 1", [ "norm(v, [p])" ]
                    "30% <= w <= 20%", [ "No value lies between" ]
                ] do
                test $"teaches what is wrong with {text}" { refusedRule words text }

            test "waits for the rules that decide a sign" {
                let model = plain.Minimize("variance + sum(w^1.5)").LongOnly false
                model |> refused Status.Invalid [ "abs(w)^1.5" ] |> ignore
                model.SubjectTo "w >= 0" |> solved |> ignore
            }

            test "states each limit, and comes at once" {
                refusedRule [ "200000 characters" ] (repeated 60000 "w + " + "w <= 1")
                refusedRule [ "32 levels" ] (repeated 5000 "(" + "w" + repeated 5000 ")" + " <= 1")
                refusedRule [ "100 levels" ] ("w" + repeated 20000 "^1" + " <= 1")
                let double (model: Model) k = model.Define($"d{k + 1}", $"d{k} + d{k} * 2 + d{k}")

                expectMisuse [ "written out"; "1000000" ] (fun () ->
                    List.fold double (plain.Define("d0", "budget")) [ 0..40 ])
            }
        ]

/// Remembers the first program that it is given, and solves none.
type private Spy() =
    member val Program: ConvexProgram = null with get, set

    interface ISolver with
        member _.Name = "spy"

        member this.Refusal program =
            this.Program <- (if isNull this.Program then program else this.Program)
            "it only looks"

        member _.Solve(_, _, _) = Solution StopReason.Failed

let private large n =
    let loadings = Array.init n (fun i -> [| 1.; sin (float i) |])

    let factors =
        FactorSource.Given(
            ModelMatrix.op_Implicit loadings,
            matrix [ [ 0.02; 0. ]; [ 0.; 0.01 ] ],
            ModelVector.All 0.04
        )

    Model
        .For(Market.FromFactors(factors, Estimator.FactorModel(), null, Definiteness.Check))
        .WithBenchmark(ModelVector.Equal)
        .WithHoldings
        ModelVector.Equal

let private programOf (model: Model) =
    let spy = Spy()
    model.Solve spy |> ignore
    spy.Program

let private allocatedBy (work: unit -> 'T) =
    let before = GC.GetAllocatedBytesForCurrentThread()
    work () |> ignore
    float (GC.GetAllocatedBytesForCurrentThread() - before)

let private structure =
    testList
        "a program"
        [
            test "keeps separable functions on the weights, a covariance in factors, and a band as bounds" {
                let program =
                    (large 500).Minimize("variance(active) + sum(abs(trade)) + sum(trade^4)").SubjectTo
                        "abs(active) <= 1%"
                    |> programOf

                Expect.equal
                    (program.VariableCount, program.Rows.Count)
                    (500, 1)
                    "no helper variables, and the budget's row"

                match program.Objective.Terms[0].Function with
                | :? Quadratic as form ->
                    Expect.equal (form.Operator :?> Numerics.FactorOperator).FactorCount 2 "factors"
                | other -> failtest $"{other}"
            }

            test "has only the kinds of function that a backend was released with" {
                for seed in 1..60 do
                    let program = plain.Minimize(RandomFormulas.Generator(seed).ConvexNumber(2).Text) |> programOf

                    for term in program.Rows |> Seq.collect _.Body.Terms |> Seq.append program.Objective.Terms do
                        Expect.isTrue
                            (match term.Function with
                             | :? Quadratic
                             | :? Norm
                             | :? AbsoluteSum
                             | :? SeparableFunction -> true
                             | _ -> false)
                            $"{term.Function}"
            }

            test "is built in memory that grows linearly with the model" {
                let build n =
                    let model = large n
                    let each = [ for asset in model.Market.Assets -> Quantities.Active[asset] ]

                    allocatedBy (fun () ->
                        let objective = List.fold (fun sum one -> sum + Quantities.Abs one) Quantities.Variance each
                        let rules = each |> List.mapi (fun k one -> (atMost 0.1 one).Named $"r{k}")
                        let stated = model.Minimize(objective).SubjectTo "abs(w - mean(w)) <= 1%"

                        List.fold (fun (before: Model) (one: Constraint) -> before.SubjectTo one) stated rules
                        |> programOf)

                Expect.isLessThan (build 2000 / build 200) 15. "ten times the size"
            }
        ]

[<Tests>]
let tests = testList "formulas" [ meanings; refusals; structure ]
