/// Words that are compiled wrongly on purpose.
module RiskModelDsl.Tests.Certificates.WrongAtomTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Modeling
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

type internal WrongAtom(defined: float[] -> float, compiled: Quantity) =
    inherit Atom()
    override _.Name = "wrong"
    override _.Shape = Shape.Convex
    override _.Evaluate at = defined at.Weights
    override _.Compile compiler = compiled.Compile compiler
    override this.``<Clone>$``() = this

/// A quantity with this definition, which is compiled as another one.
let private miscompiled defined compiled = Quantity(WrongAtom(defined, compiled))

[<Tests>]
let tests =
    let model = Model.For fourAssets
    let squares x = dot x x
    let caught words stated = refused Status.Failed ("compiled wrongly" :: words) stated |> ignore

    testList
        "a word that is compiled wrongly"
        [
            test "is no trouble where it happens to be right" {
                let right = miscompiled squares SumOfSquares
                expectAllNear 1e-9 [ 0.25; 0.25; 0.25; 0.25 ] (weightsOf (model.Minimize right)) "weights"
                model.MaxSharpe().SubjectTo(right |> atMost 0.3) |> solved |> ignore
            }

            test "is caught in the objective" {
                model.Minimize(miscompiled squares Variance) |> caught [ "objective" ]
                model.Minimize(miscompiled squares Volatility) |> caught [ "objective" ]
            }

            test "is caught where it is right at the answer alone" {
                let flat x = squares x + 0.01 * (x[0] - 0.25)
                model.Minimize(miscompiled flat SumOfSquares) |> caught [ "objective" ]
            }

            test "is caught in a row that is too tight, too loose, or out of reach" {
                for factor in [ 1.001; 0.999; 2. ] do
                    for goal in [ model.MinRisk(); model.MaxSharpe() ] do
                        goal.SubjectTo((miscompiled squares (factor * SumOfSquares) |> atMost 0.3).Named "spread")
                        |> caught [ "'spread'" ]
            }

            test "is caught where it is wrong for short positions alone" {
                let gross = miscompiled (Array.sumBy abs) Budget
                model.LongOnly(false).Minimize(SumOfSquares + gross) |> caught [ "objective" ]
            }
        ]
