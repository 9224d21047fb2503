/// A backend that offers wrong points, each with the multipliers that suit it best. Plain formulas say which points are wrong.
module RiskModelDsl.Tests.Certificates.LyingBackendTests

open System
open System.Threading
open Expecto
open FsCheck
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Certificates
open RiskModelDsl.Compilation
open RiskModelDsl.Numerics
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Certification
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Compositions
open RiskModelDsl.Tests.Compositions.Choices

type private Subject =
    {
        Model: Model
        Cost: float[] -> float
        CostSize: float
        Breach: float[] -> float
        Holdings: float[]
    }

/// Most models also get the user's Σ|x − holdings|^p, as a term or as a limit, and a second budget, whose multiplier can cancel.
let private subjectOf (recipe: Recipe) =
    let composition = Models.Composition recipe
    let holdings, power = composition.Known, [| 1.1; 1.5; 1.5; 1.9; 3. |][recipe.Seed % 5]
    let impactAt x = Array.map2 (fun x held -> abs (x - held) ** power) x holdings |> Array.sum

    let impact =
        Quantities.Separable(
            "impact",
            (fun i x -> abs (x - holdings[i]) ** power),
            (fun i x -> power * float (sign (x - holdings[i])) * abs (x - holdings[i]) ** (power - 1.)),
            fun i x -> power * (power - 1.) * abs (x - holdings[i]) ** (power - 2.)
        )

    let breach x =
        composition.Limits
        |> List.fold (fun most limit -> max most (limit.Breach x)) (if recipe.LongOnly then -Array.min x else 0.)

    let ones = Quantities.Linear(ModelVector.All 1.)
    let hasTwoBudgets = recipe.Investment = Full && recipe.Seed % 2 = 0

    let plain =
        {
            Model =
                composition.Model.SubjectTo
                    [
                        if hasTwoBudgets then
                            ones.EqualTo 1.
                    ]
            Cost = composition.Cost
            CostSize = composition.CostSize
            Breach = breach
            Holdings = holdings
        }

    match recipe.Seed / 10 % 3, plain.Model.Objective with
    | 0, (:? Modeling.FormulaObjective as objective) ->
        { plain with
            Model = plain.Model.Minimize(objective.Quantity + 0.3 * plain.CostSize * impact)
            Cost = fun x -> plain.Cost x + 0.3 * plain.CostSize * impactAt x
        }
    | 1, _ ->
        let most = float recipe.Assets * (0.2 / float recipe.Assets) ** power

        { plain with
            Model = plain.Model.SubjectTo [ impact.Between(-infinity, most) ]
            Breach = fun x -> max (breach x) (impactAt x - most)
        }
    | _ -> plain

/// The optima of nearby programs, with their own multipliers and duals. The steepest tilts end in a vertex.
let private nearbyOptima (random: Random) (compiled: Compiled) =
    let reduction =
        (if isNull compiled.Divisor then
             Reduction.None compiled.Program
         else
             RatioForm(compiled, 1.).Reduction)
            .Then(Func<_, _> Scaling.Apply)

    let program = reduction.Program
    let noise size = size * (2. * random.NextDouble() - 1.)

    let tilted size =
        let tilt = Array.init program.VariableCount (fun _ -> noise size)
        program.With(program.Objective.Plus(ConvexSum(SparseVector.FromDense(ReadOnlySpan tilt))))

    let shifted size =
        let shift (row: Row) = noise size |> fun by -> Row(row.Name, row.Body, row.Lower + by, row.Upper + by)
        program.With(rows = [| for row in program.Rows -> shift row |])

    let widened =
        program.WithBounds([| for bound in program.Lower.ToArray() -> bound - 1e-4 |], program.Upper.ToArray())

    [ tilted 100.; tilted 1e-1; tilted 1e-2; shifted 1e-4; widened ]
    |> List.map (fun near ->
        InteriorPointSolver().Solve(near, SolveSettings(MaxIterations = 40), CancellationToken.None)
        |> reduction.Undo)
    |> List.filter _.HasPoint

/// F# has no `with` for a record of C#, and the duals must stay.
let private movedTo (solution: Solution) point multipliers =
    let copy = solution.GetType().GetMethod("<Clone>$").Invoke(solution, [||]) :?> Solution
    typeof<Solution>.GetProperty("Point").SetValue(copy, point)
    typeof<Solution>.GetProperty("Multipliers").SetValue(copy, multipliers)
    copy

/// The starts, the kinks, a corner, and the optimum with a flaw.
let private otherPoints (random: Random) subject (optimum: PortfolioCandidate) =
    let x, n = optimum.Weights, optimum.Weights.Length
    let one = random.Next n
    let toward share other = Array.map2 (fun x other -> x + share * (other - x)) x other
    let without = x |> Array.mapi (fun i weight -> if i = one then 0. else weight)

    [
        Array.create n (1. / float n)
        subject.Holdings
        for term in optimum.Compiled.Program.Terms do
            if term.Center.Length = n then
                term.Center.ToArray()
        Array.init n (fun i -> if i = one then 1. else 0.)
        Markets.normalized without
        toward 1e-3 subject.Holdings
        Array.map ((*) 1.0001) x
        // Offsetting positions, which cost nothing where the two assets are twins, beside a broken budget.
        x
        |> Array.mapi (fun i weight ->
            weight
            + (if i = 0 then 4000.00005
               elif i = n - 1 then -4000.
               else 0.))
    ]
    |> List.map (fun weights ->
        movedTo optimum.Solution (optimum.Compiled.PointAt weights) optimum.Solution.Multipliers)

/// Least squares on the forces that no bound takes up, over the rows that are nearly active. Turnover's duals then take what is left.
let private bestFit (compiled: Compiled) (offer: Solution) =
    let x, probe = offer.Point, Probe(offer.Point, compiled.Program)
    let program = compiled.TangentAt probe
    let lower, upper = program.Lower.ToArray(), program.Upper.ToArray()
    let lagrangian = Lagrangian(probe, offer)
    lagrangian.AddObjective program.Objective |> ignore
    let force, multipliers = lagrangian.Gradient, Array.zeroCreate program.Rows.Count

    let isFree i =
        if force[i] > 0. then
            x[i] > lower[i] + 1e-9
        else
            x[i] < upper[i] - 1e-9

    let rows =
        [
            for row in program.Rows do
                let alone = Lagrangian(probe, offer)
                let struct (value, size) = alone.AddRow(row, 1.)
                let most slack = if slack < 1e-3 * size then infinity else 0.
                alone.Gradient, -most(value - row.Lower), most (row.Upper - value)
        ]

    for _ in 1..20 do
        for r, (slopes, least, most) in List.indexed rows do
            let mutable pull, stiffness = 0., 1e-300

            for i in 0 .. x.Length - 1 do
                if isFree i then
                    pull <- pull + force[i] * slopes[i]
                    stiffness <- stiffness + slopes[i] * slopes[i]

            let next = max least (min most (multipliers[r] - pull / stiffness))
            Vectors.AddScaled(Span force, next - multipliers[r], ReadOnlySpan slopes)
            multipliers[r] <- next

    program.Objective.Terms
    |> Seq.fold
        (fun (fitted: Solution) term ->
            match term.Function, fitted.DualOf term with
            | :? AbsoluteSum as sum, dual when not (isNull dual) ->
                let costs = sum.Costs.ToArray()

                fitted.WithDual(
                    term,
                    dual |> Array.mapi (fun i w -> w - force[term.Start + i] / (term.Weight * costs[i]))
                )
            | _ -> fitted)
        (movedTo offer x multipliers)

/// Huge multipliers of opposite signs on two rows that say the same.
let private cancelling (compiled: Compiled) (offer: Solution) =
    let rowNamed name = compiled.Program.Rows |> Seq.tryFindIndex (fun row -> row.IsEquality && row.Name = name)

    match rowNamed "budget", rowNamed "linear" with
    | Some first, Some second ->
        let size = compiled.Program.Objective.SlopeSize()

        [
            for huge in [ 1e9 * size; 1e13 * size; 2. ** 100. ] ->
                offer.Multipliers
                |> Array.mapi (fun r y ->
                    y
                    + (if r = first then huge
                       elif r = second then -huge
                       else 0.))
                |> movedTo offer offer.Point
        ]
    | _ -> []

/// Returns the number of wrong offers, all of which were refused.
let private lieAbout (recipe: Recipe) =
    let subject, random = subjectOf recipe, Random recipe.Seed

    match subject.Model.Solve() with
    | result when result.Status <> Status.Optimal || subject.Breach result.Candidate.Weights > 1e-9 -> 0
    | result ->
        let optimum = result.Candidate
        let compiled, best = optimum.Compiled, subject.Cost optimum.Weights

        let flaw (offer: Solution) =
            // A weight of 0 may stand for one that is too small to matter, although a barrier is infinite there.
            let x =
                Array.map2
                    (fun x right -> if abs (x - right) < 1e-11 then right else x)
                    (compiled.WeightsAt offer.Point)
                    optimum.Weights

            max (subject.Breach x) ((subject.Cost x - best) / (abs best + subject.CostSize))

        let offers =
            [
                for offer in nearbyOptima random compiled @ otherPoints random subject optimum do
                    if flaw offer > 1e-5 then
                        let fitted = bestFit compiled offer
                        yield! offer :: fitted :: cancelling compiled fitted
            ]

        let certified =
            offers
            |> List.map (fun offer -> PortfolioCandidate.Of(compiled, offer, 1e-8).Under(subject.Model.Mandate, 1e-8))
            |> List.filter (fun answer ->
                answer.Certificate.Verified && (isNull compiled.Divisor || Solving.Existence.IsProvedBy answer))

        // A point is moved into its bounds before it is checked, and that can make it right.
        for answer in certified do
            if flaw answer.Solution > 1e-6 then
                failtest $"Certified, and wrong by %g{flaw answer.Solution}: %A{answer.Weights}\n%A{recipe}"

        offers.Length - certified.Length

let private smallRecipes =
    recipes
    |> Gen.filter (fun recipe ->
        match recipe.Goal with
        | Budgets(_, Fit.Proportional) -> false
        | _ -> true)
    |> Gen.map (fun recipe ->
        { recipe with
            Assets = 2 + recipe.Assets % 9
            Periods = min recipe.Periods 40
            Limits = List.truncate 3 recipe.Limits
        })

[<Tests>]
let tests =
    testList
        "a lying backend"
        [
            test "has no wrong point certified" {
                let models = 150 * propertyScale

                let offers =
                    Fluent.Gen.Sample(smallRecipes, models, Rnd(uint64 (41 + propertyScale)), 10)
                    |> Array.sumBy lieAbout

                Expect.isGreaterThan offers (10 * models) "wrong offers"

                if propertyScale > 1 then
                    printfn $"%d{offers} wrong offers on %d{models} models, and none certified"
            }
        ]
