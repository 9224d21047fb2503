module RiskModelDsl.Tests.Modeling.UserFunctionTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private model = Model.For fourAssets
let private variance x = dot x (covarianceTimes fourAssets x)
let private gradient x = covarianceTimes fourAssets x |> Array.map ((*) 2.)

/// The 4-norm of stand-alone risks, whose budget portfolio is b^¼/σ.
let private quartic (power: float) =
    let risks = Seq.toArray fourAssets.Volatilities
    let sum x = Array.map2 (fun xi risk -> (xi * risk) ** 4.) x risks |> Array.sum

    RiskMeasure.Smooth(
        "quartic",
        (fun x -> sum x ** power),
        fun x -> Array.map2 (fun xi risk -> 4. * power * sum x ** (power - 1.) * xi ** 3. * risk ** 4.) x risks
    )

[<Tests>]
let tests =
    testList
        "users' own pieces"
        [
            test "a smooth quantity without a Hessian gives the built-in one's answer" {
                let mine = Smooth("mine", variance, gradient)
                expectAllNear 1e-7 (weightsOf (model.MinRisk())) (weightsOf (model.Minimize mine)) "as a term"

                let under (quantity: Quantity) = weightsOf (model.MaxSharpe().SubjectTo(quantity |> atMost 0.0175))
                expectAllNear 1e-7 (under Variance) (under mine) "as a constraint of a ratio"
            }

            test "a separable quantity gives the built-in one's answer" {
                let mine =
                    Separable("mine", (fun _ x -> -0.25 * log (4. * x)), (fun _ x -> -0.25 / x), nonNegative = true)

                let with' (quantity: Quantity) = weightsOf (model.LongOnly(false).Minimize(Variance + 0.01 * quantity))
                expectAllNear 1e-7 (with' (KullbackLeibler())) (with' mine) "weights"
            }

            test "a homogeneous risk measure can be budgeted" {
                let budgets = [| 0.4; 0.3; 0.2; 0.1 |]
                let expected = Seq.map2 (fun b risk -> b ** 0.25 / risk) budgets fourAssets.Volatilities |> Seq.toArray
                let x = weightsOf (model.WithRisk(quartic 0.25).RiskBudget(vector budgets))
                expectAllNear 1e-8 (expected |> Array.map (fun e -> e / Array.sum expected)) x "weights"
            }

            test "a wrong gradient is named with its asset" {
                let wrong x = gradient x |> Array.mapi (fun i g -> if i = 2 then 1.01 * g else g)

                expectMisuse [ "gradient"; "'mine'"; "'A3'" ] (fun () ->
                    model.Minimize(Smooth("mine", variance, wrong)))
            }

            test "a gradient that is wrong only near the answer is caught there" {
                let wrong (x: float[]) =
                    gradient x |> Array.mapi (fun i g -> if i = 0 && x[0] > 0.45 then 1.2 * g else g)

                model.Minimize(Smooth("mine", variance, wrong))
                |> refused Status.Invalid [ "gradient"; "'A1'" ]
                |> ignore
            }

            test "a wrong Hessian is caught" {
                let hessian = Func<_, _>(fun _ -> Array2D.init 4 4 (fun i j -> fourAssets.Covariance[i, j]))

                expectMisuse [ "second derivatives" ] (fun () ->
                    model.Minimize(Smooth("mine", variance, gradient, hessian)))
            }

            test "a concave function is caught" {
                expectMisuse [ "'mine'"; "not convex" ] (fun () ->
                    model.Minimize(Separable("mine", (fun _ x -> -x * x), (fun _ x -> -2. * x))))
            }

            test "a measure that is not homogeneous is caught" {
                expectMisuse [ "quartic"; "homogeneous" ] (fun () -> model.WithRisk(quartic 0.5))
            }
        ]
