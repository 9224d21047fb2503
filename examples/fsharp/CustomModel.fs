/// Low variance, near the present holdings, under a mandate. examples/csharp has the same model in C#.
module FSharpExample.CustomModel

open RiskModelDsl
open RiskModelDsl.FSharp

let build () : Model =
    let held = [ 0.3; 0.2; 0.2; 0.2; 0.1 ]

    let market =
        Market.ofVolatilities
            [ "Bonds", 0.05; "Credit", 0.07; "US equity", 0.15; "EU equity", 0.18; "Gold", 0.16 ]
            [ [ 1.0 ]; [ 0.6; 1.0 ]; [ -0.1; 0.3; 1.0 ]; [ -0.2; 0.2; 0.8; 1.0 ]; [ 0.2; 0.1; 0.0; 0.1; 1.0 ] ]

    portfolio market {
        withGroup "equity" [ "US equity"; "EU equity" ]
        minimize (variance + 0.002 * kullbackLeibler held)
        weight "equity" |> between 0.30 0.50 |> named "equity band"

        for asset in Market.assets market do
            weight asset |> atMost 0.40 |> named $"%s{asset} cap"
    }
