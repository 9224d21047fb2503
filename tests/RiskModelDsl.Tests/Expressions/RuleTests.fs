/// Rules in formulas: their prices, their conflicts, and how they give way.
module RiskModelDsl.Tests.RuleTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.Models

let private plain = RandomFormulas.model
let private safest = plain.Minimize "variance"
let private rule name (text: string) = Constraint.Parse(text).Named name
let private byPriority (priority: int) name text = (rule name text).Soft(priority = System.Nullable priority)
let private report name (result: Result) = result.Constraints |> Seq.find (fun row -> row.Name = name)
let private violation name result = (report name result).Violation

/// The price of a rule against the slope of the objective by its bound.
let private pricedRightly (model: Model) (text: float -> string) bound =
    let at level = model.SubjectTo(rule "rule" (text level)) |> solved
    let slope = ((at (bound + 1e-5)).Objective.Value - (at (bound - 1e-5)).Objective.Value) / 2e-5
    let row = report "rule" (at bound)
    Expect.isTrue row.Binding $"{text bound} binds"
    expectNear (1e-4 * abs slope) slope row.ShadowPrice.Value (text bound)

let private prices =
    testList
        "a shadow price is the slope of the objective"
        [
            for name, model in [ "least variance", safest; "best ratio", plain.MaxSharpe(); "risk parity", plain ] do
                test name {
                    pricedRightly model (sprintf "by(sector, w) <= %.8f") 0.6
                    pricedRightly model (sprintf "abs(2 * trade) <= %.8f") 0.3
                    pricedRightly model (sprintf "-score * w >= %.8f") -0.3
                    pricedRightly model (sprintf "average(score, Tech, A4) >= %.8f") 1.4
                    pricedRightly model (sprintf "entropy(w) >= %.8f") 1.37
                    pricedRightly model (sprintf "by(sector, abs(trade)) <= %.8f") 0.2
                    pricedRightly model (sprintf "sum_largest(w, 2) <= %.8f") 0.6
                }

            test "of a variable's own bound, in money" {
                let at cap =
                    plain
                        .Minimize(Quantities.Variance)
                        .SubjectTo((1e9 * Quantities.Turnover()).AtMost(Quantities.Variable("traded", max = cap)))
                    |> solved

                let slope = ((at 3.0001e8).Objective.Value - (at 2.9999e8).Objective.Value) / 2e4
                expectNear (1e-5 * abs slope) slope (report "variables.traded" (at 3e8)).ShadowPrice.Value "price"
                expectNear 1e-2 3e8 (at 3e8).Variables["traded"].Number "traded"
            }
        ]

let private conflicts =
    testList
        "a conflict"
        [
            test "can be a floor on a selection that is empty, whose cap always holds" {
                let result = safest.SubjectTo(rule "none" "weight(score > 100) <= 5%") |> solved
                expectNear 1e-12 0.0 (report "none" result).Value "value"

                safest.SubjectTo(rule "none" "weight(score > 100) >= 5%")
                |> refused Status.Infeasible [ "'none'" ]
                |> ignore
            }

            test "names the elements that take part" {
                let result =
                    safest.SubjectTo(rule "sectors" "by(sector, w) <= 45%", rule "tech" "weight(Tech) >= 50%")
                    |> refused Status.Infeasible [ "'sectors'"; "clashes at Tech." ]

                Expect.sequenceEqual
                    (result.Conflict |> Seq.find (fun clash -> clash.Name = "sectors")).Elements
                    [ "Tech" ]
                    "elements"
            }

            test "names the bounds that take part" {
                let result =
                    safest.SubjectTo(rule "band" "abs(active) <= 2%", rule "floor" "w[A3] + w[A4] >= 40%")
                    |> refused Status.Infeasible [ "'band'" ]

                let band = result.Conflict |> Seq.find (fun clash -> clash.Name = "band")
                Expect.contains [ [ "A1"; "A2" ]; [ "A3"; "A4" ] ] (List.ofSeq band.Elements) "elements"
                expectNear 1e-7 0.03 band.Relaxation.Value "relaxation"
            }

            test "names the bound of a variable" {
                safest.SubjectTo(rule "cap" "w <= t / 5")
                |> refused Status.Infeasible [ "'cap'"; "'variables.t'" ]
                |> ignore
            }

            test "of given weights chooses the variables that suit them" {
                let given = plain.Weights(vector [ 0.4; 0.3; 0.2; 0.1 ])
                Expect.isGreaterThanOrEqual (given.SubjectTo("w <= t").Solve().Variables["t"].Number) (0.4 - 1e-9) "t"
                given.SubjectTo(rule "cap" "w <= t / 4") |> refused Status.Infeasible [ "'cap'" ] |> ignore
            }

            test "is no cause where a variable runs off" {
                safest.Minimize(Quantities.Variance + Quantities.Variable "free")
                |> refused Status.Unbounded [ "variable 'free'" ]
                |> ignore
            }
        ]

let private softRules =
    testList
        "a soft rule"
        [
            for name, model in
                [
                    "least variance", safest
                    "best ratio", plain.MaxSharpe()
                    "risk parity", plain
                    "the closest fit", plain.RiskBudget(fit = Fit.Closest)
                    "few names", plain.MinRisk().SubjectTo(Quantities.Cardinality [] |> atMost 4.)
                ] do
                test $"gives way by priority under {name}" {
                    let result =
                        model.SubjectTo(
                            rule "bounds" "5% <= w <= 35%",
                            byPriority 2 "health" "weight(Health) >= 30%",
                            byPriority 1 "tech" "weight(Tech) >= 80%",
                            byPriority 3 "met" "weight(Energy) <= 50%"
                        )
                        |> solved

                    expectAllNear 1e-8 [ 0.35; 0.35; 0.05; 0.25 ] (result.Portfolio.ToArray()) "weights"

                    expectAllNear
                        1e-8
                        [ 0.1; 0.05; 0. ]
                        [ for name in [ "tech"; "health"; "met" ] -> violation name result ]
                        "violations"

                    expectMentions
                        [ "'tech' gave way by 0.1"; "'health' gave way by 0.05" ]
                        (String.concat " " result.Warnings)

                    Expect.isFalse
                        (result.Warnings |> Seq.exists _.Contains("'met'"))
                        "a rule that holds earns no warning"
                }

            test "of one priority shares its total with the others" {
                let result =
                    safest.SubjectTo(byPriority 1 "a" "w[A3] >= 70%", byPriority 1 "b" "w[A4] >= 50%") |> solved

                expectAllNear
                    1e-7
                    [ 0.; 0.; 0.7; 0.3 ]
                    (result.Portfolio.ToArray())
                    "the safest of the least violations"
            }

            test "that is curved and out of reach comes as near as it can" {
                let least = (solved safest).Portfolio.Volatility
                let result = plain.MaxReturn().SubjectTo(byPriority 1 "calm" "volatility <= 5%") |> solved
                expectNear 1e-8 (least - 0.05) (violation "calm" result) "violation"
            }

            for name, model in
                [
                    "risk parity", plain
                    "the most return", plain.MaxReturn()
                    "mean-variance", plain.MeanVariance 4.
                ] do
                test $"that gives way to a cap on volatility leaves one portfolio under {name}" {
                    let least = (solved safest).Portfolio.Volatility

                    for cap in [ 1.01 * least; 1.05 * least; 1.1 * least ] do
                        let calm = rule "calm" $"volatility <= %.10f{cap}"
                        let nearest = plain.Minimize("turnover(from: [0, 0.5, 0.5, 0])").SubjectTo calm |> solved

                        let result =
                            model.SubjectTo(calm, byPriority 1 "trades" "turnover(from: [0, 0.5, 0.5, 0]) <= 1%")
                            |> solved

                        expectAllNear 1e-6 (nearest.Portfolio.ToArray()) (result.Portfolio.ToArray()) "weights"
                        expectNear 1e-7 (nearest.Objective.Value - 0.01) (violation "trades" result) "violation"
                        expectMentions [ "one portfolio" ] (String.concat " " result.Warnings)
                }

            test "that gives way on a singular market leaves the objective its choice between twins" {
                for means, expected in [ "[4%, 5%, 9%]", [ 0.; 1.; 0. ]; "[5%, 4%, 9%]", [ 1.; 0.; 0. ] ] do
                    let market =
                        "market:\n  volatilities: [10%, 10%, 30%]\n  correlations: [[1], [1, 1], [0.8, 0.8, 1]]\n"
                        + $"  expected_returns: %s{means}"

                    let model = Files.ModelFile.Parse(market, null).MaxReturn()
                    let weights = weightsOf (model.SubjectTo(byPriority 1 "calm" "volatility <= 5%"))
                    expectAllNear 1e-6 expected weights "weights"
            }

            test "is met as nearly as it can be in a fund's generated mandates, whatever the objective" {
                let desk = System.IO.Path.Combine(repositoryRoot, "examples", "desk")

                let text =
                    "market: {prices: generated-prices.csv}\nattributes: assets.csv\nholdings: {weights: policy.csv}"

                let fund = Files.ModelFile.Parse(text, desk)
                let random = System.Random 1

                for _ in 1..25 do
                    let held = fund.SubjectTo(rule "trades" $"turnover <= {random.Next(10, 40)}%%")
                    let most = (held.MaxReturn() |> solved).Objective.Value
                    let least = (held.MinRisk() |> solved).Portfolio.Volatility
                    let duration = $"dot(duration, w) >= {random.Next(4, 7)}"

                    let greedy =
                        held.SubjectTo(byPriority 1 "wish" "expected_return >= 50%", byPriority 2 "term" duration)

                    let timid = held.SubjectTo(byPriority 1 "wish" "volatility <= 1%", byPriority 1 "cap" "w <= 90%")

                    for objective in [ (fun (model: Model) -> model.MinRisk()); _.MaxSharpe() ] do
                        expectNear 1e-7 (0.5 - most) (objective greedy |> solved |> violation "wish") "return"
                        expectNear 1e-7 (least - 0.01) (objective timid |> solved |> violation "wish") "volatility"
            }

            test "that gives way beside a slack cap on volatility leaves the objective its choice" {
                let result =
                    plain
                        .MaxReturn()
                        .SubjectTo(rule "calm" "volatility <= 90%", rule "cap" "w[A1] <= 40%")
                        .SubjectTo(byPriority 1 "wish" "w[A1] >= 50%")
                    |> solved

                expectAllNear 1e-6 [ 0.4; 0.; 0.; 0.6 ] (result.Portfolio.ToArray()) "weights"
            }

            test "on an average comes as near as it can, in its own units" {
                let result =
                    safest.SubjectTo(rule "floor" "w >= 10%", byPriority 1 "score" "average(score, Tech) >= 2")
                    |> solved

                expectNear 1e-7 (2. - (0.5 * 0.1 + 1.5 * 0.7) / 0.8) (violation "score" result) "violation"
            }

            test "with a penalty is charged for each element" {
                let result = plain.MaxReturn().SubjectTo((rule "cap" "w <= 25%").Soft(penalty = 0.035)) |> solved
                expectAllNear 1e-8 [ 0.; 0.25; 0.; 0.75 ] (result.Portfolio.ToArray()) "weights"
                expectNear 1e-9 (0.06 * 0.25 + 0.09 * 0.75 - 0.035 * 0.5) result.Objective.Value "objective"
            }

            test "has no penalty under a ratio" {
                plain.SubjectTo((rule "cap" "w <= 25%").Soft(penalty = 1.))
                |> refused Status.Invalid [ "'cap'"; "priority" ]
                |> ignore
            }

            test "leaves a clash of hard rules as it is" {
                safest.SubjectTo(rule "cap" "w <= 20%", byPriority 1 "tech" "weight(Tech) >= 80%")
                |> refused Status.Infeasible [ "'cap'" ]
                |> ignore
            }
        ]

let private withOtherObjectives =
    testList
        "formulas"
        [
            test "bound the shares of the tracking error" {
                let result =
                    plain
                        .Maximize("expected_return - 20 * variance(active)")
                        .SubjectTo(rule "share" "active_risk_share(A4) <= 40%")
                    |> solved

                expectNear 1e-7 0.4 result.Portfolio.Assets[3].ActiveRiskShare.Value "share"
            }

            test "tie a variable to risk shares" {
                let shares = [ for asset in plain.Market.Assets -> $"risk_share({asset}) <= t" ]
                let result = plain.Minimize("t").SubjectTo(shares |> List.map Constraint.Parse) |> solved

                expectAllNear
                    1e-6
                    (weightsOf plain)
                    (result.Portfolio.ToArray())
                    "risk parity has the least largest share"
            }

            test "hold under risk budgets with signs" {
                let result =
                    plain.RiskBudget(signs = vector [ 1.; -1.; 1.; 1. ]).SubjectTo("abs(w[A2] + 10%) + w[A3]^2 <= 5%")
                    |> solved

                let x = result.Portfolio.ToArray()
                expectNear 1e-8 0.05 (abs (x[1] + 0.1) + x[2] * x[2]) "the rule binds"
            }

            test "are proved where they are piecewise linear" {
                requireZ3 ()
                let mandate = plain.SubjectTo("abs(active) <= t / 10", "average(score, Tech) >= 0.9")
                Expect.isTrue (mandate.Prove(Constraint.Parse "max(by(sector, w)) <= 90%").IsProved) "follows"

                Expect.isTrue
                    (mandate.Prove(Constraint.Parse "w[A2] >= 2 * w[A1] / 3.0001").IsProved)
                    "follows from the average"

                Expect.equal
                    (mandate.Prove(Constraint.Parse "weight(Tech) <= 89%").Status)
                    ProofStatus.Refuted
                    "does not follow"
            }
        ]

[<Tests>]
let tests = testList "rules" [ prices; conflicts; softRules; withOtherObjectives ]
