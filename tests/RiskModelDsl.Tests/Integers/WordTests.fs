/// The oracle writes each integer rule as a list of continuous alternatives, and takes the best of them on interior_point.
module RiskModelDsl.Tests.Integers.WordTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private assets = [ "A1"; "A2"; "A3"; "A4" ]

let private book seed =
    let random = Random(seed: int)
    let draws low high = List.init 4 (fun _ -> low + (high - low) * random.NextDouble())
    let loadings = List.transpose [ draws 0.02 0.25; draws -0.1 0.1 ]

    let market =
        Market.FromFactors(matrix loadings, matrix [ [ 1. ]; [ 0.; 1. ] ], vector (draws 0.002 0.04))

    Model
        .For(market.WithExpectedReturns(vector (draws 0.01 0.1)))
        .WithHoldings(vector [ 0.1; 0.2; 0.3; 0.4 ])
        .WithAttribute("issuer", [ "X"; "X"; "Y"; "Z" ])

let private under (rules: string list) (model: Model) = model.SubjectTo(Seq.map Constraint.Parse rules)

let rec private subsets =
    function
    | [] -> [ [] ]
    | first :: rest ->
        [
            for others in subsets rest do
                yield! [ others; first :: others ]
        ]

let private outside all chosen = List.except chosen all

let private total (terms: string list) = String.concat " + " ("0 * budget" :: terms)

let private issuers = [ "weight(A1, A2)"; "weight(A3)"; "weight(A4)" ]

let private each = [ for asset in assets -> $"weight({asset})" ]

let private aboveAtMost (parts: string list) (level: string) (cap: string) =
    [
        for large in subsets parts ->
            $"{total large} <= {cap}" :: [ for part in outside parts large -> $"{part} <= {level}" ]
    ]

let private binaries = Quantities.VariablePerAsset("on", ``type`` = VariableType.Binary)

/// A name, what the model needs besides, the integer rules, and the alternatives that they stand for.
let private words: (string * (Model -> Model) * string list * string list list) list =
    [
        "a count of trades",
        id,
        [ "count(trade) <= 2" ],
        [
            for traded in subsets assets do
                if traded.Length = 2 then
                    [ for asset in outside assets traded -> $"trade[{asset}] = 0" ]
        ]

        "a count of issuers", id, [ "count(by(issuer, w)) <= 2" ], [ for issuer in issuers -> [ $"{issuer} = 0" ] ]
        "a sum above a level", id, [ "sum_above(w, 20%) <= 55%" ], aboveAtMost each "20%" "55%"

        "a sum above a level, by issuer",
        under [ "by(issuer, w) <= 60%" ],
        [ "sum_above(by(issuer, w), 30%) <= 50%" ],
        aboveAtMost issuers "30%" "50%"

        "binary variables",
        id,
        [ "0.2 * on <= w <= 0.7 * on"; "on[A1] + on[A2] <= 1" ],
        [
            for held in subsets assets do
                if not (List.contains "A1" held && List.contains "A2" held) then
                    [
                        for asset in assets ->
                            if List.contains asset held then
                                $"0.2 <= w[{asset}] <= 0.7"
                            else
                                $"w[{asset}] = 0"
                    ]
        ]

        "an exact gross exposure",
        (fun model -> model.LongOnly false |> under [ "budget = 0.2" ]),
        [ "gross_exposure = 1" ],
        [
            for long in subsets each do
                let short = outside each long

                $"{total long} - ({total short}) = 1" :: [ for w in long -> $"{w} >= 0" ]
                @ [ for w in short -> $"{w} <= 0" ]
        ]
    ]

let private objectives: (string * (Model -> Model) * (float list -> float) * string list) list =
    [
        "least risk", _.MinRisk(), List.min, [ "branch_and_bound"; "or_tools" ]
        "the best Sharpe ratio", _.MaxSharpe(), List.max, [ "branch_and_bound" ]
        "most return", _.MaxReturn(), List.max, [ "branch_and_bound"; "z3" ]
    ]

let private optima (alternatives: string list list) (model: Model) =
    [
        for rules in alternatives do
            let result = (under rules model).WithSolver("interior_point").Solve()

            if result.HasPortfolio then
                result.Objective.Value
    ]

let private lots = Quantities.VariablePerAsset("lots", ``type`` = VariableType.Integer)

[<Tests>]
let tests =
    testList
        "Integer words"
        [
            for word, prepare, rules, alternatives in words do
                for goal, aim, best, backends in objectives do
                    for backend in backends do
                        test $"%s{word}, for %s{goal}, on %s{backend}" {
                            if backend = "z3" then
                                requireZ3 ()

                            for seed in 1..propertyScale do
                                let model = book seed |> prepare |> aim

                                let declared =
                                    if word = "binary variables" then
                                        model.WithVariable binaries
                                    else
                                        model

                                let result =
                                    (under rules declared).WithSolver backend |> solved |> expectStatus Status.Optimal

                                expectNear
                                    2e-6
                                    (best (optima alternatives model))
                                    result.Objective.Value
                                    "the objective"
                        }

            test "whole lots are the best point of their grid, in weights and in money" {
                let model = (book 3).WithVariable(lots).MinRisk()

                let grid =
                    [
                        for a in 0..10 do
                            for b in 0 .. 10 - a do
                                for c in 0 .. 10 - a - b -> [| a; b; c; 10 - a - b - c |]
                    ]

                let best = grid |> List.map (Array.map float) |> List.minBy (volatilityOf model.Market)

                for rules in [ [ "w = 0.1 * lots" ]; [ "w = 1e5 * lots"; "budget = 1e6" ] ] do
                    let found = (under rules model |> solved).Variables["lots"].Elements
                    expectAllNear 0. best [ for asset in assets -> found[asset] ] "the lots"
            }

            test "a fee for each trade is charged on the trades that are made" {
                let model = (book 1).Minimize(Quantity.Parse "variance")

                let costs =
                    [
                        for traded in subsets assets do
                            let still = [ for asset in outside assets traded -> $"trade[{asset}] = 0" ]
                            List.head (optima [ still ] model) + 0.001 * float traded.Length
                    ]

                let result =
                    model.Minimize(Quantities.Variance + 0.001 * FSharp.Formulas.count (Quantity.Parse "trade"))
                    |> solved

                expectNear 1e-8 (List.min costs) result.Objective.Value "the objective"
            }

            test "a soft count gives way by as few names as the hard rules need" {
                let model = (book 1).MinRisk() |> under [ "w <= 40%" ]
                let result = model.SubjectTo(Constraint.Parse("count(w) <= 1").Soft(priority = 1)) |> solved
                expectAllNear 1e-7 (weightsOf (under [ "count(w) <= 3" ] model)) (result.Portfolio.ToArray()) "weights"
                expectMentions [ "gave way by 2" ] (String.concat " " result.Warnings)
            }

            test "a penalty on a count is weighed against the objective" {
                let model = (book 1).Minimize(Quantity.Parse "variance")

                let charged most =
                    (under [ $"count(w) <= {most}" ] model |> solved).Objective.Value + 0.002 * float (most - 1)

                let result = model.SubjectTo(Constraint.Parse("count(w) <= 1").Soft(penalty = 0.002)) |> solved
                expectNear 1e-8 (List.min (List.map charged [ 1..4 ])) result.Objective.Value "the objective"
            }

            test "a conflict names the integer rules, and nothing spare" {
                let rules = [ "count(trade) <= 2"; "sum_above(w, 45%) <= 90%"; "w[A1] >= 20%"; "w[A2] >= 25%" ]
                let result = (book 1).MinRisk() |> under rules |> refused Status.Infeasible []

                Expect.equal
                    (Set [ for clash in result.Conflict -> clash.Name ])
                    (Set [ "budget"; rules[0]; rules[2]; rules[3] ])
                    ""
            }

            test "where nothing bounds a counted variable, the warning asks for bounds" {
                let model = (book 1).WithVariable(Quantities.VariablePerAsset "hedge").MaxReturn()
                let result = under [ "count(hedge) <= 1"; "sum(hedge) = w[A1] + 1" ] model |> solved

                expectMentions
                    [ "'min' and a 'max'" ]
                    (String.concat " " (expectStatus Status.LocalOptimum result).Warnings)
            }

            test "what cannot be solved is refused, with the reason" {
                let refuses words rule = expectMisuse words (fun () -> under [ rule ] ((book 1).LongOnly false))
                refuses [ "jumps" ] "sum_above(w, 5%) >= 40%"
                refuses [ "linear" ] "count(abs(w) + w^2) <= 2"
                refuses [ "level" ] "sum_above(w, -5%) <= 40%"
                refuses [ "not convex" ] "gross_exposure >= 1"
                let ratio = (book 1).WithVariable(lots).MaxSharpe() |> under [ "w = 0.1 * lots" ]
                refused Status.Unsupported [ "binary" ] ratio |> ignore
            }
        ]
