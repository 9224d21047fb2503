module RiskModelDsl.Tests.ConstrainedNewton.GeneratedProgramTests

open System
open Expecto
open FsCheck.FSharp
open RiskModelDsl.Numerics
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.BackendCalls

/// Every constraint is built around the weights Held, so each case is feasible. No room makes it bind there.
type Asset =
    {
        Loadings: float list
        Specific: float
        Mean: float
        Held: float
        Below: float
        Above: float
    }

type Band =
    {
        Pattern: float list
        Under: float
        Over: float
    }

type Goal =
    | Variance
    | MeanVariance of aversion: float
    | StandardDeviation
    | TrackingError of weight: float
    | Entropy
    | Quartic
    | Budget of q: float
    | Sharpe

type Case =
    {
        Assets: Asset list
        Bands: Band list
        Goal: Goal
        IsDense: bool
    }

let private sparse (values: float seq) = SparseVector.FromDense(ReadOnlySpan(Seq.toArray values))

let private ones n = SparseVector.Filled(n, 1.0)

let private covariance isDense (assets: Asset list) : SymmetricOperator =
    let factors = Matrix(assets.Head.Loadings.Length, assets.Length)

    for i, asset in List.indexed assets do
        asset.Loadings |> List.iteri (fun k loading -> factors[k, i] <- loading)

    let model = FactorOperator(factors, [| for asset in assets -> asset.Specific ** 2.0 |])

    if isDense then
        let lower = Matrix(assets.Length, assets.Length)
        model.AddTo(lower, 0, 1.0)
        DenseOperator lower
    else
        model

/// (Σ uᵢ²)², whose Hessian comes from differences.
let private quartic n =
    { new SmoothFunction(n) with
        member _.Value u = Vectors.Dot(u, u) ** 2.0
        member _.Gradient(u, gradient) = Vectors.Scale(u, 4.0 * Vectors.Dot(u, u), gradient)
        member _.ToString() = "quartic"
    }

let private objective case (held: float[]) =
    let n, sigma = held.Length, covariance case.IsDense case.Assets
    let cost, variance = sparse [ for asset in case.Assets -> -asset.Mean ], Quadratic sigma

    match case.Goal with
    | Variance
    | Sharpe -> ConvexSum(Term variance)
    | MeanVariance 0.0 -> ConvexSum cost
    | MeanVariance aversion -> ConvexSum(cost, [| Term(variance, aversion) |])
    | StandardDeviation -> ConvexSum(cost, [| Term(Norm sigma) |])
    | TrackingError weight -> ConvexSum(cost, [| Term(Norm sigma, weight, 0, held) |])
    | Entropy -> ConvexSum(cost, [| Term variance; Term(RelativeEntropy held, 0.01) |])
    | Quartic -> ConvexSum(cost, [| Term(quartic n) |])
    | Budget q ->
        let budgets = Budgets.Of(Array.create n (1.0 / float n))
        ConvexSum(Term(variance, 0.5 / variance.Value(ReadOnlySpan held)), Term(PowerBarrier(budgets, q)))

/// Each bound b becomes b·t, as the compiler poses a ratio.
let private homogenized n (row: Row) =
    let side bound lower upper = Row.Linear(row.Name, row.Body.Linear.Plus(n, -bound), lower, upper)

    [
        if row.IsEquality then
            side row.Lower 0.0 0.0
        else
            if Double.IsFinite row.Lower then
                side row.Lower 0.0 infinity

            if Double.IsFinite row.Upper then
                side row.Upper -infinity 0.0
    ]

let private program case =
    let n, total = case.Assets.Length, List.sumBy _.Held case.Assets
    let held = [| for asset in case.Assets -> asset.Held / total |]
    let lower = [| for asset in case.Assets -> max 0.0 (asset.Held - asset.Below) / total |]
    let upper = [| for asset in case.Assets -> (asset.Held + asset.Above) / total |]

    let band band =
        let coefficients = sparse (List.take n band.Pattern)
        let value = coefficients.Dot(ReadOnlySpan held)
        Row.Linear("band", coefficients, value - band.Under, value + band.Over)

    let rows = Row.Linear("budget", ones n, 1.0, 1.0) :: List.map band case.Bands

    let ratio extra =
        let box = [ for i in 0 .. n - 1 -> Row.Linear("box", SparseVector.Unit i, lower[i], upper[i]) ]
        let all = List.collect (homogenized n) (rows @ box) @ extra
        ConvexProgram(objective case held, Array.zeroCreate (n + 1), Array.create (n + 1) infinity, List.toArray all)

    match case.Goal with
    | Budget _ -> ratio []
    | Sharpe -> ratio [ Row.Linear("return", sparse [ for asset in case.Assets -> 10.0 * asset.Mean ], 1.0, 1.0) ]
    | _ -> ConvexProgram(objective case held, lower, upper, List.toArray rows)
    |> Scaling.Apply
    |> _.Program

let private room size = Gen.frequency [ 1, Gen.constant 0.0; 4, between 0.0 size; 2, Gen.constant infinity ]

let private assets firstLoading specific =
    gen {
        let! first, others = Gen.zip firstLoading (Gen.listOfLength 2 (between -0.05 0.05))
        let! specific, mean, held = Gen.zip3 specific (between 0.01 0.1) (between 0.2 1.8)
        let! below, above = Gen.zip (room 2.0) (room 2.0)

        return
            {
                Loadings = first :: others
                Specific = specific
                Mean = mean
                Held = held
                Below = below
                Above = above
            }
    }

let private cases (smallest, largest) (goals: Goal list) =
    gen {
        let! (goal: Goal) = Gen.elements goals
        let! n, isDense = Gen.zip (Gen.choose (smallest, largest)) (Gen.elements [ true; false ])
        let! firstLoading = Gen.elements [ between 0.05 0.25; between -0.25 0.25 ]

        // Without specific risk Σ is singular, and a ratio may then have no optimum.
        let! specific =
            Gen.elements
                [
                    between 0.03 0.4
                    if not (goal.IsSharpe || goal.IsBudget) then
                        Gen.elements [ 0.0; 0.0; 0.2 ]
                ]

        let! patterns = Gen.listOfLength 3 (Gen.listOfLength n (Gen.elements [ 0.0; 0.0; 1.0; 1.0; -0.7 ]))
        let dependent = [ List.replicate n 1.0; List.map2 (+) patterns[0] patterns[1] ]

        let band =
            Gen.zip3 (Gen.elements (patterns @ dependent)) (room 0.1) (room 0.1)
            |> Gen.map (fun (pattern, under, over) ->
                {
                    Pattern = pattern
                    Under = under
                    Over = over
                })

        let! bands = Gen.choose (0, 7) >>= fun count -> Gen.listOfLength count band
        let! assets = Gen.listOfLength n (assets firstLoading specific)

        return
            {
                Assets = assets
                Bands = bands
                Goal = goal
                IsDense = isDense
            }
    }
    |> Arb.fromGen

let private quadraticGoals = [ Variance; MeanVariance 0.0; MeanVariance 0.1; MeanVariance 10.0; Sharpe ]

let private sharedGoals =
    quadraticGoals
    @ [ StandardDeviation; TrackingError 0.3; TrackingError 5.0; Entropy ]
    @ List.map Budget [ 0.001; 0.5; 1.0; 10.0; 1500.0 ]

let private expectGivenUp solver case =
    let feasible = program case
    let clash = Row.Linear("clash", feasible.Rows[0].Body.Linear, feasible.Rows[0].Upper + 0.01, infinity)
    let solution = solve solver (feasible.With(null, [| yield! feasible.Rows; clash |]))
    Expect.equal solution.Reason StopReason.Infeasible "reason"
    Expect.isLessThan solution.Iterations 200 "iterations"

let private backend (solver: ISolver) goals =
    testList
        solver.Name
        [
            testPropertyWithConfig (seeded 400) "small programs are certified"
            <| Prop.forAll (cases (2, 25) goals) (fun case ->
                let program = program case
                expectCertified program (solve solver program))

            testPropertyWithConfig (seeded 6) "large programs are certified"
            <| Prop.forAll (cases (390, 420) (Budget 1.0 :: quadraticGoals)) (fun case ->
                let program = program case
                expectCertified program (solve solver program))

            testPropertyWithConfig (seeded 100) "a start far outside the constraints does no harm"
            <| Prop.forAll (cases (2, 25) goals) (fun case ->
                let program = program case
                let start = Array.init program.VariableCount (float >> sin >> max -0.2)
                expectCertified program (solveWith (SolveSettings(Start = start)) solver program))

            testPropertyWithConfig (seeded 100) "an infeasible program is given up promptly"
            <| Prop.forAll (cases (2, 25) quadraticGoals) (expectGivenUp solver)
        ]

[<Tests>]
let tests =
    testList
        "Constrained backends on generated programs"
        [
            backend (NewtonSolver()) (Quartic :: sharedGoals)
            backend (MmSolver()) sharedGoals

            test "an infeasible program is given up promptly while other rows are being let go" {
                let asset mean held below above =
                    {
                        Loadings = [ 0.1 ]
                        Specific = 0.2
                        Mean = mean
                        Held = held
                        Below = below
                        Above = above
                    }

                let cap pattern over =
                    {
                        Pattern = pattern
                        Under = infinity
                        Over = over
                    }

                expectGivenUp
                    (NewtonSolver())
                    {
                        Assets =
                            [
                                asset 0.066061 1.44544 0.0 infinity
                                asset 0.079444 0.92224 0.7024 1.5628
                                asset 0.083701 1.44896 1.0932 0.07
                                asset 0.090343 0.68288 1.8844 0.0
                                asset 0.059797 0.6288 0.0358 infinity
                                asset 0.08812 0.6384 infinity infinity
                                asset 0.068437 0.99728 0.5394 infinity
                                asset 0.04852 0.4672 infinity 0.0
                                asset 0.06661 1.09472 0.0 0.8818
                            ]
                        Bands =
                            [
                                cap [ 1.0; 1.0; 0.0; 1.0; -0.7; 1.0; 0.0; -0.7; 0.0 ] 0.0
                                cap [ 1.0; 0.3; 0.0; 2.0; -0.7; 2.0; 0.0; 0.3; 1.0 ] 0.0
                                cap (List.replicate 9 1.0) 0.00089
                            ]
                        Goal = MeanVariance 0.0
                        IsDense = false
                    }
            }

            test "mm refuses a function that it cannot majorise" {
                let program = ConvexProgram(ConvexSum(Term(quartic 2)), [| 0.0; 0.0 |], [| 1.0; 1.0 |], [||])
                expectMentions [ "majoriser"; "quartic" ] (MmSolver().Refusal program)
            }
        ]
