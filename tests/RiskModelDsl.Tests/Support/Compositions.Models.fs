/// Random convex models around a known feasible point. Each quantity comes with a plain formula of its own, as the oracle.
module RiskModelDsl.Tests.Compositions.Models

open System
open RiskModelDsl
open RiskModelDsl.Tests.Compositions.Choices
open RiskModelDsl.Tests.Compositions.Markets

type Formula =
    {
        Quantity: Quantity
        At: float[] -> float
        Size: float
    }

/// A constraint, and by how much some weights break it, relative to its size.
type Limit =
    {
        Constraint: Constraint
        Breach: float[] -> float
    }

let private divergence q (reference: float[]) x =
    let qLog t =
        if q = 1.0 then
            log t
        else
            (t ** (1.0 - q) - 1.0) / (1.0 - q)

    Array.map2 (fun b x -> -b * qLog (x / b)) reference x |> Array.sum

let private formula (recipe: Recipe) (world: World) (centre: float[] option) (piece: Piece) =
    let random = Random piece.Seed
    let n = recipe.Assets
    let from = defaultArg centre (uneven random n)
    let sumOver part x = Array.map2 part from x |> Array.sum
    let signed = Array.init n (fun _ -> normal random)
    let costs = Array.init n (fun _ -> if piece.Seed % 2 = 0 then 1.0 else random.NextDouble())
    let members = Array.init n (fun i -> if i = piece.Seed % n || random.Next 3 = 0 then 1.0 else 0.0)
    let risky = 0.1 * recipe.Unit

    let quantity, at, size =
        match piece.Kind with
        | Box
        | Group ->
            Quantities.Weight
                [
                    for i in 0 .. n - 1 do
                        if members[i] > 0.0 then
                            world.Names[i]
                ],
            dot members,
            1.0
        | Linear -> Quantities.Linear(vector signed), dot signed, 1.0
        | Return -> -Quantities.ExpectedReturn, (fun x -> -dot world.Means x), risky
        | Variance -> Quantities.Variance, world.Variance, risky * risky
        | Sigma -> Quantities.Volatility, world.Variance >> sqrt, risky
        | Risk -> Quantities.Risk, snd world.Measure, risky
        | Squares -> Quantities.SumOfSquares, (fun x -> dot x x), 1.0
        | Gross -> Quantities.GrossExposure, Array.sumBy abs, 1.0
        | Turnover ->
            Quantities.Turnover(vector from, vector costs), (fun x -> minus x from |> Array.map abs |> dot costs), 1.0
        | Tracking -> Quantities.TrackingError(vector from), (fun x -> sqrt (world.Variance(minus x from))), risky
        | LogSumExp ->
            let logs x = Array.map2 (fun a x -> 5.0 * a * x) signed x

            let shares x =
                let top = Array.max (logs x)
                Array.map (fun l -> exp (l - top)) (logs x)

            let value x = Array.max (logs x) + log (Array.sum (shares x))
            let slope x = Array.map2 (fun a share -> 5.0 * a * share) signed (normalized (shares x))
            Quantities.Smooth("soft maximum", value, slope), value, 1.0
        | Impact ->
            // It is NaN beyond a weight of 3, and no bound says so.
            let cost (x: float) = -log(9.0 - x * x)
            let slope (x: float) = if abs x < 3.0 then 2.0 * x / (9.0 - x * x) else nan
            Quantities.Separable("impact", (fun _ x -> cost x), (fun _ x -> slope x)), Array.sumBy cost, 0.1
        | QDivergence q -> Quantities.QDivergence(q, vector from), divergence q from, 1.0
        | ReverseKl ->
            Quantities.ReverseKullbackLeibler(vector from),
            sumOver (fun b x -> if x = 0.0 then 0.0 else x * log (x / b)),
            1.0
        | Hellinger -> Quantities.Hellinger(vector from), sumOver (fun b x -> 0.5 * pown (sqrt b - sqrt x) 2), 1.0
        | Amari alpha ->
            Quantities.Amari(alpha, vector from),
            (fun x -> 2.0 / (1.0 - alpha) * divergence ((1.0 - alpha) / 2.0) from x),
            1.0

    {
        Quantity = quantity
        At = at
        Size = size
    }

let private weightedSum recipe world centre (pieces: Piece list) =
    match pieces with
    | [ piece ] -> formula recipe world centre piece
    | _ ->
        let weigh piece =
            let part = formula recipe world centre piece
            10.0 ** (1.0 - float (piece.Seed % 31) / 10.0) / part.Size, part

        let parts = List.map weigh pieces

        {
            Quantity = Quantity.Sum [ for weight, part in parts -> weight * part.Quantity ]
            At = fun x -> parts |> List.sumBy (fun (weight, part) -> weight * part.At x)
            Size = parts |> List.sumBy (fun (weight, part) -> weight * part.Size)
        }

let private limit (recipe: Recipe) world (known: float[]) index (pieces: Piece list, margin) =
    let gap =
        match margin with
        | Loose -> 0.5
        | Near -> 0.02
        | _ -> 0.0

    let between (quantity: Formula) low high =
        quantity.Quantity.Between(low, high),
        fun x -> max (low - quantity.At x) (quantity.At x - high) / (quantity.Size + abs high)

    let rule, breach =
        match pieces with
        | [ { Kind = Box; Seed = seed } ] ->
            let random = Random seed

            let room () =
                if margin = Touching && random.Next 2 = 0 then
                    0.0
                else
                    (gap + 0.01) * 4.0 * random.NextDouble() / float recipe.Assets

            let high = known |> Array.map (fun x -> if margin = Pinned then x else x + room ())
            let low = known |> Array.map (fun x -> if seed % 2 = 0 then x - room () else -1.0)

            Quantities.EachWeight.Between(vector low, vector high),
            (fun x -> Array.append (minus low x) (minus x high) |> Array.max)
        | _ ->
            let quantity = weightedSum recipe world (if margin = Pinned then Some known else None) pieces
            let value = quantity.At known
            let room = gap * (abs value + 0.01 * quantity.Size)

            match pieces with
            | [ { Kind = Group | Linear; Seed = seed } ] when seed % 3 > 0 ->
                between quantity (value - room) (value + room)
            | _ -> between quantity -infinity (value + room)

    {
        Constraint = rule.Named $"limit %d{index}"
        Breach = breach
    }

/// A recipe made into a model.
type Composition(recipe: Recipe) =
    let world = World recipe
    let random = Random(recipe.Seed + 1)

    let pieces =
        List.collect fst recipe.Limits
        @ (match recipe.Goal with
           | Minimize terms -> terms
           | _ -> [])

    let known =
        let isPositive = recipe.Goal.IsBudgets || pieces |> List.exists (fun piece -> needsPositive piece.Kind)
        let other = if recipe.LongOnly then 0.0 else -0.1
        let weights = uneven random recipe.Assets

        weights
        |> Array.mapi (fun i x ->
            if isPositive || i % 3 < 2 then
                x
            else
                other * min x weights[i - 1])
        |> normalized

    let budgets =
        uneven random recipe.Assets
        |> Array.mapi (fun i b -> if i = 2 && recipe.Seed % 4 = 0 then 0.0 else b)
        |> normalized

    let volatility = world.Variance >> sqrt
    let risk = snd world.Measure

    let powerMean q (x: float[]) =
        let logs =
            [|
                for b, x in Array.zip budgets x do
                    if b > 0.0 then
                        b, log (x / b)
            |]

        let powers = logs |> Array.map (fun (b, ratio) -> log b + (1.0 - q) * ratio)
        let top = Array.max powers

        if q = 1.0 then
            exp (Array.sumBy (fun (b, ratio) -> b * ratio) logs)
        elif q = infinity then
            exp (Array.min (Array.map snd logs))
        elif q = 0.0 then
            Array.map2 (fun b x -> if b > 0.0 then x else 0.0) budgets x |> Array.sum
        else
            exp ((top + log (Array.sumBy (fun power -> exp (power - top)) powers)) / (1.0 - q))

    let start = Model.For(world.Market).WithRisk(fst world.Measure).LongOnly recipe.LongOnly

    let model, cost, size =
        match recipe.Goal with
        | Minimize terms ->
            weightedSum recipe world None terms |> fun sum -> start.Minimize sum.Quantity, sum.At, sum.Size
        | MinRisk -> start.MinRisk(), risk, recipe.Unit
        | MaxReturn -> start.MaxReturn(), (fun x -> -dot world.Means x), recipe.Unit
        | MeanVariance ->
            start.MeanVariance(4.0 / recipe.Unit),
            (fun x -> 2.0 / recipe.Unit * world.Variance x - dot world.Means x),
            recipe.Unit
        | MaxSharpe -> start.MaxSharpe(), (fun x -> -dot world.Means x / volatility x), 1.0
        | MaxDiversification ->
            start.MaxDiversification(), (fun x -> -dot (Seq.toArray world.Market.Volatilities) x / volatility x), 1.0
        | Budgets(alpha, fit) ->
            start.RiskBudget(vector budgets, alpha, fit = fit),
            (fun x -> risk x / powerMean ((1.0 - alpha) / 2.0) x),
            recipe.Unit

    let investment =
        let within low high x = max (low - Array.sum x) (Array.sum x - high)

        match recipe.Investment with
        | Full ->
            {
                Constraint = Quantities.Budget.EqualTo 1.0
                Breach = within 1.0 1.0
            }
        | Band ->
            {
                Constraint = Quantities.Budget.Between(0.8, 1.1)
                Breach = within 0.8 1.1
            }
        | Free ->
            {
                Constraint = Quantities.FreeBudget
                Breach = within -infinity infinity
            }

    member _.World = world
    member _.Known = known
    member _.Budgets = budgets

    /// The model before any constraint but long-only is added.
    member _.Bare = model

    member val Limits = investment :: List.mapi (limit recipe world known) recipe.Limits
    member this.Model = model.SubjectTo(this.Limits |> List.map _.Constraint)

    /// What the model minimises, or a function that rises with it.
    member _.Cost x = cost x

    member _.CostSize = size

    member _.Barrier (q: float) (x: float[]) =
        Array.zip budgets x |> Array.filter (fun (b, _) -> b > 0.0) |> Array.unzip ||> divergence q

    /// A bound on this quantity that lies below the least value that the other constraints allow; None if it has no least value.
    member this.OutOfReach(piece: Piece) =
        let quantity = formula recipe world None piece
        let least = this.Model.Minimize(quantity.Quantity).Solve()

        if least.HasPortfolio then
            let value = quantity.At(least.Portfolio.ToArray())
            Some(quantity.Quantity.Between(-infinity, value - 0.05 * (abs value + quantity.Size)).Named "too much")
        else
            None
