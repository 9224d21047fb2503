module RiskModelDsl.Tests.Mistakes.BlockTests

open Expecto
open RiskModelDsl
open RiskModelDsl.FSharp
open RiskModelDsl.Tests

let private market = Market.ofVolatilities [ "A", 0.1; "B", 0.2 ] 0.0

let private twice =
    portfolio market {
        minRisk
        maxDiversification
    }

[<Tests>]
let objectives =
    testList
        "objectives in a block"
        [
            test "the one that is replaced is named" {
                expectMentions [ "'min_risk'"; "'max_diversification'" ] (Seq.exactlyOne (twice.Solve().Warnings))
            }

            test "a later block or call may replace one" {
                Expect.isEmpty ((extend (portfolio market { minRisk }) { riskParity }).Solve().Warnings) "extended"
                Expect.isEmpty ((minRisk twice).Solve().Warnings) "replaced"
            }
        ]
