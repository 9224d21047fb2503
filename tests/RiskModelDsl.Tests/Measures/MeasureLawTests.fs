module RiskModelDsl.Tests.Measures.MeasureLawTests

open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models
open RiskModelDsl.Testing

let private options count = LawOptions(Count = count * propertyScale, Markets = MarketKinds.Historical, MaxAssets = 5)

let private measured (sample: Sample) = Model.For(sample.Market).WithRisk sample.Measure

let private budgeted (sample: Sample) = (measured sample).RiskBudget(vector sample.Budgets)

let private limited (sample: Sample) = (measured sample).MinRisk().SubjectTo sample.Constraints

[<Tests>]
let tests =
    testList
        "the laws of measures"
        [
            for law in [ Laws.Homogeneity; Laws.Convexity; Laws.TailOrdering ] do
                test $"every drawn measure keeps %s{law.Name}" { law.VerifySamples(measured, options 60) }

            for law in [ Laws.BudgetEquation; Laws.Contributions; Laws.Kkt ] do
                test $"budgets on every drawn measure keep %s{law.Name}" { law.VerifySamples(budgeted, options 30) }

            for law in [ Laws.Kkt; Laws.Feasibility ] do
                test $"the least of every drawn measure keeps %s{law.Name}" { law.VerifySamples(limited, options 30) }

            test "volatility keeps them on a market with no table, where the tails have no order" {
                let onFactors = LawOptions(Count = 5, Markets = MarketKinds.Factor)
                Laws.Convexity.VerifySamples(measured, onFactors)
                expectMentions [ "was not tested"; "table" ] $"%O{Laws.TailOrdering.CheckSamples(measured, onFactors)}"
            }

            test "the generator draws every measure on a table" {
                let drawn = Generators.Measures().Generator |> Gen.sampleWithSeed (FsCheck.Rnd 1UL) 10 400
                let words (text: string) = text.Split([| ' '; ':' |])[0]

                Expect.equal
                    (set [ for measure in drawn -> words (string measure) ])
                    (set [ for name, _, _ in MeasureFormulas.all -> words name ])
                    "measures"
            }
        ]
