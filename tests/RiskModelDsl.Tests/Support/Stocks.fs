module RiskModelDsl.Tests.Stocks

open System
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests.Models

let listOf (items: 'T seq) = "[" + String.Join(", ", items |> Seq.map string) + "]"

let shares (seed: int) n =
    let random = Random seed
    let sizes = Array.init n (fun _ -> exp (2. * random.NextDouble()))
    let total = Array.sum sizes
    sizes |> Array.map (fun size -> size / total)

/// Stocks on three factors, with a benchmark, holdings and three overlapping classifications.
let stocksFor (solver: string) n (rest: string) =
    let random = Random 1
    let draws low high = Array.init n (fun _ -> low + (high - low) * random.NextDouble())
    let loadings = Array.zip3 (draws 0.6 1.4) (draws -1. 1.) (draws -1. 1.)
    let labels count = listOf (Array.init n (fun _ -> $"g%d{random.Next count}"))

    [
        "market:"
        "  factors:"
        "    loadings: " + listOf (loadings |> Array.map (fun (a, b, c) -> listOf [ a; b; c ]))
        "    covariance: [[0.03, 0, 0], [0, 0.004, 0], [0, 0, 0.002]]"
        "    specific_variances: " + listOf (draws 0.02 0.2)
        "  expected_returns: " + listOf (draws 0.02 0.1)
        "benchmark: " + listOf (shares 2 n)
        "holdings: {weights: " + listOf (shares 3 n) + "}"
        "attributes: {sector: " + labels 11 + ", industry: " + labels 60 + ", country: " + labels 40 + "}"
        "solver: " + solver
        rest
    ]
    |> String.concat "\n"
    |> fun text -> ModelFile.Parse(text, null)

let bytesToSolve (model: Model) =
    let before = GC.GetAllocatedBytesForCurrentThread()
    solved model |> ignore
    float (GC.GetAllocatedBytesForCurrentThread() - before)

let bands =
    [ "sector"; "industry"; "country" ]
    |> List.map (fun label -> $"'-0.2%% <= by(%s{label}, active) <= 0.2%%'")
