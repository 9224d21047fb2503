/// A saved model must lose nothing in silence. So each field of a model's state is listed here, once it has been dealt with.
module RiskModelDsl.Tests.Documents.SavedStateTests

open System
open System.Reflection
open System.Text.RegularExpressions
open Expecto
open RiskModelDsl

/// For each type: the fields that are written or refused by name, and those that follow from them or change no answer.
let private known =
    [
        "ModelState",
        "Options Scope Objective Constraints StatedLongOnly Normalizes TargetVolatility Backend Solver",
        "mandate goal IsCarriedOver Locator ConstraintNames Block"
        "Scope",
        "Market Risk Groups Benchmark Holdings Attributes Parameters Definitions Variables Markets Clustering \
         Underlying Book Trading Cash Stresses Cover",
        "groupNames provisional symbols plainNames"
        "Market",
        "Labels Covariance RiskFreeRate rateSeries Factors ExcessReturns hasGivenReturns Benchmark History \
         derived LookThrough",
        "volatilities Warnings Scenarios Probabilities PriorReturns Views ReturnUnit Given cash standstills"
        "History",
        "Assets Table PeriodsPerYear Options BenchmarkName BenchmarkReturns Factors Volatilities Weights Holidays",
        "Opening Prices RowsPerYear BenchmarkPrices Warnings Jumps Source"
        "MarketOptions",
        "Missing Estimator Definiteness",
        "Assets From To PeriodsPerYear Frequency Factors Benchmark ForBacktest"
        "Estimator",
        "IsLedoitWolf IsOas Denoises HalfLife Intensity IsFactorModel",
        "BetaShrinkage MinBeta SpecificShrinkage"
        "BlackLitterman", "Views StatedPrior AddedCovariance", "Assets Prior Warnings"
        "SolverOptions",
        "Tolerance TimeLimit MaxIterations Start Trace Nonconvex Starts Gap",
        "OnIteration OnSearch AnswersWhenCancelled TimeSpent"
        "Declaration", "Name Min Max Type IsPerAsset", ""
        "Clustering", "Count Linkage", ""
        "Trading", "Cost Fee Lot MinTrade Band MaxTrades MinCash MaxNodes", ""
        "CashAccount", "Min Max BorrowSpread IsStated", ""
        "Holdings", "Key Amounts Cash Prices", ""
        "Cover", "Title Notes", ""
        "Constraint", "Name Softness", "UnitOfReturns"
        "BoundedQuantity", "Quantity Min Max", ""
        "BoxConstraint", "of min max", ""
        "FormulaConstraint", "relation", "text"
        "MinPositionConstraint", "Size", ""
        "RiskBudgetObjective", "Budgets Alpha Over Within Signs Fit Target", ""
        "RiskBasedObjective", "Gamma Delta Characteristic", ""
        "FormulaObjective", "Formula Maximises", ""
        "MeanVarianceObjective", "RiskAversion", ""
        "MinConcentrationObjective", "Index Over", ""
        "HierarchicalObjective", "Linkage Split", ""
        "GivenWeightsObjective", "Weights", ""
        "InverseVolatilityObjective", "Budgets", ""
        "DeviationMeasure", "name scale Adaptive Horizon Confidence", ""
        "AdaptiveScale", "AtLeast Margin Smoothing Multiple", "Last"
        "HistoricalMeasure", "name Options", "measure options LeastRows Remedy FollowsPath CheckRows"
        "SubstituteObjective", "Stated GoalUnder", ""
        "UserMeasure", "function", ""
    ]

let private fieldsOf (kind: Type) =
    kind.GetFields(
        BindingFlags.Instance
        ||| BindingFlags.Public
        ||| BindingFlags.NonPublic
        ||| BindingFlags.DeclaredOnly
    )
    |> Seq.map (fun field -> Regex.Replace(field.Name, "^<(.*)>.*", "$1"))
    |> Set.ofSeq

let private isState (kind: Type) =
    List.exists (fun (name, _, _) -> name = kind.Name) known
    || Seq.contains kind.BaseType [ typeof<Constraint>; typeof<RiskMeasure> ]
    || (not (isNull kind.BaseType) && kind.BaseType.Name = "Objective")

[<Tests>]
let state =
    test "the writer of model files knows every field of a model's state" {
        let listed =
            Map [ for name, written, derived in known -> name, Set.ofArray ($"%s{written} %s{derived}".Split ' ') ]

        let unknown =
            [
                for kind in typeof<Model>.Assembly.GetTypes() |> Seq.filter isState do
                    for field in fieldsOf kind - defaultArg (listed.TryFind kind.Name) Set.empty do
                        $"%s{kind.Name}.%s{field}"
            ]

        if not unknown.IsEmpty then
            failtest
                $"""Write or refuse these in ModelKeys, ModelText or MarketText, and list them: %s{String.concat " " unknown}"""
    }
