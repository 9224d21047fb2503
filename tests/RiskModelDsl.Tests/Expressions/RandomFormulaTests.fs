module RiskModelDsl.Tests.RandomFormulaTests

open System
open Expecto
open FsCheck
open RiskModelDsl
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.RandomFormulas

let private forSeeds count name check =
    testPropertyWithConfig (seeded count) name (fun (DoNotSize(seed: int)) -> check (Generator seed))

/// A convex objective under rules that a known point meets, held against the plain functions.
let private solvesAsEllipsoidsDo (backend: string) (draw: Generator) =
    let inside = draw.Point()
    let cost = draw.ConvexNumber 2
    let objective (x: float[]) = dot x[..3] x[..3] + 0.1 * x[4] * x[4] + 0.5 * cost.At(x)[0]

    let rules =
        [
            for _ in 1 .. draw.Random.Next 4 do
                let value = [| draw.ConvexNumber 1; draw.ConvexVector 1; draw.Linear() |][draw.Random.Next 3]
                let cap = Math.Round(Array.max (value.At inside) + 0.01, 4)
                $"{value.Text} <= {cap:F4}", fun x -> Array.max (value.At x) - cap
        ]

    let stated =
        model
            .WithSolver(backend)
            .SubjectTo("budget = 1")
            .Minimize($"sum_of_squares + 0.1 * t^2 + 0.5 * {cost.Text}")
            .SubjectTo(rules |> List.map (fst >> Constraint.Parse))

    let result = stated.Solve()
    Expect.equal result.Status Status.Optimal $"{stated}\n{result.Message}"
    let answer = Array.append (result.Portfolio.ToArray()) [| result.Variables["t"].Number |]
    expectNear 1e-9 (objective answer) result.Objective.Value $"the objective of {stated}"

    for text, excess in rules do
        Expect.isLessThanOrEqual (excess answer) 1e-7 text

    let least = leastByEllipsoids objective (List.map snd rules)
    Expect.isLessThanOrEqual (objective answer) (least + 1e-7) $"a better point exists for {stated}"
    Expect.isLessThanOrEqual least (objective answer + 1e-3) $"the oracle is too weak to judge {stated}"

let private isAccepted (build: string -> Model) text =
    try
        build text |> ignore
        true
    with :? ModelException as error ->
        // Parts can cancel, and leave the logarithm of 0.
        if not (error.Message.Contains "finite") then
            expectMentions [ "convex"; "column" ] error.Message

        false

let private mangled (random: Random) (text: string) =
    let letters = "()[]{},:'\"^*/+-<>=%. e0w\n−é!"
    let at = random.Next text.Length
    let letter = string letters[random.Next letters.Length]

    match random.Next 5 with
    | 0 -> text.Remove(at, 1)
    | 1 -> text.Insert(at, letter)
    | 2 -> text.Remove(at, 1).Insert(at, letter)
    | 3 -> text.Insert(at, text.Substring(random.Next text.Length))
    | _ -> text.Substring(0, at + 1)

[<Tests>]
let tests =
    testList
        "random formulas"
        [
            forSeeds 120 "are solved to the optimum that an independent method finds" (solvesAsEllipsoidsDo "auto")
            forSeeds 15 "are solved by or_tools too" (solvesAsEllipsoidsDo "or_tools")

            forSeeds 600 "are called convex or concave only where every midpoint agrees" (fun draw ->
                let formula = draw.AnyNumber 2

                for side in [ 1.; -1. ] do
                    let build (text: string) =
                        if side > 0. then
                            model.Minimize text
                        else
                            model.Maximize text

                    if isAccepted build formula.Text then
                        for _ in 1..30 do
                            let a, b = draw.Point(), draw.Point()
                            let at x = side * formula.At(x)[0]
                            let chord = (at a + at b) / 2.
                            let middle = at (Array.map2 (fun p q -> (p + q) / 2.) a b)

                            Expect.isTrue
                                (not (Double.IsFinite chord) || middle <= chord + 1e-12 * (1. + abs chord))
                                formula.Text)

            forSeeds 300 "have the value of their plain functions" (fun draw ->
                let formula, point = draw.ConvexVector 2, draw.Point()
                let result = model.Define("f", formula.Text).Weights(vector point[..3]).Solve()

                expectAllNear
                    1e-12
                    (formula.At(Array.append point[..3] [| 0. |]))
                    result.Values["f"].Elements.Values
                    formula.Text)

            forSeeds 500 "are printed as text that parses back to them" (fun draw ->
                let formula = Quantity.Parse(draw.AnyNumber(3).Text).Formula
                let again = Quantity.Parse(string formula).Formula
                Expect.isTrue (formula.Equals again) $"{formula} came back as {again}")

            forSeeds 1500 "give a model or a plain error when they are mangled" (fun draw ->
                let rule = $"{draw.ConvexNumber(2).Text} <= 1"
                let text = List.fold (fun text _ -> mangled draw.Random (text + " ")) rule [ 0 .. draw.Random.Next 3 ]

                try
                    Expect.isNotEmpty (model.SubjectTo(text).ToString()) text
                with :? ModelException as error ->
                    Expect.isTrue
                        (error.Message.Contains "column" || error.Message.Contains "empty")
                        $"{text}: {error.Message}")
        ]
