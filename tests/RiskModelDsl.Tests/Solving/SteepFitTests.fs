/// Proportional fits whose barrier slopes span many orders of magnitude, against closed forms for uncorrelated assets.
module RiskModelDsl.Tests.Solving.SteepFitTests

open System
open Expecto
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Models

let private volatilities = [ 0.2; 0.1; 0.3; 0.05; 0.15 ]

let private model alpha (constraints: Constraint list) =
    Model
        .For(uniform volatilities 0.)
        .RiskBudget(ModelVector.All 1., alpha, fit = Fit.Proportional)
        .SubjectTo(constraints)

let private fit alpha (backend: string) constraints = (model alpha constraints).WithSolver(backend).Solve()

/// With equal budgets an asset that nothing touches has σ²x = λx^−q, so such assets share what is left as σ^(−2/(q+1)).
let private sharing total alpha (assets: int list) =
    let parts = assets |> List.map (fun i -> volatilities[i] ** (-4. / (3. - alpha)))
    parts |> List.map (fun part -> total * part / List.sum parts)

let private caps = [ weight "A1" |> atMost 0.02; weight "A2" |> atMost 0.1 ]

[<Tests>]
let tests =
    testList
        "A steep proportional fit"
        [
            for backend in [ "auto"; "interior_point"; "or_tools" ] do
                for alpha in [ -19.; -199.; -2999. ] do
                    test $"holds capped assets at their caps, at α = %g{alpha} on %s{backend}" {
                        let result = fit alpha backend caps
                        Expect.equal result.Status Status.Optimal result.Message

                        expectAllNear
                            1e-8
                            ([ 0.02; 0.1 ] @ sharing 0.88 alpha [ 2; 3; 4 ])
                            (result.Portfolio.ToArray())
                            "weights"
                    }

                    // Beside slopes of 1e9 and more the risk is nothing, so the barrier alone splits the group, evenly.
                    test $"splits a capped group as the barrier alone would, at α = %g{alpha} on %s{backend}" {
                        let result = fit alpha backend [ Quantities.Weight [ "A1"; "A2" ] |> atMost 0.04 ]
                        Expect.equal result.Status Status.Optimal result.Message

                        expectAllNear
                            1e-8
                            ([ 0.02; 0.02 ] @ sharing 0.96 alpha [ 2; 3; 4 ])
                            (result.Portfolio.ToArray())
                            "weights"
                    }

            test "does not deny a λ that a backend gave up on" {
                let calls, inner = ref 0, Solvers.InteriorPointSolver() :> Programs.ISolver

                let tiring =
                    { new Programs.ISolver with
                        member _.Name = "tiring"
                        member _.Refusal _ = null

                        member _.Solve(program, settings, cancellation) =
                            calls.Value <- calls.Value + 1

                            if calls.Value > 3 then
                                Programs.Solution Programs.StopReason.Failed
                            else
                                inner.Solve(program, settings, cancellation)
                    }

                Expect.equal (fit -1. "auto" caps).Status Status.Optimal "a λ exists"
                Expect.equal ((model -1. caps).WithSolver(tiring).Solve().Status) Status.Failed "the status"
            }

            test "finds no λ where only an asset with no budget could fill the rest" {
                let result =
                    Model
                        .For(uniform [ 0.1; 0.1 ] 0.)
                        .RiskBudget(vector [ 1.; 0. ], fit = Fit.Proportional)
                        .SubjectTo(Quantities.Volatility |> atMost 0.07283, (weight "A1").Between(0.49, 0.51))
                        .Solve()

                Expect.equal result.Status Status.NoSolution result.Message
            }

            test "gives prices where they are finite" {
                let cap = (fit -19. "auto" caps).Constraints |> Seq.last
                Expect.isLessThan cap.ShadowPrice.Value 0. "a higher cap lowers the objective"
            }

            test "gives no objective and no prices where they overflow, and says so" {
                let result = fit -2999. "auto" caps
                Expect.isFalse result.Objective.HasValue "the objective"
                Expect.all result.Constraints (fun limit -> not limit.ShadowPrice.HasValue) "the prices"
                expectMentions [ "overflow" ] (String.Join(" ", result.Warnings))
            }
        ]
