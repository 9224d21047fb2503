/// Programs in whole lots, small enough for the oracle to try every point with plain arithmetic.
module RiskModelDsl.Tests.Integers.BranchAndBoundTests

open System
open System.Threading
open Expecto
open FsCheck.FSharp
open RiskModelDsl.Certificates
open RiskModelDsl.Numerics
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private mostLots = 4

/// Each of n lots is 0 or from 2 to 4, by a switch that has a fee. Every other part comes and goes with the seed.
type private Lots(seed: int) =
    let random = Random seed
    let n = random.Next(2, 5)
    let draws low high = Array.init n (fun _ -> low + (high - low) * random.NextDouble())
    let sometimes (values: float[]) = if random.Next 3 = 0 then Array.zeroCreate n else values
    let loadings, specific = sometimes (draws -1. 1.), sometimes (draws 0.1 1.)
    let target, held, costs = draws 0. 4., draws 0. 4., sometimes (draws 0. 1.)
    let gains, fees, prices = draws 0. 1., draws 0. 0.5, draws 0.5 2.

    let cash, band, names =
        2. + 10. * random.NextDouble(), [ 0.3; 2.; 99. ][random.Next 3], random.Next(1, n + 1)

    let cap =
        if random.Next 3 = 0 then
            1. + 3. * random.NextDouble()
        else
            infinity

    let sparse (values: float[]) offset = SparseVector.FromDense(values, offset)

    let factors =
        if Array.forall ((=) 0.) loadings then
            FactorOperator.OfDiagonal specific
        else
            let row = Matrix(1, n)
            loadings.CopyTo(row.Row 0)
            FactorOperator(row, specific)

    let program =
        let quadratic =
            if Array.forall ((=) 0.) (Array.append loadings specific) then
                []
            else
                [ Quadratic factors ]

        let terms =
            [|
                for square in quadratic do
                    Term(square, 1., 0, target)
                Term(AbsoluteSum costs, 1., 0, held)
            |]

        let objective = ConvexSum((sparse gains 0).Times(-1.).Plus(sparse fees n), terms)

        let lots =
            ConvexProgram(objective, Array.zeroCreate n, Array.create n (float mostLots), [||], [| 0 .. n - 1 |])

        let builder = ProgramBuilder lots
        builder.AddBinaries n |> ignore

        for i in 0 .. n - 1 do
            builder.AddRow("least", SparseVector.Unit(i).Plus(n + i, -2.), 0.) |> ignore
            builder.AddRow("most", SparseVector.Unit(i, -1.).Plus(n + i, float mostLots), 0.) |> ignore

        builder.AddRow("cash", sparse prices 0, cash - band, cash) |> ignore
        builder.AddRow("names", sparse (Array.create n 1.) n, 0., float names) |> ignore

        if cap < infinity then
            builder.Rows.Add(Row("cap", ConvexSum(Term(Norm(FactorOperator.Identity n), 1., 0, held)), -infinity, cap))

        builder.Build objective

    let cost (x: float[]) =
        let off = Array.map2 (-) x target

        dot loadings off ** 2. + dot specific (Array.map2 (*) off off) - dot gains x
        + dot costs (Array.map2 (fun a b -> abs (a - b)) x held)
        + dot fees (Array.map (sign >> float) x)

    let isAllowed (x: float[]) =
        dot prices x <= cash
        && dot prices x >= cash - band
        && Array.sumBy sign x <= names
        && sqrt (Array.sum (Array.map2 (fun a b -> (a - b) ** 2.) x held)) <= cap

    member _.Program = program

    /// The least cost; +∞ if no point is allowed.
    member _.Optimum =
        let extend points = [ for lot, rest in List.allPairs [ 0.; 2.; 3.; 4. ] points -> lot :: rest ]
        let points = List.fold (fun points _ -> extend points) [ [] ] [ 1..n ] |> List.map List.toArray
        points |> List.filter isAllowed |> List.map cost |> List.fold min infinity

    member _.CostOf(point: float[]) =
        if isAllowed point[.. n - 1] then
            cost point[.. n - 1]
        else
            infinity

let private seeds = Gen.choose (0, 999_999) |> Arb.fromGen

let private solve settings program = BranchAndBoundSolver().Solve(program, settings, CancellationToken.None)

let private matchesEnumeration seed =
    let lots = Lots seed
    let proof = BoundProof lots.Program
    let found = solve (SolveSettings(Proof = proof)) lots.Program

    if lots.Optimum = infinity then
        Expect.equal (found.Reason, proof.Bound) (StopReason.Infeasible, infinity) "the verdict and its proof"
    else
        Expect.equal found.Reason StopReason.Converged "the reason"
        expectNear 1e-5 lots.Optimum (lots.CostOf found.Point) "the objective"
        Expect.isLessThanOrEqual proof.Bound (lots.Optimum + 1e-12) "the bound"
        expectNear 1e-5 lots.Optimum proof.Bound "the gap"

/// A search that splits at random, and offers any point, multipliers, diagonal and cutoff, good ones among them.
let private provesNothingFalse seed =
    let lots, random = Lots seed, Random seed
    let program = lots.Program
    let proof = BoundProof program
    let draws count = Array.init count (fun _ -> (random.NextDouble() - 0.4) * 10. ** float (random.Next(-2, 3)))

    let witness () =
        let diagonal (_: Term) (matrix: SymmetricOperator) =
            matrix.Diagonal.ToArray() |> Array.map ((*) (1.5 * random.NextDouble()))

        Witness(
            Solution(StopReason.Converged, Point = draws program.VariableCount, Multipliers = draws program.Rows.Count),
            IsOfInfeasibility = (random.Next 3 = 0),
            Convexity = StrongConvexity.Of(program, diagonal)
        )

    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec search depth (region: Region) =
        let cutoff = min lots.Optimum 50. + 3. * random.NextDouble() - 1.

        let tighten (rest: Region) _ =
            if isNull rest then
                null
            else
                proof.Tighten(rest, witness (), cutoff)

        match List.fold tighten region [ 1..30 ] with
        | null -> ()
        | rest when depth = 0 -> proof.Close rest
        | rest ->
            let struct (below, above) = proof.Split(rest, random.Next program.VariableCount, float (random.Next 3))
            List.iter (search (depth - 1)) [ below; above ]

    search 3 proof.Root
    Expect.isLessThanOrEqual proof.Bound (lots.Optimum + 1e-12) "the bound"

/// Whole lots of 500 assets, as near to their targets as the cash allows.
let private orderList =
    let random = Random 3
    let prices = Array.init 500 (fun _ -> exp (2. + 4. * random.NextDouble()))
    let targets = prices |> Array.map (fun price -> 4e4 * random.NextDouble() / price)
    let distance = Quadratic(FactorOperator.OfDiagonal(prices |> Array.map (fun price -> price * price)))
    let cash = Row.Linear("cash", SparseVector.FromDense prices, -infinity, 0.999 * dot prices targets)
    let objective = ConvexSum(Term(distance, 1., 0, targets))
    Scaling.Apply(ConvexProgram(objective, Array.zeroCreate 500, Array.create 500 infinity, [| cash |], [| 0..499 |]))

[<Tests>]
let tests =
    testList
        "branch_and_bound on whole lots"
        [
            testPropertyWithConfig
                (seeded 300)
                "matches enumeration, and proves it"
                (Prop.forAll seeds matchesEnumeration)

            testPropertyWithConfig (seeded 150) "no witness proves a bound above the optimum"
            <| Prop.forAll seeds provesNothingFalse

            test "a region that the search forgets holds the bound down" {
                let lots = Seq.initInfinite Lots |> Seq.find (fun lots -> lots.Optimum < infinity)
                let proof = BoundProof lots.Program
                let struct (impossible, forgotten) = proof.Split(proof.Root, 0, -1.)
                proof.Tighten(impossible, Witness(Solution StopReason.Infeasible), infinity) |> ignore
                Expect.equal proof.Bound -infinity "the bound"

                Expect.throws
                    (fun () -> proof.Close(Region(forgotten, 0, 0., 0.)))
                    "a region of the search's own making"

                Expect.throws (fun () -> proof.Split(forgotten, 0, 0.5) |> ignore) "a split that loses whole numbers"
            }

            test "an order list for 500 assets stops at its count of nodes, with a small gap" {
                let program = orderList.Program
                let found = solve (SolveSettings(MaxIterations = 30)) program
                let value = program.Objective.Value found.Point
                Expect.isLessThanOrEqual found.Iterations 30 "nodes"
                Expect.all found.Point (fun lots -> lots = round lots && lots >= 0.) "whole lots"
                Expect.isLessThanOrEqual (program.Rows[0].Body.Value found.Point) program.Rows[0].Upper "cash"
                Expect.isLessThan ((value - found.ObjectiveBound.Value) / value) 1e-2 "the gap"
            }
        ]
