// Run from the repository's root: dotnet run -c Release --project examples/fsharp
module internal FSharpExample.Program

open RiskModelDsl
open RiskModelDsl.FSharp
open RiskModelDsl.Testing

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
    let custom = CustomModel.build ()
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
