module RiskModelDsl.Tests.Proofs.ProofTests

open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private decided status (claim: Constraint) (model: Model) =
    requireZ3 ()
    let proof = model.Prove claim
    Expect.equal proof.Status status proof.Message
    proof

let private expectProved claim model = decided ProofStatus.Proved claim model |> ignore

let private counterexample claim model = (decided ProofStatus.Refuted claim model).Counterexample

let private fixedAt (weights: float list) = Quantities.EachWeight.Between(vector weights, vector weights)

let private three =
    Model.For((uniform [ 0.1; 0.2; 0.3 ] 0.0).WithExpectedReturns(vector [ 0.01; 0.02; 0.03 ]))

/// Under caps in whole percent, the most that the first k assets can hold is the sum of their caps, or everything.
let private greatestWeight (caps: int list, k: int) =
    let model =
        sixAssets.SubjectTo(Quantities.EachWeight.AtMost(vector [ for cap in caps -> float cap / 100. ]))

    let group = Quantities.Weight [ for i in 1..k -> $"A%d{i}" ]
    let most = float (min 100 (List.sum (List.take k caps))) / 100.

    if List.sum caps < 100 then
        decided ProofStatus.Infeasible (atMost most group) model |> ignore
    else
        expectProved (atMost most group) model
        let x = counterexample (atMost (most - 1e-9) group) model |> Seq.map _.Value |> Seq.toList
        expectNear 1e-9 most (List.sum (List.take k x)) "the counterexample's weight"
        Expect.all (List.zip x caps) (fun (weight, cap) -> weight >= 0. && weight <= float cap / 100.) "the caps"

[<Tests>]
let tests =
    testList
        "Proofs"
        [
            test "0.1 + 0.2 + 0.7 is 1, and not a little more" {
                let model = three.MaxReturn().SubjectTo(fixedAt [ 0.7; 0.2; 0.1 ])
                expectProved (Quantities.Budget.EqualTo 1.) model
                Expect.equal (weightsOf (model.WithSolver "z3")) [| 0.7; 0.2; 0.1 |] "weights"

                three.SubjectTo(fixedAt [ 0.7; 0.2; 0.10000000000001 ])
                |> decided ProofStatus.Infeasible (capped 1.)
                |> ignore
            }

            testPropertyOnZ3 12 "a claim holds exactly up to the greatest weight that caps allow"
            <| Prop.forAll
                (Arb.fromGen (Gen.zip (Gen.listOfLength 6 (Gen.choose (0, 45))) (Gen.choose (1, 5))))
                greatestWeight

            test "a least position limits the number of names" {
                let model = sixAssets.SubjectTo(Quantities.MinPosition 0.25)
                expectProved (Quantities.Cardinality [] |> atMost 4.) model
                let x = counterexample (Quantities.Cardinality [] |> atMost 3.) model
                Expect.equal (Seq.sort x.Values |> Seq.toList) [ 0.; 0.; 0.25; 0.25; 0.25; 0.25 ] "weights"
            }

            test "a gross exposure limits each short position" {
                let model = three.LongOnly(false).SubjectTo(Quantities.GrossExposure |> atMost 1.6)
                expectProved (weight "A1" |> atLeast -0.3) model
                Expect.isLessThan (counterexample (weight "A1" |> atLeast -0.29) model).["A1"] -0.29 "the short"
            }

            test "a mandate that allows nothing proves nothing, and its conflict is named" {
                let spare = (weight "A1" |> atMost 0.9).Named "spare"
                let model = three.SubjectTo((capped 0.3).Named "cap", spare)
                let proof = decided ProofStatus.Infeasible (capped 0.1) model
                Expect.equal (Set [ for clash in proof.Conflict -> clash.Name ]) (Set [ "budget"; "cap" ]) "conflict"
            }

            test "a constraint that Z3 cannot take is named, and a counterexample meets it too" {
                let model = three.SubjectTo((Quantities.Volatility |> atMost 0.1).Named "calm")
                Expect.sequenceEqual (decided ProofStatus.Proved (capped 1.) model).LeftOut [ "calm" ] "left out"

                let x = counterexample (weight "A3" |> atMost 0.2) model |> Seq.map _.Value |> Seq.toArray
                Expect.isLessThanOrEqual (volatilityOf three.Market x) (0.1 + 1e-9) "volatility"
                Expect.isGreaterThan x[2] 0.2 "the claim"

                // This is true, but only because of the volatility.
                expectMentions [ "calm" ] (decided ProofStatus.Unsupported (weight "A3" |> atMost 0.5) model).Message
            }

            test "a curved claim, or a curved model on z3, is refused by name" {
                let proof = decided ProofStatus.Unsupported (Quantities.Volatility |> atMost 0.5) three
                expectMentions [ "volatility" ] proof.Message
                refused Status.Unsupported [ "linear"; "objective" ] (three.MinRisk().WithSolver "z3") |> ignore
            }
        ]
