/// The recipes of random convex models, and their generators.
module RiskModelDsl.Tests.Compositions.Choices

open FsCheck.FSharp
open RiskModelDsl

type MarketKind =
    | Dense
    | Factors
    | FactorsOnly
    | Singular
    | IllConditioned
    | Hedged
    | WithCash
    | WithTwins

type RiskKind =
    | Volatility
    | Deviation
    | Cvar
    | Cdar
    | SemiDeviation
    | AbsoluteDeviation
    | FourthMoment

type QuantityKind =
    | Box
    | Group
    | Linear
    | Return
    | Variance
    | Sigma
    | Risk
    | Squares
    | Gross
    | Turnover
    | Tracking
    | LogSumExp
    | Impact
    | QDivergence of float
    | ReverseKl
    | Hellinger
    | Amari of float

/// Where a bound lies: far from the known point, near it, or through it. `Pinned` also centres the quantity there, which leaves no interior.
type Margin =
    | Loose
    | Near
    | Touching
    | Pinned

type Piece = { Kind: QuantityKind; Seed: int }

type Goal =
    | Minimize of Piece list
    | MinRisk
    | MaxReturn
    | MeanVariance
    | MaxSharpe
    | MaxDiversification
    | Budgets of alpha: float * Fit

type Investment =
    | Full
    | Band
    | Free

type Recipe =
    {
        Seed: int
        Assets: int
        Periods: int
        Market: MarketKind
        Unit: float
        Risk: RiskKind
        LongOnly: bool
        Investment: Investment
        Goal: Goal
        Limits: (Piece list * Margin) list
    }

let piece kind seed = { Kind = kind; Seed = seed }

let needsPositive kind =
    match kind with
    | QDivergence _
    | ReverseKl
    | Hellinger
    | Amari _ -> true
    | _ -> false

let isSingular market = List.contains market [ FactorsOnly; Singular; WithCash; WithTwins ]
let usesScenarios risk = List.contains risk [ Cvar; Cdar; SemiDeviation; AbsoluteDeviation ]

let pieces =
    let plain =
        [ Box; Box; Group; Linear; Return; Variance; Sigma; Risk; Risk; Squares; Gross; Turnover; Tracking ]

    let divergences =
        List.map QDivergence [ 0.3; 1.0; 1.0; 4.0 ]
        @ [ ReverseKl; Hellinger; Amari -3.0; Amari 0.5; Amari 3.0 ]

    Gen.map2
        piece
        (Gen.frequency [ 15, Gen.elements plain; 4, Gen.elements divergences; 1, Gen.elements [ LogSumExp; Impact ] ])
        (Gen.choose (0, 999_999))

let private goals =
    let alphas =
        Gen.elements [ -infinity; -2999.0; -99.0; -9.0; -3.0; -1.0; -1.0; -1.0; -0.2; 0.5; 0.9; 0.998; 1.0 ]

    Gen.frequency
        [
            6, Gen.choose (1, 4) |> Gen.bind (fun count -> Gen.listOfLength count pieces) |> Gen.map Minimize
            7, Gen.elements [ MinRisk; MinRisk; MaxReturn; MeanVariance; MaxSharpe; MaxDiversification ]
            6, alphas |> Gen.map (fun alpha -> Budgets(alpha, Fit.Ratio))
            1,
            alphas
            |> Gen.filter (fun alpha -> alpha > -infinity && alpha < 1.0)
            |> Gen.map (fun alpha -> Budgets(alpha, Fit.Proportional))
        ]

let recipes =
    let limits =
        Gen.zip
            (Gen.frequency [ 9, Gen.listOfLength 1 pieces; 1, Gen.listOfLength 2 pieces ])
            (Gen.frequency
                [ 8, Gen.constant Loose; 8, Gen.constant Near; 3, Gen.constant Touching; 1, Gen.constant Pinned ])

    gen {
        let! seed = Gen.choose (0, 999_999)
        let! assets = Gen.frequency [ 6, Gen.choose (2, 10); 3, Gen.choose (11, 30); 1, Gen.choose (31, 70) ]
        let! periods = Gen.frequency [ 5, Gen.choose (20, 80); 1, Gen.choose (200, 400) ]

        let! market =
            Gen.elements
                [
                    Dense
                    Dense
                    Factors
                    Factors
                    FactorsOnly
                    Singular
                    IllConditioned
                    Hedged
                    WithCash
                    WithTwins
                ]

        let! risk =
            Gen.frequency
                [
                    1, Gen.constant Volatility
                    1,
                    Gen.elements
                        [ Deviation; Deviation; Cvar; Cvar; Cdar; SemiDeviation; AbsoluteDeviation; FourthMoment ]
                ]

        let! unit = Gen.elements [ 1.0; 1.0; 1.0; 1e-5; 1e4 ]
        let! longOnly = Gen.elements [ true; true; true; false ]
        let! goal = goals
        let! investment = Gen.elements [ Full; Full; Full; Full; Full; Full; Band; Free ]
        let! count = Gen.choose (0, 5)
        let! chosen = Gen.listOfLength count limits

        return
            {
                Seed = seed
                Assets = assets
                Periods = periods
                Market = market
                Unit = if usesScenarios risk then min unit 1.0 else unit
                Risk = risk
                LongOnly = longOnly
                Investment =
                    (match goal with
                     | Budgets(_, Fit.Proportional) -> Full
                     | _ -> investment)
                Goal = goal
                Limits = chosen
            }
    }

/// The same recipe with one limit, one term or half of the assets fewer.
let simpler (recipe: Recipe) =
    seq {
        for i in 0 .. recipe.Limits.Length - 1 ->
            { recipe with
                Limits = List.removeAt i recipe.Limits
            }

        match recipe.Goal with
        | Minimize terms when terms.Length > 1 ->
            for i in 0 .. terms.Length - 1 ->
                { recipe with
                    Goal = Minimize(List.removeAt i terms)
                }
        | _ -> ()

        if recipe.Assets > 3 then
            yield
                { recipe with
                    Assets = recipe.Assets / 2
                }
    }
