module RiskModelDsl.Tests.Newton.ManyThreadsTests

open System
open System.Threading.Tasks
open Expecto
open RiskModelDsl

/// Large enough for the kernels to share their work, and for every thread's workspaces to be reused.
let private markets () =
    let loadings count (lowest: float) =
        Array.init count (fun i ->
            [|
                lowest + (0.25 - lowest) * float i / float count
                0.05 * sin (float i)
                0.05 * cos (0.3 * float i)
            |])

    let dense lowest =
        let rows = loadings 400 lowest
        let entry i j = Array.fold2 (fun sum a b -> sum + a * b) (if i = j then 0.02 else 0.0) rows[i] rows[j]
        Market.FromCovariance(ModelMatrix.Of(Array2D.init 400 400 entry))

    let identity = ModelMatrix.Of(Array2D.init 3 3 (fun i j -> if i = j then 1.0 else 0.0))

    [
        dense 0.05
        dense -0.25
        Market.FromFactors(ModelMatrix.OfRows(ReadOnlySpan(loadings 45000 0.05)), identity, ModelVector.All 0.02)
    ]

let private models (market: Market) =
    [
        Model.For(market).RiskBudget()
        Model
            .For(market)
            .MinRisk()
            .SubjectTo([ Quantities.EachWeight.AtMost(ModelVector.All(5.0 / float market.Assets.Count)) ])
    ]

let private bits (model: Model) =
    [| for weight in model.Solve().Portfolio.Weights.Values -> BitConverter.DoubleToInt64Bits weight |]

[<Tests>]
let tests =
    test "solves on many threads at once give the very weights that each gives alone" {
        let shared = markets () |> List.collect models |> List.toArray

        // Each thread begins at another model, so that its workspaces hold what another solve left.
        let solveAll first =
            Task.Factory.StartNew(
                (fun () ->
                    [
                        for k in first .. first + shared.Length - 1 ->
                            k % shared.Length, bits shared[k % shared.Length]
                    ]),
                TaskCreationOptions.LongRunning
            )

        let together = List.init 4 solveAll |> List.collect _.Result
        let alone = markets () |> List.collect models |> List.map bits

        for index, weights in together do
            Expect.isTrue (weights = alone[index]) $"model %d{index}"
    }
