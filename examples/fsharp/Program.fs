// Run from the repository's root: dotnet run -c Release --project examples/fsharp
module internal FSharpExample.Program

open RiskModelDsl
open RiskModelDsl.FSharp
open RiskModelDsl.Testing

let market =
    Market.ofVolatilities
        [ "Bonds", 0.05; "Credit", 0.07; "US equity", 0.15; "EU equity", 0.18; "Gold", 0.16 ]
        [ [ 1.0 ]; [ 0.6; 1.0 ]; [ -0.1; 0.3; 1.0 ]; [ -0.2; 0.2; 0.8; 1.0 ]; [ 0.2; 0.1; 0.0; 0.1; 1.0 ] ]

let held = [ 0.3; 0.2; 0.2; 0.2; 0.1 ]

let custom =
    portfolio market {
        withGroup "equity" [ "US equity"; "EU equity" ]
        minimize (variance + 0.002 * kullbackLeibler held)
        weight "equity" |> between 0.30 0.50 |> named "equity band"

        for asset in Market.assets market do
            weight asset |> atMost 0.40 |> named $"%s{asset} cap"
    }

let describe (result: Result) =
    match result with
    | Solved portfolio -> $"""Gold %.4f{100.0 * portfolio["Gold"]}%%"""
    | Infeasible conflict -> $"these clash: %A{conflict}"
    | NotSolved reason -> reason

let strategy (market: Market) =
    portfolio market {
        minimize (variance + 0.002 * kullbackLeibler equal)
        eachWeight .<= 0.40
    }

[<EntryPoint>]
let main _ =
    printfn "== A custom model"
    printfn $"%O{custom}"
    printfn $"%O{Model.solve custom}"

    printfn "\n== On other backends"

    for backend in [ "newton"; "mm"; "interior_point"; "coordinate" ] do
        printfn $"%s{backend}: %s{custom |> withBackend backend |> Model.solve |> describe}"

    printfn "\n== Laws"

    let options =
        LawOptions(Count = 20, MinAssets = 3, Markets = (MarketKinds.Factor ||| MarketKinds.Hedged))

    printfn $"%O{Laws.Permutation.Check(strategy, options)}"

    // The divergence pulls toward equal weights, so an asset gains by being listed twice.
    printfn $"%O{Laws.Duplication.Check(strategy, options)}"
    0
