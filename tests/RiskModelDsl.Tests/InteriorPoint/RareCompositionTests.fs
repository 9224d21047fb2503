/// One recipe for each kind of trouble that takes thousands of random models to meet.
module RiskModelDsl.Tests.InteriorPoint.RareCompositionTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.Compositions.Choices
open RiskModelDsl.Tests.Compositions.Outcomes

let private piece kind seed = { Kind = kind; Seed = seed }

let private rare: (string * Recipe) list =
    [
        "the backend doubts a point that the certificate accepts",
        879: n=7 T=26 Factors u=1e-05 Cvar lo=true Full Budgets(-2999.0, Fit.Ratio) [([Squares], Near); ([Turnover], Touching); ([Box], Near); ([Sigma], Loose); ([Risk], Touching)]
        "the least breach of a feasible mandate is met all along a riskless line",
        Unknown solver 'print'. Did you mean 'auto'? The choices are auto, newton, coordinate, mm, sca, fixed_point, interior_point, or_tools and z3.
        "a gross exposure that equals the budget leaves no interior",
        9075: n=4 T=50 FactorsOnly u=1 Volatility lo=false Full [Return; Return] [([Sigma], Near); ([Linear; Return], Loose)]
        "a best ratio is only approached under a divergence",
        Unknown solver 'print'. Did you mean 'auto'? The choices are auto, newton, coordinate, mm, sca, fixed_point, interior_point, or_tools and z3.
        "the sum of a proportional fit jumps past the budget",
        4661: n=16 T=255 Dense u=1e-05 FourthMoment lo=true Full MaxDiversification [([Gross], Pinned); ([Risk], Loose)]
        "a tracking error of 0 on a singular market",
        Unknown solver 'print'. Did you mean 'auto'? The choices are auto, newton, coordinate, mm, sca, fixed_point, interior_point, or_tools and z3.
        "a divergence bounded by 0 beside bounds that touch",
        6364: n=15 T=42 Singular u=1 Cvar lo=true Free Budgets(-3.0, Fit.Ratio) [([Amari -3.0], Near)]
        "the search for λ meets a program that is hard to solve",
        Unknown solver 'print'. Did you mean 'auto'? The choices are auto, newton, coordinate, mm, sca, fixed_point, interior_point, or_tools and z3.
    ]

[<Tests>]
let tests =
    testList "Rare compositions" [ for name, recipe in rare -> test name { expectSettled "auto" recipe |> ignore } ]
