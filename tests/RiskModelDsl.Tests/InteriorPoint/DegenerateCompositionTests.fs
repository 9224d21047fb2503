/// Recipes with no interior, no smoothness or no natural size, and the status that each must end in.
module RiskModelDsl.Tests.InteriorPoint.DegenerateCompositionTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.Compositions.Choices
open RiskModelDsl.Tests.Compositions.Models
open RiskModelDsl.Tests.Compositions.Outcomes

let private recipe isLongOnly (seed, assets, periods) (market, unit, risk) investment goal limits =
    {
        Seed = seed
        Assets = assets
        Periods = periods
        Market = market
        Unit = unit
        Risk = risk
        LongOnly = isLongOnly
        Investment = investment
        Goal = goal
        Limits = limits
    }

let private longOnly = recipe true
let private longShort = recipe false

let private farOut =
    [
        "an optimum at a leverage of millions",
        Status.Optimal,
        longShort
            (477311, 62, 79)
            (IllConditioned, 1e-05, Cvar)
            Full
            (MeanVariance)
            [ [ piece Risk 68195 ], Near; [ piece Group 1997; piece Risk 354311 ], Near ]
        "a path that creeps outward",
        Status.Optimal,
        longShort
            (214578, 30, 78)
            (IllConditioned, 1.0, Cdar)
            Full
            (Minimize [ piece Turnover 364311; piece Group 913358; piece Turnover 322636 ])
            [ [ piece Group 307416 ], Touching; [ piece Risk 224326 ], Touching ]
        "an optimum at weights of 1e-9",
        Status.Optimal,
        longOnly
            (140600, 4, 318)
            (Dense, 1.0, Deviation)
            Free
            (MinRisk)
            [ [ piece Risk 119272; piece (QDivergence 1.0) 263115 ], Loose; [ piece Risk 900393 ], Loose ]
        "a tiny optimum far from a turnover's centre",
        Status.Optimal,
        longShort
            (327784, 51, 26)
            (Singular, 10000.0, Volatility)
            Free
            (Minimize [ piece (Amari 3.0) 362282; piece Turnover 742812; piece LogSumExp 194052; piece Sigma 702689 ])
            [ [ piece Gross 995026 ], Near ]
        "no position at all beside a turnover",
        Status.Optimal,
        longOnly
            (816434, 7, 393)
            (Factors, 1.0, Deviation)
            Free
            (Minimize [ piece Turnover 431112; piece Sigma 946179; piece Squares 985425 ])
            []
        "a scale that drifts off",
        Status.Optimal,
        longOnly
            (268704, 48, 21)
            (IllConditioned, 1.0, FourthMoment)
            Free
            (Budgets(-infinity, Fit.Ratio))
            [ [ piece Squares 600452 ], Touching ]
        "a ray along which a user's function stays bounded",
        Status.Unbounded,
        longShort
            (902831, 23, 30)
            (Singular, 1.0, Cvar)
            Full
            (MaxReturn)
            [ [ piece LogSumExp 137920 ], Near; [ piece Sigma 249670 ], Loose ]
        "a limit that is approached along such a ray",
        Status.NoSolution,
        longOnly
            (757965, 24, 29)
            (WithCash, 1e-05, Cvar)
            Free
            (Minimize [ piece LogSumExp 671926; piece (Amari -3.0) 123996 ])
            [ [ piece (Amari 0.5) 758064 ], Near; [ piece Linear 784002; piece Risk 857722 ], Loose ]
        "a limit so near that every slope is small",
        Status.NoSolution,
        longOnly
            (297917, 8, 26)
            (Dense, 1.0, Volatility)
            Free
            (Minimize [ piece Box 566862; piece (Amari -3.0) 429669 ])
            [
                [ piece Linear 515008 ], Near
                [ piece (Amari -3.0) 511965 ], Near
                [ piece Return 504786 ], Near
            ]
        "cash that slackens a divergence for ever",
        Status.NoSolution,
        longShort
            (755814, 26, 53)
            (WithCash, 1.0, Volatility)
            Free
            (Minimize [ piece Variance 132138; piece Sigma 811573; piece Box 254582 ])
            [ [ piece (QDivergence 1.0) 342909 ], Loose ]
        "the same under a ratio",
        Status.NoSolution,
        longOnly
            (469854, 23, 73)
            (WithCash, 1.0, Cvar)
            Free
            (Budgets(0.5, Fit.Ratio))
            [ [ piece (Amari -3.0) 908267 ], Loose; [ piece (QDivergence 1.0) 959124 ], Near ]
    ]

let private touching =
    [
        "a row that touches the one allowed point",
        Status.Optimal,
        longOnly
            (401636, 25, 61)
            (Singular, 1.0, Cvar)
            Full
            (MinRisk)
            [
                [ piece (Amari 3.0) 203171 ], Touching
                [ piece (Amari -3.0) 866148 ], Near
                [ piece Turnover 385464 ], Pinned
                [ piece Linear 422359 ], Loose
                [ piece Return 606793 ], Loose
            ]
        "the same under a ratio",
        Status.Optimal,
        longOnly
            (578511, 24, 44)
            (Dense, 1e-05, AbsoluteDeviation)
            Full
            (Budgets(-99.0, Fit.Ratio))
            [
                [ piece Tracking 111413; piece Turnover 157997 ], Pinned
                [ piece (QDivergence 4.0) 648237 ], Loose
                [ piece (QDivergence 0.3) 94836 ], Touching
            ]
        "a divergence of 0 beside rows that touch it",
        Status.Optimal,
        longOnly
            (602312, 29, 26)
            (Factors, 1.0, Volatility)
            Full
            (MinRisk)
            [
                [ piece ReverseKl 118344 ], Touching
                [ piece (Amari 0.5) 356030 ], Pinned
                [ piece Linear 439741 ], Loose
                [ piece Linear 471198; piece Squares 72844 ], Loose
                [ piece Gross 142869 ], Pinned
            ]
        "a divergence and a tracking error of 0 on a singular market",
        Status.Optimal,
        longOnly
            (717337, 9, 36)
            (Singular, 1.0, Volatility)
            Full
            (Budgets(-infinity, Fit.Ratio))
            [
                [ piece (QDivergence 0.3) 33000; piece Tracking 759004 ], Pinned
                [ piece Risk 116055 ], Loose
                [ piece Gross 665183 ], Near
                [ piece Variance 770295 ], Loose
            ]
    ]

let private users =
    [
        "an optimum 1e-9 from the end of a domain",
        Status.Optimal,
        longShort
            (388725, 23, 80)
            (IllConditioned, 1.0, SemiDeviation)
            Free
            (Minimize [ piece Linear 684928; piece Turnover 738957 ])
            [ [ piece Impact 587090 ], Loose; [ piece Tracking 852364 ], Near; [ piece Turnover 270799 ], Near ]
        "an optimum nearer to that end than a double can be",
        Status.Optimal,
        longShort
            (595002, 47, 20)
            (WithTwins, 10000.0, Volatility)
            Full
            (MaxSharpe)
            [ [ piece Return 376820 ], Loose; [ piece Linear 691020 ], Loose; [ piece Impact 372346 ], Loose ]
        "a measure that is 0 at a hedge",
        Status.Optimal,
        longOnly (961936, 70, 29) (Hedged, 1.0, FourthMoment) Full (MinRisk) [ [ piece Variance 365887 ], Loose ]
        "a measure that is 0 all over a subspace",
        Status.Optimal,
        longShort (166567, 39, 80) (Singular, 1.0, FourthMoment) Full (MinRisk) []
        "a measure that is 0 at the origin alone",
        Status.Optimal,
        longShort (727187, 25, 37) (IllConditioned, 10000.0, FourthMoment) Free (MinRisk) []
        "a value that cancels to 1e-8, with a true gradient",
        Status.Optimal,
        longOnly
            (337496, 2, 205)
            (FactorsOnly, 1.0, Volatility)
            Full
            (Budgets(0.998, Fit.Proportional))
            [ [ piece LogSumExp 821308 ], Touching ]
    ]

let private proportional =
    [
        "cash that only a faint barrier moves",
        Status.Optimal,
        longShort
            (499886, 66, 79)
            (WithCash, 1e-05, Volatility)
            Full
            (Budgets(-9.0, Fit.Proportional))
            [ [ piece Turnover 845179 ], Loose ]
        "steep layers under curved rows",
        Status.Optimal,
        longOnly
            (966877, 56, 43)
            (Singular, 1e-05, Volatility)
            Full
            (Budgets(-99.0, Fit.Proportional))
            [
                [ piece Risk 932514 ], Near
                [ piece Risk 758732; piece (Amari -3.0) 674585 ], Near
                [ piece Return 88984 ], Loose
                [ piece Box 464127; piece Tracking 350247 ], Touching
                [ piece (Amari 3.0) 515565 ], Loose
            ]
        "a zero budget that a huge λ must not hide",
        Status.NoSolution,
        longOnly
            (107748, 6, 36)
            (Dense, 1.0, Volatility)
            Full
            (Budgets(-3.0, Fit.Proportional))
            [ [ piece Group 482680 ], Loose ]
        "a slope of the risk that a huge λ must not hide",
        Status.NoSolution,
        longShort
            (435728, 6, 40)
            (Singular, 1.0, Cvar)
            Full
            (Budgets(-3.0, Fit.Proportional))
            [ [ piece ReverseKl 682430 ], Loose; [ piece Box 17939 ], Near; [ piece Turnover 356123 ], Loose ]
        "failures only where the barrier is faint",
        Status.NoSolution,
        longOnly
            (886779, 27, 36)
            (FactorsOnly, 1.0, Volatility)
            Full
            (Budgets(-1.0, Fit.Proportional))
            [
                [ piece Box 238550 ], Loose
                [ piece Return 609651 ], Touching
                [ piece Squares 63713 ], Loose
                [ piece Tracking 540338 ], Near
                [ piece Variance 594769 ], Loose
            ]
        "a risk that is negative at every λ",
        Status.NoSolution,
        longOnly
            (376899, 10, 73)
            (IllConditioned, 1.0, Deviation)
            Full
            (Budgets(0.9, Fit.Proportional))
            [ [ piece Linear 342551 ], Loose; [ piece Tracking 210011 ], Touching ]
    ]

[<Tests>]
let tests =
    testList
        "Degenerate compositions"
        [
            for kind, cases in
                [ "far out", farOut; "touching", touching; "users' pieces", users; "proportional", proportional ] do
                for name, status, recipe in cases do
                    test $"%s{kind}: %s{name}" {
                        Expect.equal (expectSettled "interior_point" recipe).Status status "the status"
                    }

            test "a negative bound on a user's measure is a conflict by itself" {
                let recipe =
                    longOnly
                        (554572, 3, 286)
                        (IllConditioned, 10000.0, FourthMoment)
                        Full
                        (Budgets(-9.0, Fit.Ratio))
                        [
                            [ piece Sigma 19720 ], Near
                            [ piece Risk 474208; piece Gross 800735 ], Loose
                            [ piece Box 851362 ], Loose
                            [ piece Return 520895 ], Near
                        ]

                expectMinimalConflict "interior_point" recipe (Composition(recipe).OutOfReach(piece Risk 328573)).Value
            }
        ]
