module RiskModelDsl.Tests.InteriorPoint.CompositionTests

open Expecto
open FsCheck.FSharp
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Compositions.Choices
open RiskModelDsl.Tests.Compositions.Models
open RiskModelDsl.Tests.Compositions.Outcomes

[<Tests>]
let tests =
    let shrinking = Arb.fromGenShrink (recipes, simpler)

    testList
        "InteriorPoint.Compositions"
        [
            for backend in [ "interior_point"; "auto" ] do
                testPropertyWithConfig
                    (seeded 150)
                    $"a model around a feasible point is certified or has a cause, on %s{backend}"
                <| Prop.forAll shrinking (expectSettled backend >> ignore)

            testPropertyWithConfig (seeded 40) "a bound out of reach gives a conflict that is infeasible and minimal"
            <| Prop.forAll (Arb.zip (shrinking, Arb.fromGen pieces)) (fun (recipe, piece) ->
                Composition(recipe).OutOfReach piece |> Option.iter (expectMinimalConflict "interior_point" recipe))
        ]
