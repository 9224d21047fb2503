module RiskModelDsl.Tests.Newton.BudgetBackendTests

open System
open System.Threading
open Expecto
open FsCheck.FSharp
open RiskModelDsl.Numerics
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.BackendCalls

type Asset =
    {
        Loadings: float list
        Specific: float
        Unit: float
        LogBudget: float
    }

/// Risk is σ(y) + (Tilt · loadings)ᵀy, which stays positive because the tilt is shorter than 1.
type Case =
    {
        Assets: Asset list
        Q: float
        IsDense: bool
        Tilt: float
        HedgesMayBeShort: bool
    }

let private covariance case : SymmetricOperator =
    let n, factors = case.Assets.Length, Matrix(case.Assets.Head.Loadings.Length, case.Assets.Length)

    for i, asset in List.indexed case.Assets do
        asset.Loadings |> List.iteri (fun k loading -> factors[k, i] <- asset.Unit * loading)

    let model =
        FactorOperator(factors, [| for asset in case.Assets -> (asset.Unit * asset.Specific) ** 2.0 |])

    if case.IsDense then
        let lower = Matrix(n, n)
        model.AddTo(lower, 0, 1.0)
        DenseOperator lower
    else
        model

/// The three forms in which the compiler poses a risk budget.
let private program case =
    let n, sigma = case.Assets.Length, covariance case
    let size = case.Assets |> List.averageBy _.Unit
    let budgets = Budgets.FromLogarithms [| for asset in case.Assets -> asset.LogBudget |]
    let barrier, norm = Term(PowerBarrier(budgets, case.Q)), Term(Norm sigma, 1.0 / size)

    let drift =
        SparseVector.FromDense(ReadOnlySpan [| for a in case.Assets -> case.Tilt * a.Unit * a.Loadings.Head / size |])

    let lower =
        [|
            for asset in case.Assets ->
                if asset.LogBudget = -infinity && case.HedgesMayBeShort then
                    -infinity
                else
                    0.0
        |]

    if case.Tilt = 0.0 then
        ConvexProgram(ConvexSum(Term(Quadratic sigma, size ** -2.0), barrier), lower, Array.create n infinity, [||])
    elif case.Q >= 1.0 then
        ConvexProgram(ConvexSum(drift, [| norm; barrier |]), lower, Array.create n infinity, [||])
    else
        let radius = Term(Quadratic(FactorOperator.Identity 1), 1.0, n)
        let row = Row("risk", ConvexSum(drift.Plus(n, -1.0), [| norm |]), -infinity, 0.0)

        ConvexProgram(
            ConvexSum(radius, barrier),
            Array.append lower [| 0.0 |],
            Array.create (n + 1) infinity,
            [| row |]
        )

let private cases (sizes: int * int) (specifics: float list) =
    gen {
        let! count, specific = Gen.zip (Gen.choose sizes) (Gen.elements specifics)
        let! leastFirstLoading, decades = Gen.zip (Gen.elements [ -0.2; 0.05 ]) (Gen.elements [ 0.0; 0.0; 6.0 ])
        let! leastLogBudget, zeros = Gen.zip (Gen.elements [ 0.0; -2.0; -30.0 ]) (Gen.elements [ 0; 0; 1 ])

        let asset =
            gen {
                let! first, others = Gen.zip (between leastFirstLoading 0.2) (Gen.listOfLength 2 (between -0.1 0.1))
                let! decade = between -decades 0.0
                let! logBudget = Gen.frequency [ 3, between leastLogBudget 0.0; zeros, Gen.constant -infinity ]

                return
                    {
                        Loadings = first :: others
                        // With a positive first loading no mix is riskless, even if Σ is singular.
                        Specific =
                            if leastFirstLoading > 0.0 then
                                specific
                            else
                                max specific (List.max specifics / 50.0)
                        Unit = 10.0 ** decade
                        LogBudget = logBudget
                    }
            }

        let! assets = Gen.listOfLength count asset
        let! q = Gen.elements [ 1.0; 1.0; 1.0; 0.001; 0.05; 0.6; 0.999999; 3.0; 40.0; 1500.5 ]
        let! isDense, tilt = Gen.zip (Gen.elements [ true; false ]) (Gen.elements [ 0.0; 0.0; -0.9; 0.5 ])
        let! short = Gen.elements [ false; specific > 0.0 ]

        return
            {
                Assets = { assets.Head with LogBudget = 0.0 } :: assets.Tail
                Q = q
                IsDense = isDense
                Tilt = tilt
                HedgesMayBeShort = short
            }
    }
    |> Arb.fromGen

/// The certificate distrusts a point far longer than its constraints ask for. A ray's length is arbitrary, and
/// Solve() rescales it first, so here a row that does not bind asks for that length.
let private expectCertified (posed: ConvexProgram) (solution: Solution) =
    let longest = Array.IndexOf(solution.Point, Array.max solution.Point)
    let length = Row.Linear("length", SparseVector.Unit longest, 0.5 * solution.Point[longest], infinity)
    expectCertified (posed.With(null, [| yield! posed.Rows; length |])) solution

let private weights count (solution: Solution) =
    let y = Array.take count solution.Point
    Array.map (fun entry -> entry / Array.sumBy abs y) y

let private plain loadings specific =
    {
        Assets =
            [
                for row in loadings ->
                    {
                        Loadings = row
                        Specific = specific
                        Unit = 1.0
                        LogBudget = 0.0
                    }
            ]
        Q = 1.0
        IsDense = true
        Tilt = 0.0
        HedgesMayBeShort = false
    }

/// A market with one dominant factor, whose first loadings run from the lowest given to 0.25.
let private market lowest count =
    plain [ for i in 1..count -> [ lowest + (0.25 - lowest) * float i / float count; 0.05 * sin (float i) ] ] 0.2

let private descents: ISolver list = [ CoordinateSolver(); MmSolver(); ScaSolver() ]
let private sure: ISolver list = NewtonSolver() :: descents

let private powerIterations: ISolver list =
    [
        FixedPointSolver(Method = FixedPointMethod.Beta)
        FixedPointSolver(Method = FixedPointMethod.Factor)
    ]

let private certifies solver case =
    let posed = program case
    expectCertified posed (solve solver posed)

[<Tests>]
let properties =
    testList
        "Budget backends on generated programs"
        [
            testPropertyWithConfig (seeded 600) "newton is certified on the whole family"
            <| Prop.forAll (cases (1, 30) [ 0.0; 0.002; 0.1 ]) (certifies (NewtonSolver()))
            testPropertyWithConfig (seeded 40) "newton is certified where it uses conjugate gradients"
            <| Prop.forAll (cases (205, 450) [ 0.02; 0.2 ]) (certifies (NewtonSolver()))
            for solver in descents do
                testPropertyWithConfig (seeded 100) $"%s{solver.Name} is certified and agrees with newton"
                <| Prop.forAll (cases (1, 12) [ 0.05; 0.2 ]) (fun case ->
                    let posed, count = program case, case.Assets.Length
                    let solution = solve solver posed
                    expectCertified posed solution

                    expectAllNear
                        1e-6
                        (weights count (solve (NewtonSolver()) posed))
                        (weights count solution)
                        "weights")
        ]

let private contractOf (solver: ISolver) =
    let posed = program (market 0.1 20)

    [
        test "it finds inverse volatility where all correlations are equal" {
            let assets = (plain [ [ 0.3 ]; [ 0.3 ]; [ 0.3 ] ] 0.2).Assets

            let case =
                { plain [] 0.0 with
                    Assets = List.map2 (fun a unit -> { a with Unit = unit }) assets [ 1.0; 2.0; 4.0 ]
                }

            let solution = solveWith (SolveSettings(Start = [| 1.0; 1.0; 1.0 |])) solver (program case)
            expectAllNear 1e-10 [ 4.0 / 7.0; 2.0 / 7.0; 1.0 / 7.0 ] (weights 3 solution) "weights"
        }
        test "it takes a risk that is linear" {
            let linear = SparseVector.FromDense(ReadOnlySpan [| 1.0; 4.0 |])
            let barrier = Term(PowerBarrier(Budgets.Of [| 0.5; 0.5 |], 2.0))

            let posed =
                ConvexProgram(ConvexSum(linear, [| barrier |]), [| 0.0; 0.0 |], [| infinity; infinity |], [||])

            expectAllNear 1e-10 [ 0.5; 0.25 ] (solve solver posed).Point "b/√l"
        }
        test "a bad start does no harm and is not written to" {
            for start in [ Array.zeroCreate 20; Array.init 20 (fun i -> float (i % 3) - 1.0); Array.create 20 nan ] do
                let given = Array.copy start
                expectCertified posed (solveWith (SolveSettings(Start = given)) solver posed)
                Expect.equal (compare given start) 0 "the start"
        }
        test "a good start saves work" {
            let cold = solve solver posed
            Expect.isLessThan (solveWith (SolveSettings(Start = cold.Point)) solver posed).Iterations 2 "iterations"
        }
        test "the trace has each iteration's residual" {
            let solution = solveWith (SolveSettings(Trace = true)) solver posed
            Expect.equal solution.Trace.Count solution.Iterations "length"
            Expect.isLessThan (Seq.last solution.Trace) 1e-8 "the last residual"
        }
        test "limits and cancellation stop it" {
            let limited = solveWith (SolveSettings(MaxIterations = 1)) solver posed
            Expect.equal (limited.Reason, limited.Iterations) (StopReason.IterationLimit, 1) "iterations"

            Expect.equal
                (solveWith (SolveSettings(TimeLimit = TimeSpan.Zero)) solver posed).Reason
                StopReason.TimeLimit
                "time"

            Expect.throwsT<OperationCanceledException>
                (fun () -> solver.Solve(posed, SolveSettings(), CancellationToken true) |> ignore)
                "cancellation"
        }
        test "it gives up on a riskless mix, on cash and on negative risk" {
            let mix = plain [ [ 0.2; 0.0 ]; [ -0.1; 0.0 ]; [ 0.1; 0.1 ] ] 0.0
            let cash = plain [ [ 0.2 ]; [ 0.0 ] ] 0.0

            for case in [ mix; cash; { market 0.1 5 with Tilt = -3.0 } ] do
                let reason = (solve solver (program case)).Reason
                Expect.contains [ StopReason.Unbounded; StopReason.Stalled ] reason "reason"
        }
        test "it refuses integers, and says so" {
            let integer =
                ConvexProgram(posed.Objective, Array.zeroCreate 20, Array.create 20 infinity, [||], [| 0 |])

            expectMentions [ "integer" ] (solver.Refusal integer)
        }
    ]

[<Tests>]
let contract =
    testList
        "Budget backends"
        [
            for index, solver in List.indexed (sure @ powerIterations) ->
                testList $"%d{index} %s{solver.Name}" (contractOf solver)
        ]

[<Tests>]
let particulars =
    testList
        "Budget backends in particular"
        [
            test "an asset with no budget is held as a hedge, and otherwise not at all" {
                let case = plain [ [ 0.2 ]; [ 0.1 ]; [ 0.15 ]; [ -0.1 ] ] 0.1
                let assets = case.Assets |> List.mapi (fun i a -> if i < 2 then a else { a with LogBudget = -infinity })

                for solver in sure do
                    let y = (solve solver (program { case with Assets = assets })).Point
                    Expect.equal y[2] 0.0 $"%s{solver.Name}: no hedge"

                    expectNear
                        1e-9
                        ((0.2 * y[0] + 0.1 * y[1]) / 0.2)
                        y[3]
                        $"%s{solver.Name}: the hedge's marginal risk is 0"
            }
            test "the central path breaks out of a cycle" {
                let loadings =
                    [
                        [ -0.03016; -0.02174; 0.08006 ]
                        [ 0.15128; -0.01726; -0.07428 ]
                        [ 0.14072; 0.00156; -0.09708 ]
                        [ 0.05188; 0.02604; -0.06644 ]
                    ]

                let case, logBudgets = plain loadings 0.002, [ 0.0; -0.6986; -infinity; -1.4172 ]
                let assets = List.map2 (fun asset budget -> { asset with LogBudget = budget }) case.Assets logBudgets

                certifies
                    (NewtonSolver())
                    { case with
                        Assets = assets
                        Q = 1500.5
                    }
            }
            test "large markets meet their budgets in each of newton's forms" {
                for lowest in [ 0.05; -0.001; -0.25 ] do
                    for isDense in [ true; false ] do
                        let case =
                            { market lowest 500 with
                                IsDense = isDense
                            }

                        let y = (solve (NewtonSolver()) (program case)).Point
                        let contributions = Array.map2 (*) y ((covariance case).Apply(ReadOnlySpan y))
                        let shares = Array.map (fun c -> c / Array.average contributions) contributions
                        expectAllNear 1e-8 (Array.create 500 1.0) shares $"lowest loading %g{lowest}, dense %b{isDense}"
            }
            test "a power iteration says why it fails" {
                let hedged = solve powerIterations[1] (program (plain [ [ 0.3 ]; [ 0.3 ]; [ -0.3 ] ] 0.1))
                expectMentions [ "beta"; "not positive" ] hedged.Message

                // Between uncorrelated assets, algorithm 2 swings back and forth for ever.
                let settings = SolveSettings(Start = [| 0.9; 0.1 |])
                let swinging = solveWith settings powerIterations[0] (program (plain [ [ 0.0 ]; [ 0.0 ] ] 0.1))
                Expect.equal swinging.Reason StopReason.Stalled "reason"
                expectMentions [ "does not converge" ] swinging.Message
            }
            test "an iteration allocates nothing" {
                let posed = program { market 0.05 300 with Q = 0.05 }

                for solver in sure do
                    Expect.equal (allocatedBy solver posed 7) (allocatedBy solver posed 2) solver.Name
            }
            test "nor does one of newton's quick forms" {
                for lowest, isDense in [ 0.05, true; -0.25, true; -0.25, false ] do
                    let allocated =
                        allocatedBy
                            (NewtonSolver())
                            (program
                                { market lowest 400 with
                                    IsDense = isDense
                                })

                    Expect.equal (allocated 3) (allocated 2) $"lowest loading %g{lowest}, dense %b{isDense}"
            }
        ]
