module RiskModelDsl.Tests.OrTools.AgreementTests

open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Compositions.Choices
open RiskModelDsl.Tests.Compositions.Models
open RiskModelDsl.Tests.Compositions.Outcomes

/// A definite Σ in the objective makes the optimum unique.
let hasOneOptimum (recipe: Recipe) =
    let isRisk =
        List.contains recipe.Goal [ MinRisk; MaxSharpe; MaxDiversification ] || recipe.Goal.IsBudgets

    List.contains recipe.Market [ Dense; Factors ]
    && recipe.Risk = Volatility
    && (isRisk && recipe.Investment = Full || recipe.Goal = MeanVariance)

let expectAgreement (recipe: Recipe) =
    let ours, theirs = expectSettled "interior_point" recipe, expectSettled "or_tools" recipe
    Expect.equal theirs.Status ours.Status theirs.Message

    if ours.Status = Status.Optimal then
        let composition = Composition recipe
        let x, y = ours.Portfolio.ToArray(), theirs.Portfolio.ToArray()
        let size = abs (composition.Cost x) + composition.CostSize
        expectNear (1e-6 * size) (composition.Cost x) (composition.Cost y) "the objective"

        if hasOneOptimum recipe then
            expectAllNear (1e-6 * max 1.0 (Array.sumBy abs x)) x y "weights"

let small = recipes |> Gen.filter (fun recipe -> recipe.Assets <= 12 && recipe.Periods <= 80)

let private pair =
    {
        Seed = 739754
        Assets = 2
        Periods = 58
        Market = WithCash
        Unit = 1e4
        Risk = Volatility
        LongOnly = true
        Investment = Free
        Goal = Budgets(-1.0, Fit.Ratio)
        Limits = [ [ piece (QDivergence 1.0) 499241 ], Near ]
    }

let private rare =
    [
        "where a divergence lets cash take all but dust", pair
        "where a free budget lets the best portfolio grow without limit",
        { pair with
            Seed = 543266
            Periods = 64
            Market = Dense
            Unit = 1.0
            Risk = FourthMoment
            LongOnly = false
            Goal = Budgets(-99.0, Fit.Ratio)
            Limits = [ [ piece Return 651385 ], Pinned ]
        }
        "where only a λ too small to matter would seem to meet the budget",
        { pair with
            Seed = 487277
            Assets = 11
            Periods = 78
            Market = FactorsOnly
            Unit = 1e-5
            Risk = Cvar
            LongOnly = false
            Investment = Full
            Goal = Budgets(-1.0, Fit.Proportional)
            Limits =
                [
                    [ piece Risk 874106 ], Near
                    [ piece (QDivergence 4.0) 937914 ], Loose
                    [ piece Tracking 753009 ], Near
                    [ piece Return 990493 ], Near
                    [ piece Impact 555196 ], Near
                ]
        }
        "where no λ meets the budget, and the search passes steep barriers",
        { pair with
            Seed = 902454
            Periods = 48
            Market = Factors
            Investment = Full
            Goal = Budgets(-9.0, Fit.Proportional)
            Limits = [ [ piece Risk 522302 ], Near; [ piece (QDivergence 1.0) 822213 ], Near ]
        }
        "where the root has so faint a barrier that the first steps are tiny",
        { pair with
            Seed = 685555
            Assets = 6
            Periods = 77
            Market = IllConditioned
            Unit = 1.0
            Investment = Full
            Goal = Budgets(-1.0, Fit.Proportional)
            Limits =
                [
                    [ piece Risk 206943 ], Touching
                    [ piece Tracking 600706 ], Loose
                    [ piece Squares 372771 ], Loose
                    [ piece (Amari 3.0) 332483; piece Risk 958321 ], Loose
                    [ piece Box 949138; piece (QDivergence 0.3) 783510 ], Touching
                ]
        }
        "where the slope that drives cash up for ever underflows",
        { pair with
            Seed = 641057
            Assets = 3
            Periods = 52
            Unit = 1.0
            LongOnly = false
            Investment = Full
            Goal = Budgets(-2999.0, Fit.Proportional)
            Limits = [ [ piece Tracking 138152 ], Near ]
        }
        "where the best weights are dust",
        { pair with
            Seed = 322620
            Assets = 3
            Periods = 49
            Market = Dense
            Unit = 1.0
            LongOnly = false
            Goal = Minimize [ piece Return 981292; piece Risk 345104; piece Group 914003; piece ReverseKl 983065 ]
            Limits = [ [ piece (Amari 3.0) 981573 ], Pinned ]
        }
        "where no position at all is best",
        { pair with
            Seed = 860077
            Assets = 4
            Periods = 45
            Market = IllConditioned
            Unit = 1.0
            LongOnly = false
            Goal = MinRisk
            Limits = [ [ piece Risk 308441 ], Pinned ]
        }
    ]

/// Many portfolios are least risky here, and the sum of x(λ) stays above the budget as λ falls.
let private faint =
    [
        "on a singular market",
        { pair with
            Seed = 508110
            Assets = 6
            Periods = 76
            Market = FactorsOnly
            LongOnly = false
            Investment = Full
            Goal = Budgets(-0.2, Fit.Proportional)
            Limits = [ [ piece Tracking 282745 ], Loose; [ piece Group 768025 ], Loose ]
        }
        "beside cash",
        { pair with
            Seed = 521117
            Assets = 7
            Periods = 42
            Unit = 1.0
            Investment = Full
            Goal = Budgets(-3.0, Fit.Proportional)
            Limits = [ [ piece Tracking 211558 ], Near; [ piece Risk 484857 ], Loose ]
        }
    ]

[<Tests>]
let tests =
    testList
        "or_tools agrees with interior_point"
        [
            testPropertyWithConfig (seeded 40) "on random compositions"
            <| Prop.forAll (Arb.fromGenShrink (small, simpler)) expectAgreement

            testPropertyWithConfig (seeded 20) "in the weights, where the optimum is unique"
            <| Prop.forAll (Arb.fromGenShrink (Gen.filter hasOneOptimum small, simpler)) expectAgreement

            for name, recipe in rare do
                test name { expectAgreement recipe }

            for name, recipe in faint do
                test $"takes no root from a barrier too faint to count, %s{name}" {
                    Expect.equal (expectSettled "auto" recipe).Status Status.NoSolution "the status"
                }

        ]
