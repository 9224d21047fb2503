/// What a random model may end in, judged by its plain formulas.
module RiskModelDsl.Tests.Compositions.Outcomes

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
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

/// The budget equation xᵢ ∂R/∂xᵢ = R · (target share), with the slopes from differences of the plain formula.
let private expectRoot (recipe: Recipe) (composition: Composition) alpha (result: Result) =
    let x, risk = result.Portfolio.ToArray(), snd composition.World.Measure
    expectFeasible recipe composition x
    Expect.isLessThan (risk x) 0.0 "the risk of a local root"
    expectNear (1e-9 * recipe.Unit) (risk x) result.Portfolio.Risk "the risk"

    let targets =
        Array.map2
            (fun b x ->
                if b > 0.0 then
                    b * (x / b) ** ((1.0 + alpha) / 2.0)
                else
                    0.0)
            composition.Budgets
            x

    let share i =
        let grown factor = risk (Array.updateAt i (factor * x[i]) x)
        (grown (1.0 + 1e-6) - grown (1.0 - 1e-6)) / (2e-6 * risk x)

    expectAllNear 1e-5 (Markets.normalized targets) (Array.init x.Length share) "the risk shares"

/// Some multiple of the mix is allowed, or allowed weights come as near to one as they like, or it can be added for ever.
let private expectRiskless (recipe: Recipe) (composition: Composition) (limits: Limit list) (mix: float[]) =
    let risk =
        match recipe.Goal with
        | MaxSharpe
        | MaxDiversification -> composition.World.Variance >> sqrt
        | _ -> snd composition.World.Measure

    expectNear 1e-6 1.0 (Array.sumBy abs mix) "the size of the mix"
    Expect.isLessThanOrEqual (risk mix) (1e-6 * recipe.Unit) "the risk of the mix"
    Expect.isTrue (not recipe.LongOnly || Array.min mix >= 0.0) "the mix is long"

    let violation share scale =
        let x = Array.map2 (fun known held -> share * known + scale * held) composition.Known mix
        limits |> List.fold (fun most limit -> max most (limit.Breach x / max 1.0 scale)) 0.0

    // A convex function's violation falls and then rises along a ray.
    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec least (low: float) (high: float) =
        let at logScale = violation 1e-9 (exp logScale) * max 1.0 (exp logScale)
        let left, right = (2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0

        if high - low < 1e-9 then violation 1e-9 (exp low)
        elif at left <= at right then least low right
        else least left high

    Expect.isLessThanOrEqual (Double.MinNumber(violation 1.0 1e6, least -14.0 14.0)) 1e-5 "the violation at the mix"

/// If the model had an optimum inside a box, the best in that box would not lie on its edge.
let private expectOnlyApproached (recipe: Recipe) (composition: Composition) =
    let boxed =
        composition.Model.SubjectTo([ Quantities.EachWeight.Between(-10.0, 10.0).Named "wide" ]).Solve()

    Expect.equal boxed.Status Status.Optimal boxed.Message
    let x = boxed.Portfolio.ToArray()
    expectFeasible recipe composition x
    expectNear 1e-4 10.0 (Array.max (Array.map abs x)) "the largest weight within a wide box"

let private expectNoPositive (recipe: Recipe) (composition: Composition) =
    let rewards =
        if recipe.Goal = MaxSharpe then
            composition.World.Means
        else
            Seq.toArray composition.World.Market.Volatilities

    let most = composition.Model.Minimize(-Quantities.Linear(Markets.vector rewards)).Solve()
    Expect.equal most.Status Status.Optimal most.Message

    for x in [ composition.Known; most.Portfolio.ToArray() ] do
        Expect.isLessThanOrEqual (Markets.dot rewards x) (1e-8 * recipe.Unit) "the numerator of the ratio"

/// x(λ) is solved as a plain sum. If its sums lay on both sides of the budget, a λ between them would meet it.
let private expectNoPrice (recipe: Recipe) (composition: Composition) q =
    let rules = Quantities.FreeBudget :: List.map _.Constraint composition.Limits.Tail
    let barrier = Quantities.QDivergence(q, Markets.vector composition.Budgets)

    let sums =
        [
            for price in [ 1e-3; 1e-2; 1e-1; 1.0 ] do
                let result =
                    composition.Bare.Minimize(Quantities.Risk + price * recipe.Unit * barrier).SubjectTo(rules).Solve()

                if result.HasPortfolio then
                    Array.sum (result.Portfolio.ToArray())
        ]

    Expect.isFalse
        (List.exists (fun sum -> sum < 0.999) sums && List.exists (fun sum -> sum > 1.001) sums)
        $"the sums %A{sums} straddle the budget"

/// Without the budget, R + λB has no minimum: its best within a wide box lies on the edge.
let private expectNoMinimum (recipe: Recipe) (composition: Composition) q =
    let rules = Quantities.FreeBudget :: List.map _.Constraint composition.Limits.Tail
    let barrier = Quantities.QDivergence(q, Markets.vector composition.Budgets)

    let free =
        composition.Bare.Minimize(Quantities.Risk + 0.1 * recipe.Unit * barrier).SubjectTo(rules).Solve()

    Expect.contains [ Status.Unbounded; Status.NoSolution ] free.Status free.Message

/// The message names a cause, and that cause is then shown to hold.
let private expectCause (recipe: Recipe) (composition: Composition) (result: Result) =
    let says (words: string) = result.Message.Contains words

    match recipe.Goal, result.RisklessMix with
    | Budgets(alpha, Fit.Proportional), null when says "No λ" -> expectNoPrice recipe composition ((1.0 - alpha) / 2.0)
    | Budgets(alpha, Fit.Proportional), null when says "drops the budget" ->
        expectNoMinimum recipe composition ((1.0 - alpha) / 2.0)
    | (MaxSharpe | MaxDiversification), null when says "No allowed portfolio has a positive" ->
        expectNoPositive recipe composition
    | _, null when says "only approached" -> expectOnlyApproached recipe composition
    | _, null -> failtest $"no cause: %s{result.Message}"
    | _, mix when says "drops the budget" -> expectRiskless recipe composition composition.Limits.Tail mix
    | _, mix -> expectRiskless recipe composition composition.Limits mix

let expectSettled (backend: string) (recipe: Recipe) =
    let composition = Composition recipe
    let result = composition.Model.WithSolver(backend).Solve()

    match result.Status, recipe.Goal with
    | Status.Optimal, _ ->
        Expect.isTrue result.Certificate.Verified "the certificate"
        expectFeasible recipe composition (result.Portfolio.ToArray())
        expectNoWorseThanKnown recipe composition result
    | Status.LocalOptimum, Budgets(alpha, _) -> expectRoot recipe composition alpha result
    | Status.Unbounded, _ -> expectEndless recipe composition result
    | Status.NoSolution, _ -> expectCause recipe composition result
    | status, _ -> failtest $"%O{status}: %s{result.Message}"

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
