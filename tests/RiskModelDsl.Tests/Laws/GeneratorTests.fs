module RiskModelDsl.Tests.GeneratorTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics.LinearAlgebra
open RiskModelDsl
open RiskModelDsl.Tests.Models
open RiskModelDsl.FSharp
open RiskModelDsl.Testing

let private forSamples options (check: Sample -> unit) = Prop.forAll (Generators.Samples options) check

let private covariance (market: Market) =
    CreateMatrix.Dense<float>(market.Assets.Count, market.Assets.Count, fun i j -> market.Covariance[i, j])

let private ofKind kind (name: string) (holds: Matrix<float> -> bool) =
    testPropertyWithConfig (seeded 10) name
    <| forSamples (SampleOptions(Markets = kind, MinAssets = 4)) (fun sample ->
        Expect.equal sample.Kind kind "kind"
        Expect.isTrue (holds (covariance sample.Market)) name)

let private expectFeasible (sample: Sample) =
    portfolio sample.Market {
        givenWeights sample.FeasibleWeights
        yield! sample.Constraints
    }
    |> Model.solve
    |> expectStatus Status.Evaluated
    |> ignore

[<Tests>]
let generators =
    testList
        "generators"
        [
            testPropertyWithConfig (seeded 20) "the constraints can be met, after shrinking too"
            <| forSamples (SampleOptions()) (fun sample ->
                expectNear 1e-12 1.0 (Array.sum sample.Budgets) "budgets"
                expectFeasible sample
                Generators.Samples().Shrinker sample |> Seq.truncate 12 |> Seq.iter expectFeasible)

            testPropertyWithConfig (seeded 20) "a sample prints as a model file that has the same answer"
            <| forSamples (SampleOptions()) (fun sample ->
                let model = Model.ofMarket sample.Market |> riskBudget sample.Budgets |> subjectTo sample.Constraints
                let read = Model.parse $"%O{sample}"
                Expect.equal $"%O{read}" $"%O{model}" "the model"
                expectNear 1e-6 1.0 ((solved read).Objective.Value / (solved model).Objective.Value) "the objective")

            ofKind MarketKinds.Singular "singular markets lack rank" (fun matrix -> matrix.ConditionNumber() > 1e13)
            ofKind MarketKinds.IllConditioned "ill-conditioned ones nearly do" (fun matrix ->
                matrix.ConditionNumber() > 1e4)
            ofKind MarketKinds.TinyUnits "tiny units are tiny" (fun matrix -> matrix.Diagonal().Maximum() < 1e-12)
            ofKind MarketKinds.HugeUnits "huge units are huge" (fun matrix -> matrix.Diagonal().Minimum() > 1e8)

            test "hedged markets have strong hedges" {
                let unhedged = Law.That("little diversification", fun _ held -> held.DiversificationRatio.Value < 10.0)
                let check kind = unhedged.Check(Model.ofMarket, LawOptions(Markets = kind, Count = 30)).Holds

                Expect.equal
                    (check MarketKinds.Factor, check MarketKinds.Hedged)
                    (true, false)
                    "which markets keep the law"
            }

            test "options that allow no sample are refused" {
                expectMisuse [ "MinAssets" ] (fun () -> Generators.Samples(SampleOptions(MinAssets = 1)))
                expectMisuse [ "MaxAssets" ] (fun () -> Generators.Samples(SampleOptions(MinAssets = 9)))
                expectMisuse [ "Markets" ] (fun () -> Generators.Samples(SampleOptions(Markets = enum 0)))
                expectMisuse [ "Count" ] (fun () -> Laws.Kkt.Check(Model.ofMarket, LawOptions(Count = 0)))
            }
        ]

[<Tests>]
let reports =
    testList
        "law reports"
        [
            test "a counterexample shrinks to two alike assets, and gives its seed" {
                let options = LawOptions(Markets = MarketKinds.Diagonal, MinAssets = 2, MaxAssets = 30, Seed = 7)
                let report = Laws.Duplication.Check(Model.ofMarket, options)

                // Each of the twins holds 1/√2 of the other asset's weight, which leaves it 1/(1 + √2).
                expectMentions [ "(seed 7)"; "0.4142136, in place of 0.5"; "volatilities: [0.1, 0.1]" ] $"%O{report}"
                Expect.isEmpty report.Counterexample.Constraints "constraints that play no part are dropped"
            }

            test "the seed decides the samples" {
                let seen seed =
                    let markets = ResizeArray()

                    let record (sample: Sample) =
                        markets.Add $"%O{sample}"
                        Model.ofMarket sample.Market

                    Laws.Feasibility.VerifySamples(record, LawOptions(Seed = seed, Count = 3))
                    List.ofSeq markets

                Expect.equal (seen -4) (seen -4) "the same seed"
                Expect.notEqual (seen 1) (seen 2) "another seed"
            }

            test "a strategy that depends on the order of the assets is caught" {
                let capFirst (market: Market) = portfolio market { weight market.Assets[0] .<= 0.1 }
                expectMentions [ "Listing the assets as" ] (Laws.Permutation.Check capFirst).Reason
            }

            test "a strategy that throws is a counterexample" {
                let report = Laws.Kkt.Check(fun market -> portfolio market { weight "Gold" .<= 0.1 })
                expectMentions [ "threw ModelException"; "Gold" ] report.Reason
            }

            test "samples with no portfolio are passed over, and counted" {
                let report =
                    Laws.Feasibility.Check(
                        (fun market -> portfolio market { eachWeight .<= 0.4 }),
                        LawOptions(Count = 20)
                    )

                Expect.isTrue (report.Holds && report.Passed < 20) $"%O{report}"
            }
        ]
