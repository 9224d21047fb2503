module RiskModelDsl.Tests.Certificates.CertificateTests

open System
open Expecto
open FsCheck
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Certificates
open RiskModelDsl.Numerics
open RiskModelDsl.Programs
open RiskModelDsl.Certification
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private linear (coefficients: float list) = SparseVector.FromDense(ReadOnlySpan(List.toArray coefficients))
let private row coefficients lower upper = Row.Linear("row", linear coefficients, lower, upper)

let private program objective rows = ConvexProgram(objective, [| 0.; 0. |], [| infinity; infinity |], List.toArray rows)

let private solution point multipliers =
    Solution(StopReason.Converged, Point = List.toArray point, Multipliers = List.toArray multipliers)

let private check program point multipliers = KktCheck.Run(program, solution point multipliers, 1e-8).Certificate

/// The least of x² + 4y² with x + y = 1 is at (0.8, 0.2), with the multiplier −1.6.
let private squares weight = ConvexSum(Term(Quadratic(FactorOperator.OfDiagonal [| 1.; 4. |]), weight))
let private budget = row [ 1.; 1. ] 1. 1.

/// Volatilities over several orders of magnitude, and a correlation matrix of low rank plus a ridge that may be tiny.
let private markets =
    gen {
        let! assets = Gen.choose (2, 12)
        let unit = Gen.choose (-1000, 1000) |> Gen.map (fun draw -> float draw / 1000.)
        let! loadings = Gen.arrayOfLength assets (Gen.arrayOfLength 3 unit)
        let! sizes = Gen.arrayOfLength assets unit
        let! ridge = Gen.elements [ 1.; 1e-2; 1e-4 ]
        let! spread = Gen.elements [ 0.3; 3. ]
        let! units = Gen.elements [ 1e-6; 0.1; 1e4 ]

        let entry i j =
            (dot loadings[i] loadings[j] + (if i = j then ridge else 0.))
            * units ** 2.
            * 10. ** (spread * (sizes[i] + sizes[j]))

        return Array2D.init assets assets entry
    }
    |> Arb.fromGen

let private modelOf (covariance: float[,]) = Model.For(Market.FromCovariance(ModelMatrix.Of covariance))

[<Tests>]
let conditions =
    testList
        "the KKT check"
        [
            test "passes the optimum in any units" {
                for weight in [ 1e-20; 1.; 1e20 ] do
                    Expect.isTrue
                        (check (program (squares weight) [ budget ]) [ 0.8; 0.2 ] [ -1.6 * weight ]).Verified
                        "verified"

                    Expect.isFalse
                        (check (program (squares weight) [ budget ]) [ 0.800001; 0.199999 ] [ -1.6 * weight ]).Verified
                        "off"
            }

            test "does not let a weight that ran off hide an error in another" {
                let second = program (ConvexSum(linear [ 0.; 1. ])) []
                Expect.isTrue (check second [ 1e17; 0. ] []).Verified "at the optimum"
                Expect.isFalse (check second [ 1e17; 1e3 ] []).Verified "beside it"
            }

            test "tells the residuals apart" {
                let quadratic = program (squares 1.) [ budget ]
                Expect.isGreaterThan (check quadratic [ 0.8; 0.2 ] [ -1.5 ]).Stationarity 1e-2 "a wrong multiplier"
                Expect.isGreaterThan (check quadratic [ 0.4; 0.1 ] [ -0.8 ]).Feasibility 0.4 "a broken row"

                let floored = program (squares 1.) [ row [ 1.; 1. ] 0.5 infinity ]
                Expect.isGreaterThan (check floored [ 0.8; 0.2 ] [ -1.6 ]).Complementarity 0.1 "a price with slack"
            }

            test "ignores a multiplier of the wrong sign" {
                Expect.isFalse
                    (check (program (squares 1.) [ row [ 1.; 1. ] -infinity 1. ]) [ 0.8; 0.2 ] [ -1.6 ]).Verified
                    "verified"
            }

            test "is not excused by large multipliers that cancel" {
                Expect.isFalse
                    (check (program (squares 1.) [ budget; budget ]) [ 0.7; 0.3 ] [ 1e6; -1e6 - 1.6 ]).Verified
                    "verified"
            }

            test "never passes NaN" {
                let quadratic = program (squares 1.) [ budget ]
                Expect.isFalse (check quadratic [ nan; 0.2 ] [ -1.6 ]).Verified "in the point"
                Expect.isFalse (check quadratic [ 0.8; 0.2 ] [ nan ]).Verified "in a multiplier"
            }

            test "passes a weight of 0 only if the weight that its slope implies is negligible" {
                let barrier = Term(PowerBarrier(Budgets.Of [| 0.5; 0.5 |], 0.005))
                let atSlope slope = check (program (ConvexSum(linear [ 1.; slope ], [| barrier |])) []) [ 0.5; 0. ] []
                Expect.isTrue (atSlope 100.).Verified "the true weight is 1e-400"
                Expect.isFalse (atSlope 1.05).Verified "the true weight is 3e-5"
            }

            test "takes no dual vector on trust" {
                let absolute = Term(AbsoluteSum [| 1.; 1. |], 1., 0, [| 0.5; 0.5 |])

                let at point slope dual =
                    let pulled = program (ConvexSum(linear [ slope; 0. ], [| absolute |])) []
                    KktCheck.Run(pulled, (solution point []).WithDual(absolute, dual), 1e-8).Certificate.Verified

                Expect.isTrue (at [ 0.5; 0.5 ] 0.3 [| -0.3; 0. |]) "a true subgradient"
                Expect.isFalse (at [ 0.5; 0.5 ] 2. [| -2.; 0. |]) "outside the dual set"
                Expect.isFalse (at [ 0.6; 0.5 ] 0.3 [| -0.3; 0. |]) "away from the kink"
            }

            test "accepts a witness only if it proves the clash" {
                let proves cap multipliers =
                    WitnessCheck.ProvesInfeasible(
                        program ConvexSum.Zero [ budget; row [ 2.; 1. ] -infinity cap ],
                        solution [ 0.; 1. ] multipliers
                    )

                Expect.isTrue (proves 0.9 [ -1.; 1. ]) "x + y = 1 and 2x + y <= 0.9"
                Expect.isFalse (proves 1.1 [ -1.; 1. ]) "feasible"
                Expect.isFalse (proves 1.1 [ -2.; 1. ]) "the tangent falls toward a missing bound"
            }
        ]

[<Tests>]
let properties =
    testList
        "on generated markets, well and badly conditioned"
        [
            testPropertyWithConfig
                (seeded 150)
                "risk parity is certified, has equal shares, and its contributions add up"
            <| Prop.forAll markets (fun covariance ->
                let model = modelOf covariance
                let portfolio = (solved model).Portfolio
                let x = portfolio.ToArray()

                expectAllNear
                    1e-8
                    (Array.create x.Length (1. / float x.Length))
                    (volatilityShares model.Market x)
                    "shares"

                expectNear
                    1e-10
                    1.
                    ((portfolio.Assets |> Seq.sumBy _.RiskContribution) / volatilityOf model.Market x)
                    "sum")

            testPropertyWithConfig (seeded 100) "the certificate fails once any one weight is perturbed"
            <| Prop.forAll markets (fun covariance ->
                let answer = (solved (modelOf covariance)).Candidate

                for asset in 0 .. answer.Weights.Length - 1 do
                    let moved = answer.Weights |> Array.mapi (fun i x -> if i = asset then x * 1.001 else x)
                    let point = moved |> Array.map (fun x -> x / Array.sum moved) |> Array.toList

                    Expect.isFalse
                        (PortfolioCandidate.Of(answer.Compiled, solution point [ 0. ], 1e-8).Certificate.Verified)
                        "verified")
        ]
