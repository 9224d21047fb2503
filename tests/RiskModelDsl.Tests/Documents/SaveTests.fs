module RiskModelDsl.Tests.Documents.SaveTests

open System
open System.IO
open Expecto
open FsCheck.FSharp
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests
open RiskModelDsl.Tests.Compositions.Choices
open RiskModelDsl.Tests.Compositions.Models
open RiskModelDsl.Tests.Models
open RiskModelDsl.Tests.StudyRuns

/// The saved text is read in an empty folder, so it can lean on no file.
let private expectSame (model: Model) =
    let text = model.ToYaml()
    let copy = inTemporaryFolder (fun folder -> ModelFile.Parse(text, folder))
    Expect.equal (copy.ToYaml()) text "saved again"
    let ours, theirs = model.Solve(), copy.Solve()
    Expect.equal theirs.Status ours.Status theirs.Message
    Expect.sequenceEqual copy.Rules.Keys model.Rules.Keys "the names of the rules"

    if ours.HasPortfolio then
        expectAllNear 1e-6 (ours.Portfolio.ToArray()) (theirs.Portfolio.ToArray()) text

    text

let private prices =
    let rows = pricesOf (drawReturns 5 45 5)
    rows[7][1] <- nan
    csvOf [ "A1"; "A2"; "A3"; "no"; "Index: \"all\"" ] rows

let private table more = $"assets: [A1, A2, A3, 'no']\nmarket: {{prices: prices.csv, %s{more}}}\n"

/// Each with words that the saved text must have.
let private files =
    [
        table "estimator: {ewma: {half_life: 20}}, risk_free_rate: 1.3%"
        + "risk: {cvar: {confidence: 80%, centered: true}}",
        [ "half_life: 20"; "centered: true" ]
        table "estimator: {factor_model: {beta_shrinkage: 0.3}}, factors: {pca: 2}"
        + "risk: {gaussian_es: {horizon: 0.1}}",
        [ "specific_variances"; "confidence: 0.95" ]
        table "missing: pairwise, repair: true, volatilities: {A2: 30%}"
        + "clusters: {count: 2}\nobjective: hierarchical",
        [ "pairwise"; "A2: 0.3"; "count: 2" ]
        table "probabilities: {half_life: 30}" + "risk: {lower_moment: {order: 1}}\nobjective: min_risk",
        [ "half_life: 30" ]
        table "estimator: oas"
        + "benchmark: 'Index: \"all\"'\nobjective: {minimize: [tracking_error: {from: benchmark}]}",
        [ "oas" ]
        table
            "black_litterman: {prior: {weights: equal, sharpe_ratio: 0.4}, views: [{of: first, return: 9%}], adjust_covariance: true}"
        + "groups: {first: [A1, A2]}\nobjective: max_sharpe",
        [ "first: 1"; "sharpe_ratio: 0.4" ]
        table "estimator: denoise"
        + "funds: {F: {A1: 60%, A2: 40%}, G: {A2: 50%, A3: 50%}}\ngroups: {inner: [A1, A3]}\nattributes: {score: {A1: 1, A2: 2, A3: 3, 'no': 0}}\n"
        + "constraints: ['dot(score, look_through) <= 1.7']",
        [ "inner: [A1, A3]"; "A1: 0.6" ]
        table "risk_free_rate: {2020-01-01: 1%, 2020-06-01: 2%}"
        + "holdings: {shares: [10, 20, 5, 0], cash: 500}\ntrading: {cost: 10bp, fee: 2}\ncash: {min: -50%, borrow_spread: 1%}\n"
        + "stresses: {spring: {from: 2020-02-01, to: 2020-05-01}}\nreport: {title: Q1, notes: [draft]}\n"
        + "objective: {risk_budget: {target: 12%}}\nconstraints: ['loss(spring) <= 30%', turnover <= 2]",
        [ "2020-06-01"; "fee: 2"; "borrow_spread: 0.01"; "title: Q1"; "target: 0.12" ]
        table "expected_returns: [5%, 6%, 7%, 8%]"
        + "attributes: {sector: [a b, a b, c, null]}\nparameters: {k: 3}\nvariables: {lots: {each: asset, type: integer, min: 0}}\n"
        + "markets: {early: {prices: prices.csv, to: 2020-06}}\ndefine: {fear: 'variance(w, early)'}\n"
        + "objective: {maximize: expected_return - k * fear}\nconstraints: [w = 10% * lots, {box: {of: A1, max: 20%}, soft: {penalty: 1}}]\n"
        + "solver: {gap: 1e-9, time_limit: 100}\nleverage: {volatility: 10%}",
        [ "early"; "penalty: 1"; "time_limit: 100"; "volatility: 0.1" ]
        "market: {volatilities: [10%, 20%]}\nobjective: {risk_budget: {signs: [1, -1]}}\nsolver: {backend: newton, start: equal}",
        [ "signs: [1, -1]"; "backend: newton"; "start: equal" ]
    ]

let private smallRecipes =
    recipes
    |> Gen.filter (fun recipe -> not (isSingular recipe.Market))
    |> Gen.map (fun recipe ->
        { recipe with
            Assets = 2 + recipe.Assets % 7
            Periods = min recipe.Periods 40
            Limits = List.truncate 3 recipe.Limits
        })

let private hasCallback (recipe: Recipe) =
    let terms =
        match recipe.Goal with
        | Minimize pieces -> pieces
        | _ -> []

    let pieces = terms @ List.collect fst recipe.Limits

    recipe.Risk = FourthMoment
    || List.exists (fun each -> each.Kind = LogSumExp || each.Kind = Impact) pieces

[<Tests>]
let saving =
    testList
        "a saved model"
        [
            testPropertyWithConfig (seeded 60) "solves to the same weights, and saves to the same text"
            <| Prop.forAll (Arb.fromGen (Gen.filter (hasCallback >> not) smallRecipes)) (fun recipe ->
                expectSame (Composition recipe).Model |> ignore)

            for k, (text, words) in List.indexed files do
                test $"keeps the keys of file %d{k + 1}" {
                    let model = withFiles [ "prices.csv", prices ] (fun path -> ModelFile.Parse(text, path ""))
                    solved model |> ignore
                    expectSame model |> expectMentions words
                }

            for path in Directory.GetFiles(Path.Combine(repositoryRoot, "examples"), "*.yaml") do
                test $"is the example %s{Path.GetFileName path}" { expectSame (ModelFile.Load path) |> ignore }

            test "has the estimate itself where its table would give another" {
                let returns = Table.Undated(namesOf 4, ModelMatrix.op_Implicit (seededReturns 1 20 4))

                let market =
                    Market.FromReturns(returns, MarketOptions(Estimator = Estimator.LedoitWolf)).Select [ "A3"; "A1" ]

                expectSame (Model.For market) |> expectMentions [ "covariance:" ]

                expectMisuse [ "cannot be saved"; "cvar" ] (fun () ->
                    Model.For(market).WithRisk(RiskMeasure.Cvar 0.8).ToYaml())
            }

            test "refuses by name what no file can say" {
                let value, slope = Func<float[], float>(Array.sum), Func<float[], float[]>(Array.map (fun _ -> 1.0))

                expectMisuse [ "'mine'" ] (fun () ->
                    sixAssets.Minimize(Quantities.Smooth("mine", value, slope)).ToYaml())

                expectMisuse [ "'ours'" ] (fun () ->
                    sixAssets.WithRisk(RiskMeasure.Smooth("ours", value, slope)).ToYaml())

                expectMisuse [ "'z3'" ] (fun () -> sixAssets.WithSolver(Solvers.Z3Solver(Executable = "mine")).ToYaml())
                expectMisuse [ "'grade'" ] (fun () -> sixAssets.WithAttribute("grade", List.replicate 6 "1").ToYaml())

                expectMisuse [ "'variance'" ] (fun () ->
                    sixAssets.Minimize(Quantities.Variance).WithParameter("variance", ModelVector.All 1.0).ToYaml())
            }

            test "a fault in a table inside the file has its line" {
                for rows, words in
                    [ "[a, 1]", [ "line 6"; "2 'columns'" ]; "[2020-01-01, 1, 2]", [ "line 6"; "must rise" ] ] do
                    expectMisuse words (fun () ->
                        ModelFile.Parse
                            $"market:\n  prices:\n    columns: [A, B]\n    rows:\n      - [2020-01-02, 1, 2]\n      - %s{rows}")
            }
        ]
