/// Random formulas, each as text and as a plain function that shares nothing with the library.
module RiskModelDsl.Tests.RandomFormulas

open System
open RiskModelDsl

/// A point is the four weights, and then the variable t.
type Term =
    { Text: string; At: float[] -> float[] }

let private volatilities = [| 0.1; 0.15; 0.2; 0.3 |]
let private means = [| 0.03; 0.06; 0.05; 0.09 |]
let private benchmark = [| 0.4; 0.3; 0.2; 0.1 |]
let private holdings = [| 0.1; 0.25; 0.25; 0.4 |]
let private score = [| 0.5; 1.5; 1.; 2. |]

/// Long-only and fully invested, with every name that the formulas use.
let model =
    Model
        .For(Market.FromVolatilities(volatilities, ModelMatrix.All 0.3).WithExpectedReturns means)
        .WithMarket("crisis", Market.FromVolatilities(volatilities, ModelMatrix.All 0.8))
        .WithAttribute("sector", [ "Tech"; "Tech"; "Energy"; "Health" ])
        .WithAttribute("score", ModelVector.op_Implicit score)
        .WithBenchmark(benchmark)
        .WithHoldings(holdings)
        .WithVariable(Quantities.Variable("t", 0., 1.))

let private term text at = { Text = text; At = at }
let private weights (x: float[]) = x[..3]

/// A function of a vector is not defined where an element is not.
let private whole (format: string) f (v: Term) =
    let apply values = if Array.exists Double.IsNaN values then nan else f values
    term (String.Format(format, v.Text)) (fun x -> [| apply (v.At x) |])

let private each (format: string) f (v: Term) = term (String.Format(format, v.Text)) (v.At >> Array.map f)

let private both (format: string) f (a: Term) (b: Term) =
    term (String.Format(format, a.Text, b.Text)) (fun x -> [| f (a.At(x)[0]) (b.At(x)[0]) |])

let private variance correlation (v: float[]) =
    let risks = Array.map2 (*) v volatilities
    correlation * pown (Array.sum risks) 2 + (1. - correlation) * Array.sumBy (fun r -> r * r) risks

let private largest k = Array.sortDescending >> Array.truncate k >> Array.sum
let private norm p = Array.sumBy (fun u -> abs u ** p) >> fun total -> total ** (1. / p)
let private huber u = if abs u <= 0.05 then u * u else 0.05 * (2. * abs u - 0.05)
let private entropy = Array.sumBy (fun u -> if u = 0. then 0. else -u * log u)

let private w = term "w" weights
let private scored = term "(score * w)" (weights >> Array.map2 (*) score)
let private bySector (v: Term) = term $"by(sector, {v.Text})" (v.At >> fun u -> [| u[0] + u[1]; u[2]; u[3] |])

let private byAsset =
    [
        w
        scored
        term "active" (fun x -> Array.map2 (-) (weights x) benchmark)
        term "trade" (fun x -> Array.map2 (-) (weights x) holdings)
        term "(w - mean(w[Tech]))" (fun x -> weights x |> Array.map (fun u -> u - (x[0] + x[1]) / 2.))
        term "(w - t)" (fun x -> weights x |> Array.map (fun u -> u - x[4]))
    ]

let private selections: (Term -> Term) list =
    [
        id
        bySector
        fun v -> term $"{v.Text}[Tech]" (v.At >> Array.take 2)
        fun v -> term $"{v.Text}[score >= 1]" (v.At >> Array.skip 1)
    ]

let private linearNumbers =
    [
        term "expected_return" (fun x -> [| Array.map2 (*) means (weights x) |> Array.sum |])
        term "weight(Tech, A4)" (fun x -> [| x[0] + x[1] + x[3] |])
        term "w[A3]" (fun x -> [| x[2] |])
        term "t" (fun x -> [| x[4] |])
    ]

/// Convex and rising, so they take any convex argument.
let private rising =
    [
        each "pos({0} - 5%)" (fun u -> max (u - 0.05) 0.)
        each "max({0}, 0.1)" (max 0.1)
        each "exp({0})" exp
        each "pos({0})^1.5" (fun u -> max u 0. ** 1.5)
    ]

let private convexOfLinear =
    [
        each "abs({0})" abs
        each "neg({0})" (fun u -> max -u 0.)
        each "({0})^2" (fun u -> u * u)
        each "abs({0})^1.5" (fun u -> abs u ** 1.5)
        each "abs({0})^3" (fun u -> abs u ** 3.)
        each "huber({0}, 5%)" huber
    ]

/// Some linear elements are 0 but for rounding, which a root would magnify.
let private withoutRounding (u: float) = if abs u < 1e-15 then 0. else u

let private concave =
    [
        each "log({0})" (withoutRounding >> log)
        each "sqrt({0})" (withoutRounding >> sqrt)
        each "({0})^0.3" (fun u -> withoutRounding u ** 0.3)
        each "min({0}, 0.2)" (min 0.2)
    ]

let private negated = each "(-{0})" (~-)

let private totals =
    [ whole "sum({0})" Array.sum; whole "max({0})" Array.max; whole "sum_largest({0}, 2)" (largest 2) ]

let private norms =
    [
        whole "norm({0})" (norm 2.)
        whole "norm({0}, 1)" (norm 1.)
        whole "norm({0}, 3)" (norm 3.)
        whole "norm({0}, inf)" (Array.map abs >> Array.max)
    ]

let private concaveTotals =
    [ whole "min({0})" Array.min; whole "sum_smallest({0}, 2)" (Array.map (~-) >> largest 2 >> (~-)) ]

let private risks =
    [
        whole "variance({0})" (variance 0.3)
        whole "volatility({0})" (variance 0.3 >> sqrt)
        whole "volatility({0}, crisis)" (variance 0.8 >> sqrt)
    ]

let private joins = [ both "max({0}, {1})" max; both "({0} + 0.5 * {1})" (fun a b -> a + 0.5 * b) ]

type Generator(seed: int) =
    let random = Random seed
    let pick (choices: 'T list) = choices[random.Next choices.Length]
    let either (choices: (unit -> Term) list) = pick choices ()
    let positive () = pick [ w; scored; bySector w; each "({0} + 0.1)" ((+) 0.1) w ]

    member _.Random = random
    member _.Linear() = pick selections (pick byAsset)

    member this.ConvexVector depth =
        either
            [
                fun () -> pick convexOfLinear (this.Linear())
                fun () ->
                    pick
                        rising
                        (if depth > 0 then
                             this.ConvexVector(depth - 1)
                         else
                             this.Linear())
                fun () -> negated (pick concave (positive ()))
            ]

    member this.ConvexNumber depth =
        let inner () =
            if depth > 0 then
                this.ConvexNumber(depth - 1)
            else
                pick linearNumbers

        either
            [
                fun () -> pick totals (this.ConvexVector(depth - 1))
                fun () -> pick (totals @ norms) (this.Linear())
                fun () -> negated (pick concaveTotals (this.Linear()))
                fun () -> negated (whole "entropy({0})" entropy (positive ()))
                fun () -> pick risks (pick byAsset)
                fun () -> pick joins (inner ()) (inner ())
                fun () -> pick rising (inner ())
            ]

    /// Any function of any argument, whether or not the whole is convex.
    member this.AnyNumber depth : Term =
        let anyEach = pick (negated :: rising @ convexOfLinear @ concave)

        let vector =
            List.fold
                (fun v _ -> pick (negated :: rising @ convexOfLinear @ concave) v)
                (this.Linear())
                [ 1 .. random.Next 3 ]

        either
            [
                fun () -> pick (totals @ norms @ concaveTotals) vector
                fun () ->
                    anyEach (
                        if depth > 0 then
                            this.AnyNumber(depth - 1)
                        else
                            pick risks (pick byAsset)
                    )
                fun () -> pick (both "({0} - {1})" (-) :: joins) (pick totals vector) (pick norms (this.Linear()))
            ]

    /// A point well inside the bounds.
    member _.Point() =
        let sizes = Array.init 4 (fun _ -> 0.1 + random.NextDouble())
        Array.append (sizes |> Array.map (fun size -> size / Array.sum sizes)) [| 0.1 + 0.8 * random.NextDouble() |]

/// The least value that the ellipsoid method finds at a feasible point, by differences of the plain functions alone.
let leastByEllipsoids (objective: float[] -> float) (excesses: (float[] -> float) list) =
    let point (y: float[]) = [| y[0]; y[1]; y[2]; 1. - y[0] - y[1] - y[2]; y[3] |]
    let bounds = (fun (x: float[]) -> x[4] - 1.) :: [ for i in 0..4 -> fun (x: float[]) -> 1e-9 - x[i] ]
    let mutable centre = [| 0.25; 0.25; 0.25; 0.5 |]
    let mutable shape = Array.init 4 (fun i -> Array.init 4 (fun j -> if i = j then 1.5 else 0.))
    let mutable least = infinity

    for _ in 1..700 do
        let y = centre

        let cut =
            bounds @ excesses
            |> List.tryFind (fun excess -> excess (point y) > 0.)
            |> Option.defaultValue objective

        if obj.ReferenceEquals(cut, objective) then
            least <- min least (objective (point y))

        let moved i step = cut (point (y |> Array.mapi (fun j v -> if i = j then v + step else v)))
        let slope = Array.init 4 (fun i -> (moved i 4e-10 - moved i -4e-10) / 8e-10)
        let image = shape |> Array.map (fun row -> Array.map2 (*) row slope |> Array.sum)
        let length = sqrt (Array.map2 (*) image slope |> Array.sum)

        if length > 0. then
            let step = image |> Array.map (fun v -> v / length)
            centre <- Array.map2 (fun v d -> v - d / 5.) y step
            shape <- shape |> Array.mapi (fun i -> Array.mapi (fun j v -> 16. / 15. * (v - 0.4 * step[i] * step[j])))

    least
