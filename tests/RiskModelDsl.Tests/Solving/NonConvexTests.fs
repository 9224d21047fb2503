module RiskModelDsl.Tests.Solving.NonConvexTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private market = sixAssets.Market
let private b = [| 0.3; 0.1; 0.2; 0.15; 0.15; 0.1 |]
let private cappedModel = sixAssets.SubjectTo(capped 0.22)
let private using method (model: Model) = model.WithOptions(SolverOptions(Nonconvex = method))

let private differences form (x: float[]) =
    let ofVariance = Array.map2 (*) x (covarianceTimes market x)
    let risk = volatilityOf market x

    Array.map2
        (fun part budget ->
            match form with
            | ErrorForm.Relative -> part / (risk * risk) - budget
            | ErrorForm.Absolute -> part / risk - budget * risk
            | ErrorForm.Variance -> part - budget * risk * risk
            | ErrorForm.Pairwise -> part
            | _ -> part / risk / budget)
        ofVariance
        b

let private threshold = 0.002

let private error form norm x =
    let g = differences form x

    let total theta =
        let sizes = g |> Array.map (fun each -> abs (each - theta))

        match norm with
        | ErrorNorm.L2 -> dot sizes sizes
        | ErrorNorm.L1 -> Array.sum sizes
        | ErrorNorm.Max -> Array.max sizes
        | _ ->
            sizes
            |> Array.sumBy (fun size ->
                if size <= threshold then
                    size * size
                else
                    threshold * (2. * size - threshold))

    // The total is convex in theta, so a ternary search finds its least value.
    let narrow (low, high) _ =
        let third = (high - low) / 3.

        if total (low + third) < total (high - third) then
            low, high - third
        else
            low + third, high

    if form = ErrorForm.Pairwise || form = ErrorForm.PerBudget then
        total (fst (Seq.fold narrow (Array.min g, Array.max g) (seq { 1..90 })))
    else
        total 0.

/// No nearby portfolio within the cap may be better.
let private expectLocalMinimum (value: float[] -> float) (x: float[]) =
    let random = Random 7
    let here = value x

    for _ in 1..60 do
        let from, into, size = random.Next 6, random.Next 6, 1e-4 * random.NextDouble()

        let moved =
            x |> Array.mapi (fun i xi -> xi + (if i = into then size else 0.) - (if i = from then size else 0.))

        if Array.min moved >= 0. && Array.max moved <= 0.22 then
            Expect.isGreaterThanOrEqual (value moved) (here - 1e-9 * abs here) "a neighbour"

[<Tests>]
let errors =
    testList
        "budget_error"
        [
            for form in Enum.GetValues<ErrorForm>() do
                for norm in Enum.GetValues<ErrorNorm>() do
                    for method in Enum.GetValues<NonconvexMethod>() do
                        test $"%A{form} %A{norm} by %A{method} is a local minimum of its formula" {
                            let model = cappedModel.Minimize(BudgetError(vector b, Over.Assets, form, norm, threshold))
                            let result = solved (using method model) |> expectStatus Status.LocalOptimum
                            let x = result.Portfolio.ToArray()

                            expectNear
                                (1e-7 * result.Objective.Value)
                                (error form norm x)
                                result.Objective.Value
                                "objective"

                            expectLocalMinimum (error form norm) x
                        }

            test "mixes with expected return and variance" {
                let x = weightsOf (cappedModel.Minimize(BudgetError(vector b) - 2. * ExpectedReturn + 4. * Variance))
                let returns = [| 0.07; 0.08; 0.015; 0.02; 0.04; 0.06 |]

                expectLocalMinimum
                    (fun y ->
                        error ErrorForm.Relative ErrorNorm.L2 y - 2. * dot returns y + 4. * volatilityOf market y ** 2.)
                    x
            }

            test "serves as a constraint" {
                let x = weightsOf (sixAssets.MaxReturn().SubjectTo(BudgetError(vector b) |> atMost 0.01))
                expectNear 1e-9 0.01 (error ErrorForm.Relative ErrorNorm.L2 x) "it binds"
            }

            test "the two methods take different paths to the same point" {
                let run method =
                    solved (
                        cappedModel
                            .RiskBudget(vector b, fit = Fit.Closest)
                            .WithOptions(SolverOptions(Nonconvex = method, Trace = true))
                    )

                let scrip, alm = run NonconvexMethod.Scrip, run NonconvexMethod.Alm
                expectAllNear 1e-7 (scrip.Portfolio.ToArray()) (alm.Portfolio.ToArray()) "weights"
                Expect.notEqual scrip.Solver.Trace[0] alm.Solver.Trace[0] "the first step"
            }

            for backend in [ "newton"; "mm"; "interior_point" ] do
                test $"the outer loop runs on %s{backend}" {
                    let model = cappedModel.RiskBudget(vector b, fit = Fit.Closest)
                    let result = solved (model.WithSolver backend)
                    Expect.equal result.Solver.Backend backend "backend"
                    expectAllNear 1e-7 (weightsOf model) (result.Portfolio.ToArray()) "weights"
                }

            test "semi-deviation and expected returns have shares that can be fitted" {
                for risk in [ RiskMeasure.SemiDeviation; RiskMeasure.StandardDeviation 3. ] do
                    let model = Model.For(marketOfReturns (seededReturns 5 90 4)).WithRisk(risk).SubjectTo(capped 0.35)

                    let miss fit =
                        (solved (model.RiskBudget(fit = fit))).Portfolio.Assets
                        |> Seq.sumBy (fun asset -> (asset.RiskShare.Value - 0.25) ** 2.)

                    Expect.isLessThan (miss Fit.Closest) (miss Fit.Ratio) "nearer than the ratio fit"
            }

            test "shares that jump are refused by name" {
                Model
                    .For(marketOfReturns (seededReturns 5 90 4))
                    .WithRisk(RiskMeasure.Cvar())
                    .SubjectTo(capped 0.3)
                    .RiskBudget(fit = Fit.Closest)
                |> refused Status.Unsupported [ "cvar"; "fit: ratio" ]
                |> ignore
            }
        ]

[<Tests>]
let shares =
    testList
        "risk_share"
        [
            for name, model in
                [ "min_risk", sixAssets.MinRisk(); "max_sharpe", sixAssets.MaxSharpe(); "risk parity", sixAssets ] do
                test $"a cap on a group binds under %s{name}" {
                    let result =
                        solved (model.SubjectTo(RiskShare [ "bonds" ] |> atMost 0.2))
                        |> expectStatus Status.LocalOptimum

                    expectNear
                        1e-8
                        0.2
                        (Array.sum (volatilityShares market (result.Portfolio.ToArray())).[2..3])
                        "share"
                }

            test "a cap on a factor binds" {
                let portfolio =
                    (solved (Model.For(threeFactors).MinRisk().SubjectTo(RiskShare [ "F1" ] |> atMost 0.4))).Portfolio

                expectNear 1e-8 0.4 portfolio.Factors[0].RiskShare.Value "share"
            }

            test "budgets may name groups of factors" {
                let model = Model.For(threeFactors).WithGroup("style", [ "F2"; "F3" ])

                let portfolio =
                    (solved (
                        model.RiskBudget(byName [ "F1", 0.55; "style", 0.44 ], over = Over.Factors, fit = Fit.Closest)
                    ))
                        .Portfolio

                expectAllNear
                    1e-8
                    [ 0.55; 0.44; 0.01 ]
                    [
                        portfolio.Factors[0].RiskShare.Value
                        portfolio.Groups[0].RiskShare.Value
                        portfolio.ResidualRiskShare.Value
                    ]
                    "shares"
            }

            test "finding no feasible point is not called a proof" {
                let caps = [ for group in [ "equity"; "bonds"; "other" ] -> RiskShare [ group ] |> atMost 0.2 ]

                sixAssets.MinRisk().SubjectTo(caps).WithOptions(SolverOptions(Starts = 2))
                |> refused Status.Failed [ "does not prove" ]
                |> ignore
            }

            test "the starts are seeded" {
                let model =
                    Model
                        .For(threeFactors)
                        .RiskBudget(vector [ 0.19; 0.4; 0.4 ], over = Over.Factors, fit = Fit.Closest)

                expectAllNear 0. (weightsOf model) (weightsOf model) "weights"
            }
        ]
