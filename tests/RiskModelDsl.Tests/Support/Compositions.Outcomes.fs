/// What a random model may end in, judged by its plain formulas.
module RiskModelDsl.Tests.Compositions.Outcomes

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests.Compositions.Choices
open RiskModelDsl.Tests.Compositions.Models

let private expectFeasible (recipe: Recipe) (composition: Composition) (x: float[]) =
    let size = max 1.0 (Array.sumBy abs x)
    Expect.isTrue (not recipe.LongOnly || Array.min x >= 0.0) "long-only holds exactly"

    for limit in composition.Limits do
        Expect.isLessThanOrEqual (limit.Breach x) (1e-6 * size) $"the breach of %O{limit.Constraint}"

/// The objective gives λ away. The known weights are allowed, and so is every point on the way to them.
let private expectLeastAtItsPrice (composition: Composition) q (result: Result) =
    let x = result.Portfolio.ToArray()
    let risk, barrier = snd composition.World.Measure, composition.Barrier q
    let price = (result.Objective.GetValueOrDefault nan - risk x) / barrier x

    if Double.IsNormal price && abs (barrier x) > 1e-6 then
        let cost y = risk y + price * barrier y

        for share in [ 1.0; 1e-2 ] do
            let other = Array.map2 (fun x known -> x + share * (known - x)) x composition.Known
            Expect.isLessThanOrEqual (cost x) (cost other + 1e-6 * (abs (cost x) + composition.CostSize)) "R + λB"

let private expectNoWorseThanKnown (recipe: Recipe) (composition: Composition) (result: Result) =
    match recipe.Goal with
    | Budgets(alpha, Fit.Proportional) -> expectLeastAtItsPrice composition ((1.0 - alpha) / 2.0) result
    | _ ->
        let known = composition.Cost composition.Known

        Expect.isLessThanOrEqual
            (composition.Cost(result.Portfolio.ToArray()))
            (known + 1e-6 * (abs known + composition.CostSize))
            "the objective"

let private expectEndless recipe (composition: Composition) (result: Result) =
    let far distance =
        Array.map2 (fun x name -> x + distance * result.Direction[name]) composition.Known composition.World.Names

    expectFeasible recipe composition (far 100.0)

    // Even a logarithm falls by as much in each decade, while the way to a limit flattens.
    let fall distance = composition.Cost(far distance) - composition.Cost(far (10.0 * distance))
    Expect.isGreaterThan (fall 1e3) 0.0 "the objective's fall far along the direction"
    Expect.isGreaterThan (fall 1e5) (0.5 * fall 1e4) "its fall further out"

/// The causes that the contract gives, each only where the recipe makes it possible.
let private causes (recipe: Recipe) =
    let isCompact = recipe.LongOnly && recipe.Investment <> Free

    let mayBeRiskless = recipe.Risk <> Volatility || isSingular recipe.Market

    [
        if not isCompact then
            "only approached"
        match recipe.Goal with
        | MaxSharpe
        | MaxDiversification ->
            "No allowed portfolio has a positive"

            if mayBeRiskless then
                "has no volatility"
        | Budgets(_, fit) ->
            if fit = Fit.Proportional then
                "'fit: proportional'"

            if mayBeRiskless then
                "cannot be budgeted"

            if recipe.Risk = Deviation then
                "Expected returns outweigh volatility"
        | _ -> ()
    ]

let expectSettled (backend: string) (recipe: Recipe) =
    let composition = Composition recipe
    let result = composition.Model.WithSolver(backend).Solve()

    match result.Status with
    | Status.Optimal ->
        Expect.isTrue result.Certificate.Verified "the certificate"
        expectFeasible recipe composition (result.Portfolio.ToArray())
        expectNoWorseThanKnown recipe composition result
    | Status.LocalOptimum when recipe.Goal.IsBudgets ->
        Expect.isLessThan result.Portfolio.Risk 0.0 "the risk of a local root"
    | Status.Unbounded -> expectEndless recipe composition result
    | Status.NoSolution when causes recipe |> List.exists result.Message.Contains -> ()
    | status -> failtest $"%O{status}: %s{result.Message}"

    result

/// Solves for the weights nearest to the known ones, which exist wherever there are feasible weights.
let private statusUnder (composition: Composition) longOnly (constraints: Constraint list) =
    let distance = Quantities.SumOfSquares - 2.0 * Quantities.Linear(Markets.vector composition.Known)
    composition.Bare.Minimize(distance).LongOnly(longOnly).SubjectTo(constraints).Solve().Status

let expectMinimalConflict (backend: string) (recipe: Recipe) (excess: Constraint) =
    let composition = Composition recipe
    let result = composition.Model.SubjectTo([ excess ]).WithSolver(backend).Solve()
    Expect.equal result.Status Status.Infeasible result.Message

    let under (names: string list) =
        let named =
            ("too much", excess)
            :: (composition.Limits.Tail |> List.mapi (fun i limit -> $"limit %d{i}", limit.Constraint))

        let kept =
            [
                for name, rule in named do
                    if List.contains name names then
                        rule
            ]

        let budget =
            if List.contains "budget" names then
                composition.Limits.Head.Constraint
            else
                Quantities.FreeBudget

        statusUnder composition (List.contains "long_only" names) (budget :: kept)

    let conflict = [ for clash in result.Conflict -> clash.Name ]
    Expect.equal (under conflict) Status.Infeasible $"the conflict %A{conflict}"

    for spared in conflict do
        Expect.equal (under (List.except [ spared ] conflict)) Status.Optimal $"%A{conflict} without %s{spared}"
