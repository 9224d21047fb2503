/// Words that are compiled wrongly on purpose.
module RiskModelDsl.Tests.WrongLoweringTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Expressions
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

/// The compiler writes a shared node as its argument, whatever its value is.
type internal Miscompiled(defined: float[] -> float, compiled: Expression) =
    inherit Shared(compiled)
    override _.Value at = defined at.Weights

/// A quantity with this definition, which is compiled as another one.
let private miscompiled defined (compiled: Quantity) =
    let build (given: Arguments) : Expression = Miscompiled(defined, given["v"])
    let word = Word("wrong", Topic.Convex, "", 0, [| Expressions.Parameter.Formula "v" |], build)
    Quantity(Call(word, compiled.Formula))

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

            test "is not seen in points beyond the end of a domain" {
                let market = uniform [ 0.1; 0.2; 0.15; 0.3 ] 0.
                let rooted = Model.For(market).Minimize "variance + 0.1 * max(-(w + 1%)^0.3)"
                expectAllNear 1e-7 (weightsOf rooted) (weightsOf (rooted.LongOnly false)) "no weight is short"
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
