/// One recipe for each kind of trouble that takes thousands of random models to meet.
module RiskModelDsl.Tests.InteriorPoint.RareCompositionTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.Compositions.Choices
open RiskModelDsl.Tests.Compositions.Outcomes

let private rare: (string * Recipe) list =
    [
        "the backend doubts a point that the certificate accepts",
        {
            Seed = 86532
            Assets = 7
            Periods = 26
            Market = Factors
            Unit = 1e-05
            Risk = Cvar
            LongOnly = true
            Investment = Full
            Goal = Budgets(-2999.0, Fit.Ratio)
            Limits =
                [
                    ([ piece Squares 46296 ], Near)
                    ([ piece Turnover 660544 ], Touching)
                    ([ piece Box 415651 ], Near)
                    ([ piece Sigma 44845 ], Loose)
                    ([ piece Risk 132559 ], Touching)
                ]
        }
        "the least breach of a feasible mandate is met all along a riskless line",
        {
            Seed = 579253
            Assets = 4
            Periods = 50
            Market = FactorsOnly
            Unit = 1.0
            Risk = Volatility
            LongOnly = false
            Investment = Full
            Goal = Minimize [ piece Return 135790; piece Return 498527 ]
            Limits = [ ([ piece Sigma 551461 ], Near); ([ piece Linear 822021; piece Return 66230 ], Loose) ]
        }
        "a gross exposure that equals the budget leaves no interior",
        {
            Seed = 446622
            Assets = 16
            Periods = 255
            Market = Dense
            Unit = 1e-05
            Risk = FourthMoment
            LongOnly = true
            Investment = Full
            Goal = MaxDiversification
            Limits = [ ([ piece Gross 820454 ], Pinned); ([ piece Risk 177865 ], Loose) ]
        }
        "a best ratio is only approached under a divergence",
        {
            Seed = 5652
            Assets = 15
            Periods = 42
            Market = Singular
            Unit = 1.0
            Risk = Cvar
            LongOnly = true
            Investment = Free
            Goal = Budgets(-3.0, Fit.Ratio)
            Limits = [ ([ piece (Amari -3.0) 81805 ], Near) ]
        }
        "the sum of a proportional fit jumps past the budget",
        {
            Seed = 65584
            Assets = 30
            Periods = 45
            Market = FactorsOnly
            Unit = 1.0
            Risk = Cdar
            LongOnly = true
            Investment = Full
            Goal = Budgets(0.5, Fit.Proportional)
            Limits =
                [
                    ([ piece Return 835957 ], Near)
                    ([ piece (Amari -3.0) 968775 ], Loose)
                    ([ piece Box 616543 ], Near)
                ]
        }
        "a tracking error of 0 on a singular market",
        {
            Seed = 613599
            Assets = 40
            Periods = 67
            Market = FactorsOnly
            Unit = 1.0
            Risk = Volatility
            LongOnly = true
            Investment = Full
            Goal = Minimize [ piece Turnover 997761; piece Tracking 508240 ]
            Limits = []
        }
        "a divergence bounded by 0 beside bounds that touch",
        {
            Seed = 937443
            Assets = 40
            Periods = 75
            Market = Factors
            Unit = 1.0
            Risk = AbsoluteDeviation
            LongOnly = true
            Investment = Full
            Goal = MaxDiversification
            Limits =
                [
                    ([ piece Risk 307487 ], Loose)
                    ([ piece Box 514054 ], Touching)
                    ([ piece (QDivergence 0.3) 63927; piece Risk 676301 ], Loose)
                    ([ piece Return 903833; piece Box 11595 ], Loose)
                    ([ piece ReverseKl 193862 ], Pinned)
                ]
        }
        "the search for λ meets a program that is hard to solve",
        {
            Seed = 153155
            Assets = 27
            Periods = 58
            Market = IllConditioned
            Unit = 1.0
            Risk = Volatility
            LongOnly = true
            Investment = Full
            Goal = Budgets(-1.0, Fit.Proportional)
            Limits =
                [
                    ([ piece LogSumExp 308519 ], Loose)
                    ([ piece Turnover 573871 ], Loose)
                    ([ piece Tracking 357460 ], Touching)
                ]
        }
        "the best ratio has almost no risk",
        {
            Seed = 229135
            Assets = 64
            Periods = 65
            Market = Hedged
            Unit = 1.0
            Risk = Cvar
            LongOnly = true
            Investment = Free
            Goal = Budgets(0.998, Fit.Ratio)
            Limits = [ ([ piece Hellinger 940882 ], Touching) ]
        }
        "at α = 1 an asset with no budget has negative risk",
        {
            Seed = 932636
            Assets = 29
            Periods = 41
            Market = IllConditioned
            Unit = 1.0
            Risk = Deviation
            LongOnly = true
            Investment = Full
            Goal = Budgets(1.0, Fit.Ratio)
            Limits = []
        }
        "the search for λ meets a flat stretch just beside the budget",
        {
            Seed = 184176
            Assets = 16
            Periods = 45
            Market = WithTwins
            Unit = 1.0
            Risk = Volatility
            LongOnly = true
            Investment = Full
            Goal = Budgets(-9.0, Fit.Proportional)
            Limits = [ ([ piece (QDivergence 1.0) 835297 ], Loose); ([ piece Box 388439 ], Near) ]
        }
    ]

[<Tests>]
let tests =
    testList "Rare compositions" [ for name, recipe in rare -> test name { expectSettled "auto" recipe |> ignore } ]
