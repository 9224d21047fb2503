/// Small markets and plain arithmetic for the tests of models. Nothing here uses the library's own numerics.
module RiskModelDsl.Tests.Models

open System
open Expecto
open RiskModelDsl

// F# does not spread arguments into a C# `params IEnumerable`.
type Model with
    member model.SubjectTo([<ParamArray>] constraints: Constraint[]) = model.SubjectTo(Seq.ofArray constraints)

let weight (name: string) = Quantities.Weight [ name ]

let vector (values: float seq) = ModelVector.Of(ReadOnlySpan(Seq.toArray values))

let byName (pairs: (string * float) list) = ModelVector.ByName(dict pairs)

let matrix (rows: float list list) = ModelMatrix.op_Implicit (rows |> List.map List.toArray |> List.toArray)

let correlated (volatilities: float list) correlations = Market.FromVolatilities(volatilities, matrix correlations)

let uniform (volatilities: float list) correlation = Market.FromVolatilities(volatilities, ModelMatrix.All correlation)

let atMost (bound: float) (quantity: Quantity) = quantity.Between(-infinity, bound)

let atLeast (bound: float) (quantity: Quantity) = quantity.Between(bound, infinity)

let capped (bound: float) = Quantities.EachWeight.AtMost(ModelVector.All bound)

/// Example 4 of Roncalli (2013), "Introducing expected returns into risk parity portfolios".
let fourAssets =
    (correlated [ 0.15; 0.2; 0.25; 0.3 ] [ [ 1. ]; [ 0.1; 1. ]; [ 0.4; 0.7; 1. ]; [ 0.5; 0.4; 0.8; 1. ] ])
        .WithExpectedReturns(vector [ 0.05; 0.06; 0.08; 0.12 ])

/// Two equities, two bonds and two others, with a group for each pair.
let sixAssets =
    let market = uniform [ 0.2; 0.22; 0.05; 0.06; 0.15; 0.25 ] 0.2

    Model
        .For(market.WithExpectedReturns(vector [ 0.07; 0.08; 0.015; 0.02; 0.04; 0.06 ]))
        .WithGroup("equity", [ "A1"; "A2" ])
        .WithGroup("bonds", [ "A3"; "A4" ])
        .WithGroup("other", [ "A5"; "A6" ])

/// Example 2 of Roncalli and Weisang (2012), "Risk parity portfolios with risk factors".
let threeFactors =
    Market.FromFactors(
        matrix [ [ 0.9; 0.; 0.5 ]; [ 1.1; 0.5; 0. ]; [ 1.2; 0.3; 0.2 ]; [ 0.8; 0.1; 0.7 ] ],
        matrix [ [ 0.04 ]; [ 0.; 0.01 ]; [ 0.; 0.; 0.01 ] ],
        vector [ 0.01; 0.0225; 0.01; 0.0225 ]
    )

/// Skewed monthly returns with one common factor.
let seededReturns seed periods assets =
    let random = Random(seed: int)
    let shock () = random.NextDouble() - 0.5 - 0.3 * random.NextDouble() ** 6.

    Array.init periods (fun _ ->
        let common = shock ()
        Array.init assets (fun i -> 0.004 + 0.03 * float (i + 1) * (0.6 * common + shock ())))

let marketOfReturns (returns: float[][]) =
    let names = Array.init returns[0].Length (fun i -> $"A%d{i + 1}")
    Market.FromReturns(Table.Undated(names, ModelMatrix.op_Implicit returns), MarketOptions(PeriodsPerYear = 12.))

let dot (a: float[]) (b: float[]) = Array.map2 (*) a b |> Array.sum

let covarianceTimes (market: Market) (x: float[]) =
    Array.init x.Length (fun i -> x |> Array.mapi (fun j xj -> market.Covariance[i, j] * xj) |> Array.sum)

let volatilityOf market x = sqrt (dot x (covarianceTimes market x))

let volatilityShares market x =
    let contributions = Array.map2 (*) x (covarianceTimes market x)
    contributions |> Array.map (fun part -> part / Array.sum contributions)

let expectStatus status (result: Result) =
    Expect.equal result.Status status result.Message
    result

/// The result, which must have a verified certificate.
let solved (model: Model) =
    let result = model.Solve()
    Expect.isTrue (result.HasPortfolio && result.Certificate.Verified) $"%A{result.Status}: %s{result.Message}"
    result

let weightsOf model = (solved model).Portfolio.ToArray()

/// The model must end with this status, with no portfolio, and with these words in its message.
let refused status words (model: Model) =
    let result = model.Solve() |> expectStatus status
    Expect.isFalse result.HasPortfolio "weights without a certificate"
    expectMentions words result.Message
    result

let expectMisuse words (action: unit -> 'T) =
    Expect.throwsC (action >> ignore) (fun error ->
        Expect.equal (error.GetType()) typeof<ModelException> error.Message
        expectMentions words error.Message)
