module RiskModelDsl.Tests.Documents.VerifyTests

open System.IO
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.StudyRuns

let private market = "market: {volatilities: [10%, 20%], expected_returns: [3%, 8%]}\n"
let private two (more: string) = ModelFile.Parse(market + more)
let private riskParity (market: Market) = Model.For market
let private verify weights (model: Model) = model.Verify(vector weights)

[<Tests>]
let verification =
    testList
        "verify"
        [
            for text in
                [
                    "objective: risk_budget"
                    "objective: {risk_budget: {alpha: 1}}"
                    "objective: {risk_budget: {alpha: -.inf}}"
                    "objective: {risk_budget: {alpha: 0.5, budgets: [1, 3]}}"
                    "objective: {risk_budget: {fit: closest}}"
                    "objective: max_sharpe"
                    "objective: {mean_variance: {risk_aversion: 4}}"
                    "objective: {minimize: variance - 10% * sum(log(w))}\nconstraints: [budget: free]\nnormalize: true"
                    "objective: min_risk\nconstraints: [count(w) <= 1]"
                    "variables: {top: {}}\nobjective: {minimize: top + 40 * variance}\nconstraints: [w <= top]"
                ] do
                test $"a model's own answer is optimal, and another is not: %s{text}" {
                    let model = two text
                    let own = solved model
                    let found = verify (own.Portfolio.ToArray()) model
                    Expect.equal found.Status own.Status found.Message
                    expectNear 1e-7 own.Objective.Value found.Objective.Value "objective"
                    let other = verify [ 1e-9; 1.0 - 1e-9 ] model
                    Expect.equal other.Status Status.Evaluated other.Message
                    Expect.isGreaterThan other.Shortfall.Value 0.0 "shortfall"
                }

            test "the shortfall and the distance are those from the closed form" {
                let found = verify [ 0.5; 0.5 ] (two "objective: min_risk")
                expectNear 1e-8 (sqrt 0.0125 - sqrt 0.008) found.Shortfall.Value "shortfall"
                expectNear 1e-7 0.3 found.Distance.Value "distance"
            }

            test "a default is a rule too, to within the tolerance" {
                let model = two "objective: min_risk"
                (verify [ 1.1; -0.2 ] model).Message |> expectMentions [ "'long_only' by 0.2"; "'budget' by 0.1" ]
                Expect.isFalse (verify [ 0.8; 0.2001 ] model).IsFeasible "at the usual tolerance"
                Expect.equal (model.Verify(vector [ 0.8; 0.2001 ], 1e-3).Status) Status.Optimal "at a wide one"
            }

            test "a better objective does not make up for a priority" {
                let model = two "objective: max_return\nconstraints: [{rule: 'weight(A2) <= 60%', soft: {priority: 1}}]"
                (verify [ 0.0; 1.0 ] model).Message |> expectMentions [ "priority 1" ]
                Expect.equal (verify [ 0.4; 0.6 ] model).Status Status.Optimal "the answer"
            }

            test "the command takes a result, JSON and CSV, and says what is wrong with others" {
                let files =
                    [
                        "model.yaml", market + "objective: min_risk"
                        "list.json", "[0.5, 0.5]"
                        "short.csv", "asset,weight\nA2,-0.1\nA1,1.1"
                        "none.json", """{"status": "infeasible"}"""
                        "typo.json", """{"A3": 1}"""
                        "cut.json", "{\n\"A1\": "
                    ]

                withFiles files (fun path ->
                    let verify name more = runCommand ([ "verify"; path "model.yaml"; path name ] @ more)
                    runCommand [ "solve"; path "model.yaml"; "--out"; path "result.json" ] |> ignore
                    (verify "result.json" []).Printed |> expectMentions [ "optimal:" ]
                    let json = runJson [ "verify"; path "model.yaml"; path "list.json" ]

                    expectAllNear
                        1e-7
                        [ 0.3; 0.8 ]
                        (numbersAt "distance" json @ numbersAt "optimum.weights.A1" json)
                        "JSON"

                    Expect.equal (verify "short.csv" []).ExitCode 1 "a short position"
                    (verify "none.json" []).Told |> expectMentions [ "no weights"; "infeasible" ]
                    (verify "typo.json" []).Told |> expectMentions [ "A3" ]
                    (verify "cut.json" []).Told |> expectMentions [ "cut.json, line 2" ]
                    (verify "list.json" [ "--out"; path "list.json" ]).Told |> expectMentions [ "never overwritten" ])
            }
        ]

[<Tests>]
let inspection =
    testList
        "a model says what it is"
        [
            test "its objective and its rules, in full" {
                let model =
                    two
                        "objective: {risk_budget: {budgets: [1, 3]}}\nconstraints: [{name: cap, box: {max: [0.123456789, 1]}}]"

                Expect.sequenceEqual model.Rules.Keys [ "long_only"; "budget"; "cap" ] "names"
                model.Describe() |> expectMentions [ "budgets: [1, 3]"; "max: [0.123456789, 1]"; "budget = 1" ]

                Expect.equal
                    (string (two "objective: {minimize: 2 * variance}").ObjectiveQuantity)
                    "2 * variance"
                    "formula"
            }

            test "any quantity at any weights" {
                let model = two "variables: {t: {}}"
                let at (text: string) = model.Evaluate(Quantity.Parse text, vector [ 1.5; -0.5 ])

                expectNear
                    1e-12
                    (2.0 - sqrt 0.0325)
                    (at "gross_exposure - volatility").Number
                    "neither convex nor concave"

                expectNear 1e-12 (0.01 / 0.0325) (at "risk_share(A2)").Number "a share"
                expectNear 0.0 0.5 (at "abs(w)").Elements["A2"] "an element"
                expectMisuse [ "'t'" ] (fun () -> at "t + budget")
            }

            test "a factor model has its covariance" { expectNear 0.0 0.04 threeFactors.Factors.Covariance[0, 0] "Ω" }
        ]

let private named =
    Market
        .FromVolatilities([ 0.18; 0.05; 0.15 ], ModelMatrix.All 0.1, [ "Equity"; "Bonds"; "Gold" ])
        .WithExpectedReturns(vector [ 0.07; 0.02; 0.03 ])

[<Tests>]
let nearby =
    testList
        "a real mandate"
        [
            test "a law runs on markets near one's own, under its names, and sees the whole result" {
                let seen = ResizeArray()

                let law =
                    Testing.Law.About(
                        "bonds lead",
                        fun sample result ->
                            seen.Add sample.Market.Volatilities[1]
                            result.Certificate.Verified && result.Portfolio["Bonds"] > 0.45
                    )

                let options = Testing.LawOptions(Around = named, Count = 20)
                law.Verify(riskParity, options)
                Expect.hasLength (Seq.distinct seen) 20 "each market differs"
                Expect.all seen (fun volatility -> abs (volatility - 0.05) < 0.015) "and is near"
                Testing.Laws.Permutation.Verify(riskParity, options)

                let never = Testing.Law.About("never", fun _ _ -> false)
                let shown = (never.Check(riskParity, options)).Counterexample

                expectAllNear
                    1e-12
                    shown.Market.Volatilities
                    (ModelFile.Parse(string shown)).Market.Volatilities
                    "its file"
            }

            test "a law that passes over most samples does not hold" {
                let strategy (market: Market) =
                    Model.For(market).SubjectTo(capped (if market.Assets.Count = 2 then 1.0 else 0.01))

                let report =
                    Testing.Law
                        .That("any", fun _ _ -> true)
                        .Check(strategy, Testing.LawOptions(Count = 30, Markets = Testing.MarketKinds.Dense))

                Expect.isTrue (report.Passed > 0 && not report.Holds) (string report)
                string report |> expectMentions [ "only"; "a model that has a portfolio" ]
            }

            test "a counterexample shrinks to ordinary units" {
                for kind in [ Testing.MarketKinds.TinyUnits; Testing.MarketKinds.HugeUnits ] do
                    let report =
                        Testing.Law
                            .That("never", fun _ _ -> false)
                            .Check(riskParity, Testing.LawOptions(Markets = kind))

                    Expect.all
                        report.Counterexample.Market.Volatilities
                        (fun each -> each > 0.01 && each < 1.0)
                        (string report)
            }

            test "a claim need not be convex, and no portfolio refutes any" {
                Expect.isTrue
                    (Model.For(named).CheckClaim(Constraint.Parse "volatility >= 1%", 10)).Holds
                    "a floor on risk"

                let report =
                    Model.For(named).SubjectTo("expected_return >= 6.5%").CheckClaim(Constraint.Parse "budget = 1", 30)

                report.Counterexample |> refused Status.Infeasible [ "expected_return" ] |> ignore
            }

            test "the command saves a market of bootstrapped prices on which the claim fails" {
                let prices = csvOf (namesOf 3) (pricesOf (drawReturns 1 40 3))

                withFiles [ "prices.csv", prices ] (fun path ->
                    let own = (ModelFile.Load(path "prices.csv") |> weightsOf)[0]

                    let check (bound: float) =
                        [ "check"; path "prices.csv"; "--claim"; $"weight(A1) <= %.4f{bound}"; "--samples"; "20" ]

                    Expect.equal (runCommand (check 0.9)).ExitCode 0 "a loose claim"
                    let outcome = runCommand (check (own + 0.01) @ [ "--save"; path "found.yaml" ])
                    Expect.equal outcome.ExitCode 1 outcome.Told
                    File.Delete(path "prices.csv")

                    Expect.isGreaterThan
                        ((ModelFile.Load(path "found.yaml") |> weightsOf)[0])
                        (own + 0.0099)
                        "the saved model"

                    (runCommand [ "check"; path "found.yaml" ]).Printed
                    |> expectMentions [ "listed twice"; "a mix of the assets" ])
            }
        ]
