/// The oracle tries every choice of names and sides, each as a continuous model on interior_point.
module RiskModelDsl.Tests.Integers.EnumerationTests

open System
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

type Goal =
    | MinRisk
    | MaxReturn
    | MeanVariance
    | Tracking
    | MaxSharpe
    | RiskBudget

type Case =
    {
        Seed: int
        Assets: int
        Goal: Goal
        LongOnly: bool
        MostNames: int
        LeastNames: int
        MostOfFirstThree: int
        MinPosition: float
        Cap: float
    }

let private cases goals =
    gen {
        let! seed, goal = Gen.zip (Gen.choose (0, 999_999)) (Gen.elements goals)
        let! longOnly = Gen.elements [ true; true; (goal = RiskBudget) ]
        let! assets = Gen.choose (3, (if longOnly then 6 else 4))
        let! most, ofThree = Gen.zip (Gen.choose (1, assets)) (Gen.choose (1, 3))
        let! size, cap = Gen.zip (Gen.elements [ 0.0; 0.05; 0.2; 0.3 ]) (Gen.elements [ 0.41; 0.6; 1.0 ])

        // Without a least size any weight above 0 counts as held, and the optimum is only approached.
        let! least = Gen.choose (0, (if size > 0.0 then most else 0))

        return
            {
                Seed = seed
                Assets = assets
                Goal = goal
                LongOnly = longOnly
                MostNames = most
                LeastNames = least
                MostOfFirstThree = ofThree
                MinPosition = size
                Cap = cap
            }
    }
    |> Arb.fromGen

let private market case =
    let random = Random case.Seed
    let draws low high = List.init case.Assets (fun _ -> low + (high - low) * random.NextDouble())
    let loadings = List.transpose [ draws 0.02 0.25; draws -0.1 0.1 ]

    Market
        .FromFactors(matrix loadings, matrix [ [ 1. ]; [ 0.; 1. ] ], vector (draws 0.002 0.04))
        .WithExpectedReturns(vector (draws 0.01 0.1))

let private objective case (budgets: float list) =
    let model = Model.For(market case).LongOnly case.LongOnly

    match case.Goal with
    | MinRisk -> model.MinRisk()
    | MaxReturn -> model.MaxReturn()
    | MeanVariance -> model.MeanVariance 4.0
    | Tracking -> model.Minimize(Quantities.TrackingError ModelVector.Equal)
    | MaxSharpe -> model.MaxSharpe()
    | RiskBudget -> model.RiskBudget(vector budgets)

/// What the model minimises, from the weights alone.
let private cost case (x: float[]) =
    let market = market case
    let mean, volatility = dot (Seq.toArray market.ExpectedReturns) x, volatilityOf market x

    match case.Goal with
    | MinRisk -> volatility
    | MaxReturn -> -mean
    | MeanVariance -> 2.0 * volatility ** 2.0 - mean
    | Tracking -> volatilityOf market (x |> Array.map (fun weight -> weight - 1.0 / float x.Length))
    | MaxSharpe -> -mean / volatility
    | RiskBudget ->
        let held = Array.filter ((<) 0.0) x
        volatility / exp (held |> Array.averageBy (fun weight -> log (weight * float held.Length)))

let private isAllowed case (sides: int list) =
    let count = List.sumBy abs

    count sides >= max 1 case.LeastNames
    && count sides <= case.MostNames
    && count (List.take 3 sides) <= case.MostOfFirstThree

let private bestOn case (sides: int list) =
    let ends = sides |> List.map (fun side -> float side * case.MinPosition, float side * case.Cap)

    let box =
        Quantities.EachWeight.Between(vector (List.map ((<||) min) ends), vector (List.map ((<||) max) ends))

    let result =
        (objective case (List.map (abs >> float) sides)).SubjectTo(box).WithSolver("interior_point").Solve()

    if result.HasPortfolio then
        Some(cost case (result.Portfolio.ToArray()))
    else
        Expect.contains [ Status.Infeasible; Status.NoSolution ] result.Status result.Message
        None

let private integerModel case =
    (objective case (List.replicate case.Assets 1.0))
        .SubjectTo(
            [
                Quantities.EachWeight.Between(
                    ModelVector.All(if case.LongOnly then 0.0 else -case.Cap),
                    ModelVector.All case.Cap
                )
                Quantities.Cardinality([]).Between(float case.LeastNames, float case.MostNames)
                Quantities.Cardinality [ "A1"; "A2"; "A3" ] |> atMost (float case.MostOfFirstThree)
                if case.MinPosition > 0.0 then
                    Quantities.MinPosition case.MinPosition
            ]
        )

/// Risk budgets first cover as much of the budget as they can, which with equal budgets means the most names.
let private contenders case (solved: (int list * float) list) =
    let names = fst >> List.sumBy abs
    let most = List.fold max 0 (List.map names solved)
    solved |> List.filter (fun choice -> case.Goal <> RiskBudget || names choice = most) |> List.map snd

let private matchesEnumeration (backend: string) case =
    let sides = if case.LongOnly then [ 0; 1 ] else [ -1; 0; 1 ]
    let extend partial = [ for side, rest in List.allPairs sides partial -> side :: rest ]
    let choices = List.fold (fun partial _ -> extend partial) [ [] ] [ 1 .. case.Assets ]
    let result = (integerModel case).WithSolver(backend).Solve()

    let solve sides = bestOn case sides |> Option.map (fun cost -> sides, cost)

    match choices |> List.filter (isAllowed case) |> List.choose solve |> contenders case with
    | [] ->
        expectStatus Status.Infeasible result |> ignore
        Expect.isNonEmpty result.Conflict "the conflict"
    | costs ->
        let x = (expectStatus Status.Optimal result).Portfolio.ToArray()
        Expect.isTrue (isAllowed case [ for weight in x -> sign weight ]) $"the names of %A{x}"
        Expect.all x (fun weight -> weight = 0.0 || abs weight >= case.MinPosition - 1e-9) "the least position"
        expectNear 1e-6 (List.min costs) (cost case x) "the objective"
        Expect.isLessThanOrEqual result.Certificate.Gap 1e-6 "the gap"

[<Tests>]
let tests =
    testList
        "Integer models match enumeration"
        [
            testPropertyWithConfig (seeded 60) "on branch_and_bound"
            <| Prop.forAll
                (cases [ MinRisk; MaxReturn; MeanVariance; Tracking; MaxSharpe ])
                (matchesEnumeration "branch_and_bound")

            testPropertyWithConfig (seeded 15) "on or_tools"
            <| Prop.forAll
                (cases [ MinRisk; MaxReturn; MeanVariance; Tracking; MaxSharpe ])
                (matchesEnumeration "or_tools")

            testPropertyWithConfig (seeded 15) "with budgets over the names that are held"
            <| Prop.forAll (cases [ RiskBudget ]) (matchesEnumeration "auto")

            testPropertyOnZ3 8 "on z3" (Prop.forAll (cases [ MaxReturn ]) (matchesEnumeration "z3"))

            test "where z3's own minimum falls short" {
                requireZ3 ()

                matchesEnumeration
                    "z3"
                    {
                        Seed = 182141
                        Assets = 4
                        Goal = MaxReturn
                        LongOnly = false
                        MostNames = 3
                        LeastNames = 3
                        MostOfFirstThree = 3
                        MinPosition = 0.2
                        Cap = 0.41
                    }
            }
        ]
