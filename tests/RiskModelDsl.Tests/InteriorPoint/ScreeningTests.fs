module RiskModelDsl.Tests.InteriorPoint.ScreeningTests

open System
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Numerics
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private periods = 1200
let private tailMean (losses: float[]) = losses |> Array.sortDescending |> Array.take (periods / 20) |> Array.average
let private drawdowns = Array.scan (fun depth loss -> max 0. (depth + loss)) 0. >> Array.tail

let private measures = [ RiskMeasure.Cvar 0.95, tailMean; RiskMeasure.Cdar 0.95, drawdowns >> tailMean ]

/// The second asset hedges the first, so the worst periods of equal weights say little about those of the answer.
let private hedgedPair seed =
    seededReturns seed periods 2
    |> Array.map (fun row -> [| 4. * row[0] + 0.02; 0.3 * row[1] - row[0] + 0.002 |])

let private leastOf (convex: float -> float) =
    let narrow (low, high) _ =
        let left, right = (2. * low + high) / 3., (low + 2. * high) / 3.

        if convex left < convex right then
            low, right
        else
            left, high

    List.fold narrow (0., 1.) [ 1..60 ] |> fst |> convex

[<Tests>]
let tests =
    testList
        "InteriorPoint.Screening"
        [
            for risk, formula in measures do
                let riskOf (returns: float[][]) x = returns |> Array.map (fun row -> -dot row x) |> formula
                let start returns = Model.For(marketOfReturns returns).WithRisk(risk).WithSolver "interior_point"

                test $"finds the least %O{risk} that a search over all periods finds" {
                    let returns = hedgedPair 1
                    let least = leastOf (fun w -> riskOf returns [| w; 1. - w |])
                    expectNear 1e-9 least (riskOf returns (weightsOf ((start returns).MinRisk()))) "the risk"
                }

                test $"keeps a bound on %O{risk} over all periods" {
                    let returns = hedgedPair 2
                    let bound = riskOf returns [| 0.6; 0.4 |]
                    let x = weightsOf ((start returns).MaxReturn().SubjectTo(Quantities.Risk |> atMost bound))
                    expectAllNear 1e-8 [ 0.6; 0.4 ] x "weights"
                }

                test $"budgets %O{risk} of many assets" {
                    let returns = seededReturns 4 periods 15
                    let portfolio = (solved ((start returns).RiskBudget())).Portfolio
                    let each = riskOf returns (portfolio.ToArray()) / 15.

                    expectAllNear
                        1e-9
                        (List.replicate 15 each)
                        (portfolio.Assets |> Seq.map _.RiskContribution)
                        "contributions"
                }

                test $"settles %O{risk} when only one period bounds a position" {
                    // Equal weights never notice period 7, and without it A1 against A2 would gain for ever.
                    let returns =
                        seededReturns 5 periods 1
                        |> Array.mapi (fun t row ->
                            if t = 7 then
                                [| -0.5; 0.6 |]
                            else
                                [| row[0] + 0.001; row[0] |])

                    let least = leastOf (fun w -> riskOf returns [| 40. * w - 20.; 21. - 40. * w |])
                    let x = weightsOf ((start returns).LongOnly(false).MinRisk())
                    expectNear 1e-8 least (riskOf returns x) "the risk"
                }

            test "solves a semi-deviation over many periods in few iterations" {
                let model = Model.For(marketOfReturns (seededReturns 6 10000 5)).WithRisk(RiskMeasure.SemiDeviation)
                Expect.isLessThan (solved (model.MinRisk())).Solver.Iterations 25 "iterations"
            }

            testPropertyWithConfig (seeded 100) "selection finds what sorting does"
            <| Prop.forAll (Arb.fromGen (Gen.zip (Gen.choose (1, 200)) (Gen.choose (1, 300)))) (fun (length, seed) ->
                let random = Random seed
                let given = Array.init length (fun _ -> float (random.Next seed))
                let keys, items, count = Array.copy given, Array.init length id, 1 + random.Next length
                Selection.MoveLeastToFront(Span keys, Span items, count)
                Expect.equal (Array.sort keys[.. count - 1]) (Array.take count (Array.sort given)) "the least keys"
                Expect.equal keys[count - 1] (Array.max keys[.. count - 1]) "the last of them"
                Expect.equal (Array.map (Array.get given) items) keys "the items")
        ]
