module RiskModelDsl.Tests.Modeling.QuantityTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private b = [| 0.4; 0.3; 0.2; 0.1 |]
let private reference = vector b
let private returns = [| 0.05; 0.06; 0.08; 0.12 |]
let private sumOver part (x: float[]) = Array.map2 part x b |> Array.sum

let private amari alpha = sumOver (fun x b -> 4. / (1. - alpha * alpha) * b * (1. - (x / b) ** ((1. + alpha) / 2.)))

/// Each quantity beside its formula in the manual.
let private definitions: (string * Quantity * (float[] -> float)) list =
    [
        "variance", Variance, (fun x -> volatilityOf fourAssets x ** 2.)
        "volatility", Volatility, volatilityOf fourAssets
        "sum of squares", SumOfSquares, (fun x -> dot x x)
        "tracking error", TrackingError reference, (fun x -> volatilityOf fourAssets (Array.map2 (-) x b))
        "turnover", Turnover(reference, vector b), sumOver (fun x b -> b * abs (x - b))
        "log barrier", Barrier(vector [ 4.; 3.; 2.; 1. ]), sumOver (fun x b -> -b * log (x / b))
        "q-log barrier", Barrier(reference, -4.), sumOver (fun x b -> -b * ((x / b) ** -1.5 - 1.) / -1.5)
        "kl", KullbackLeibler reference, sumOver (fun x b -> -b * log (x / b))
        "reverse kl", ReverseKullbackLeibler reference, sumOver (fun x b -> x * log (x / b))
        "hellinger", Hellinger reference, sumOver (fun x b -> (sqrt b - sqrt x) ** 2. / 2.)
        "q", QDivergence(0.3, reference), sumOver (fun x b -> -b * ((x / b) ** 0.7 - 1.) / 0.7)
        "amari below -1", Amari(-3., reference), amari -3.
        "amari inside", Amari(0.4, reference), amari 0.4
        "amari above 1", Amari(3., reference), amari 3.
    ]

/// No small transfer between two assets may lower the function, among those that keep the constraint.
let private expectNoBetterNeighbour (allowed: float[] -> bool) (value: float[] -> float) (x: float[]) =
    for from in 0..3 do
        for into in 0..3 do
            let moved =
                x |> Array.mapi (fun i xi -> xi + (if i = into then 1e-4 else 0.) - (if i = from then 1e-4 else 0.))

            if Array.min moved >= 0. && allowed moved then
                Expect.isGreaterThanOrEqual (value moved) (value x - 1e-12) $"moving from %d{from} to %d{into}"

[<Tests>]
let vocabulary =
    testList
        "each quantity"
        [
            for name, quantity, formula in definitions do
                test $"%s{name} is a term" {
                    let objective x = formula x - dot returns x
                    let result = solved (Model.For(fourAssets).Minimize(quantity - ExpectedReturn))
                    let x = result.Portfolio.ToArray()
                    expectNear 1e-10 (objective x) result.Objective.Value "objective"
                    expectNoBetterNeighbour (fun _ -> true) objective x
                }

                test $"%s{name} is a constraint" {
                    let bound = formula [| 0.3; 0.25; 0.2; 0.25 |]
                    let result = solved (Model.For(fourAssets).MaxReturn().SubjectTo(quantity |> atMost bound))
                    let x = result.Portfolio.ToArray()
                    expectNear 1e-9 bound (formula x) "the bound binds"
                    expectNear 1e-9 bound (Seq.last result.Constraints).Value "the reported value"
                    expectNoBetterNeighbour (fun y -> formula y <= bound) (fun y -> -(dot returns y)) x
                }
        ]

[<Tests>]
let equivalentForms =
    // Gava and Turc (2022), problems 10, 18 and 21; Spinu (2013).
    testList
        "the paper's equivalent forms give the same weights"
        [
            for alpha in [ -4.; -1.; 0.5 ] do
                let model = Model.For fourAssets
                let barrier = Barrier(reference, alpha)
                let free = model.SubjectTo(FreeBudget).Normalize()
                let expected () = weightsOf (model.RiskBudget(reference, alpha))

                let ball () =
                    let radius = model.Weights(vector (expected ())).SubjectTo(barrier |> atMost 9.).Solve().Constraints
                    model.MinRisk().SubjectTo(barrier |> atMost (Seq.last radius).Value)

                for name, form in
                    [
                        "barrier as a term", (fun () -> free.Minimize(Volatility + 0.2 * barrier))
                        "Spinu's form", (fun () -> free.Minimize(0.5 * Variance + barrier))
                        "barrier as a constraint", (fun () -> free.MinRisk().SubjectTo(barrier |> atMost 0.))
                        "divergence ball", ball
                    ] do
                    test $"%s{name} at alpha %g{alpha}" {
                        expectAllNear 1e-7 (expected ()) (weightsOf (form ())) "weights"
                    }
        ]

[<Tests>]
let boxes =
    testList
        "boxes"
        [
            test "weights at a bound are exactly at it" {
                let x =
                    weightsOf (
                        sixAssets.MaxSharpe().SubjectTo(EachWeight.Between(ModelVector.All 0.07, ModelVector.All 0.23))
                    )

                let nearBounds = x |> Array.filter (fun xi -> abs (xi - 0.07) < 1e-6 || abs (xi - 0.23) < 1e-6)
                Expect.isNonEmpty nearBounds "some bound binds"
                Expect.all nearBounds (fun xi -> xi = 0.07 || xi = 0.23) "exact"
            }

            test "a name that a map leaves out is unbounded" {
                let x = weightsOf (sixAssets.MinRisk().SubjectTo(EachWeight.AtMost(byName [ "A3", 0.1 ])))
                Expect.equal x[2] 0.1 "the named asset"
                Expect.isGreaterThan x[3] 0.5 "the other bond"
            }

            test "beside 'of', a list runs over the assets named" {
                let box = EachWeight.Of([ "A4"; "A3" ]).AtMost(vector [ 0.1; 0.2 ])
                expectAllNear 0. [ 0.2; 0.1 ] (weightsOf (sixAssets.MinRisk().SubjectTo box)).[2..3] "bonds"
            }

            test "a reference of 0 keeps an asset out of a reverse KL" {
                let model =
                    Model
                        .For(fourAssets)
                        .Minimize(ReverseKullbackLeibler(vector [ 0.5; 0.3; 0.2; 0. ]) - ExpectedReturn)

                let tilted = Array.map2 (fun b mu -> b * exp mu) [| 0.5; 0.3; 0.2; 0. |] returns

                expectAllNear
                    1e-9
                    (tilted |> Array.map (fun t -> t / Array.sum tilted))
                    (weightsOf model)
                    "Gibbs weights"
            }
        ]
