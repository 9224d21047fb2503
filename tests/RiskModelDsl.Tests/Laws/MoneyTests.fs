module RiskModelDsl.Tests.MoneyLawTests

open Expecto
open RiskModelDsl
open RiskModelDsl.Programs
open RiskModelDsl.Solvers
open RiskModelDsl.Testing
open RiskModelDsl.Tests.Models

open type RiskModelDsl.Quantities

let private options count markets =
    LawOptions(Count = count * propertyScale, Markets = markets, MinAssets = 3, MaxAssets = 6)

let private limited (sample: Sample) =
    Model.For(sample.Market).SubjectTo(sample.Constraints).WithOptions(SolverOptions(Starts = 2))

let private quartic =
    Separable("quartic", (fun i x -> float (i + 1) * x ** 4.), (fun i x -> 4. * float (i + 1) * x ** 3.))

let private convex: (string * (Sample -> Model)) list =
    [
        "least variance", fun s -> (limited s).MinRisk()
        "most return, long and short", fun s -> (limited s).LongOnly(false).MaxReturn()
        "mean-variance", fun s -> (limited s).MeanVariance 4.
        "the best Sharpe ratio", fun s -> (limited s).MaxSharpe()
        "risk budgets", fun s -> (limited s).RiskBudget(vector s.Budgets)
        "a divergence in the objective", fun s -> (limited s).Minimize(Volatility + 0.1 * KullbackLeibler())
        "a conflict", fun s -> (limited s).SubjectTo(weight "A1" |> atLeast 0.7, capped 0.6)
    ]

let private others: (string * (Sample -> Model)) list =
    let near (s: Sample) = vector s.FeasibleWeights

    [
        "budgets in proportion", fun s -> (limited s).RiskBudget(vector s.Budgets, fit = Fit.Proportional)
        "steep budgets in proportion", fun s -> (limited s).RiskBudget(vector s.Budgets, -5., fit = Fit.Proportional)
        "a ratio under a divergence", fun s -> (limited s).MaxSharpe().SubjectTo(Hellinger(near s) |> atMost 0.01)
        "a cap on entropy", fun s -> (limited s).MinRisk().SubjectTo(ReverseKullbackLeibler(near s) |> atMost 0.02)
        "a user's function", fun s -> (limited s).Minimize quartic
        "the closest fit", fun s -> (limited s).RiskBudget(vector s.Budgets, fit = Fit.Closest)
        "Gini's index", fun s -> (limited s).MinConcentration ConcentrationIndex.Gini
        "errors of variance", fun s -> (limited s).Minimize(BudgetError(form = ErrorForm.Variance, norm = ErrorNorm.L1))
        "a cap on a risk share",
        fun s -> Model.For(s.Market).WithOptions(SolverOptions(Starts = 2)).SubjectTo(RiskShare [ "A1" ] |> atMost 0.1)
    ]

let private integer: (string * (Sample -> Model)) list =
    [
        "two names", fun s -> Model.For(s.Market).MinRisk().SubjectTo(Cardinality [] |> atMost 2.)
        "least positions", fun s -> Model.For(s.Market).MaxDiversification().SubjectTo(MinPosition 0.2)
    ]

[<Tests>]
let tests =
    testList
        "in money"
        [
            for name, strategy in convex @ others do
                for backend in [ "auto"; "interior_point" ] do
                    test $"%s{name} on %s{backend}" {
                        Laws.Money.VerifySamples((fun s -> (strategy s).WithSolver backend), options 8 MarketKinds.All)
                    }

            for name, strategy in convex do
                test $"%s{name} on or_tools" {
                    Laws.Money.VerifySamples(
                        (fun s -> (strategy s).WithSolver "or_tools"),
                        options 2 MarketKinds.Factor
                    )
                }

            for name, strategy in integer do
                test name { Laws.Money.VerifySamples(strategy, options 3 MarketKinds.Factor) }

            test "least CVaR" {
                let strategy s = (limited s).WithRisk(RiskMeasure.Cvar 0.8).MinRisk()
                Laws.Money.VerifySamples(strategy, options 4 MarketKinds.Historical)
            }

            test "says nothing of a sum of mixed degrees" {
                let strategy s = (limited s).Minimize(Variance + Turnover ModelVector.Equal)
                let report = Laws.Money.CheckSamples(strategy, options 3 MarketKinds.Factor)
                expectMentions [ "was not tested"; "one power of the budget" ] $"%O{report}"
            }

            test "is broken by a backend that depends on the last digits of the budget" {
                let inner = InteriorPointSolver() :> ISolver

                let picky =
                    { new ISolver with
                        member _.Name = "picky"
                        member _.Refusal program = inner.Refusal program

                        member _.Solve(program, settings, cancellation) =
                            if program.Rows[0].Upper = 1. then
                                inner.Solve(program, settings, cancellation)
                            else
                                Solution StopReason.Failed
                    }

                let report =
                    Laws.Money.Check(
                        (fun market -> Model.For(market).MinRisk().WithSolver picky),
                        options 3 MarketKinds.Factor
                    )

                expectMentions [ "A budget of 0.001 gives failed, in place of optimal" ] report.Reason
            }

            for budget in [ 1e-3; 1e12 ] do
                test $"relaxations are in the budget's unit of %g{budget}" {
                    let model = sixAssets.MinRisk().SubjectTo(Budget.EqualTo budget, capped (0.1 * budget))

                    let moves =
                        (refused Status.Infeasible [] model).Conflict
                        |> Seq.map (fun clash -> clash.Relaxation.Value / budget)

                    expectAllNear 1e-7 [ 1. / 15.; 0.4 ] moves "moves"
                }
        ]
