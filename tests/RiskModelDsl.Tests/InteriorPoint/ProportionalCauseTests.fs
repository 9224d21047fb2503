/// A proportional fit without a portfolio gives the cause that holds, and no other.
module RiskModelDsl.Tests.InteriorPoint.ProportionalCauseTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.Compositions.Choices
open RiskModelDsl.Tests.Compositions.Outcomes

let private withCash limits =
    {
        Seed = 591311
        Assets = 34
        Periods = 35
        Market = WithCash
        Unit = 1e4
        Risk = Volatility
        LongOnly = true
        Investment = Full
        Goal = Budgets(-1.0, Fit.Proportional)
        Limits = [ [ piece Return 241715 ], Near; [ piece Return 418591 ], Near ] @ limits
    }

let private expectCause (words: string) recipe =
    let result = expectSettled "interior_point" recipe
    Expect.equal result.Status Status.NoSolution result.Message
    Expect.stringContains result.Message words "the cause"

[<Tests>]
let tests =
    testList
        "A proportional fit"
        [
            test "has no minimum where cash can grow without the budget" { withCash [] |> expectCause "has no minimum" }

            test "has a minimum where another constraint bounds the cash" {
                withCash [ [ piece Impact 198916 ], Near ] |> expectCause "No λ"
            }

            test "does not blame a steep barrier for a failure that hides no root" {
                { withCash [] with
                    Seed = 143551
                    Assets = 57
                    Periods = 52
                    Market = Dense
                    Unit = 1.0
                    Risk = Cdar
                    LongOnly = false
                    Goal = Budgets(-99.0, Fit.Proportional)
                    Limits =
                        [
                            [ piece LogSumExp 983692 ], Pinned
                            [ piece Risk 868113 ], Loose
                            [ piece Risk 903148 ], Loose
                            [ piece (QDivergence 1.0) 246771 ], Touching
                        ]
                }
                |> expectCause "No λ"
            }
        ]
