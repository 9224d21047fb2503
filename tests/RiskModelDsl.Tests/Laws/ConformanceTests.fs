module RiskModelDsl.Tests.ConformanceTests

open Expecto
open RiskModelDsl
open RiskModelDsl.FSharp
open RiskModelDsl.Testing

let private linearRows =
    ModelKinds.Budgets
    ||| ModelKinds.ConstrainedBudgets
    ||| ModelKinds.Linear
    ||| ModelKinds.Quadratic
    ||| ModelKinds.Smooth

let private integers = ModelKinds.LinearInteger ||| ModelKinds.QuadraticInteger

let private backends =
    [
        "newton", linearRows
        "mm", linearRows
        "coordinate", ModelKinds.Budgets
        "sca", ModelKinds.Budgets
        "fixed_point", ModelKinds.Budgets
        "interior_point", ModelKinds.All &&& ~~~integers
        "branch_and_bound", integers
        "or_tools", ModelKinds.All
        "z3", ModelKinds.Linear ||| ModelKinds.PiecewiseLinear ||| ModelKinds.LinearInteger
    ]

[<Tests>]
let conformance =
    testList
        "conformance"
        [
            test "every built-in backend is listed" {
                for name in Backends.Names |> Seq.takeWhile ((<>) "z3") |> Seq.skip 1 do
                    Expect.contains (List.map fst backends) name "backends"
            }

            for name, takes in backends do
                testList
                    name
                    [
                        for check in Conformance.Checks(Backends.Get name, takes) do
                            test check.Name {
                                if name = "z3" then
                                    requireZ3 ()

                                check.Verify()
                            }
                    ]
        ]

let private mild = MarketKinds.All &&& ~~~(MarketKinds.Hedged ||| MarketKinds.IllConditioned)

let private budgets (sample: Sample) = portfolio sample.Market { riskBudget sample.Budgets }

let private limited objective (sample: Sample) = objective sample |> subjectTo sample.Constraints

let private least (sample: Sample) = portfolio sample.Market { minRisk }

[<Tests>]
let laws =
    testList
        "laws on each backend"
        [
            for name, markets in [ "coordinate", mild; "sca", mild; "mm", mild; "interior_point", MarketKinds.All ] do
                test $"%s{name} meets budgets" {
                    let options = LawOptions(Count = 20 * propertyScale, Markets = markets)
                    Laws.BudgetEquation.VerifySamples(budgets >> withBackend name, options)
                }

            for name, markets, count in
                [
                    "newton", MarketKinds.All, 20
                    "mm", mild, 10
                    "interior_point", MarketKinds.All, 20
                    "or_tools", mild, 2
                ] do
                for title, objective in [ "budgets", budgets; "minimum variance", least ] do
                    test $"%s{name} is optimal on constrained %s{title}" {
                        let options = LawOptions(Count = count * propertyScale, Markets = markets, LinearOnly = true)
                        Laws.Kkt.VerifySamples(limited objective >> withBackend name, options)
                    }
        ]
