module RiskModelDsl.Tests.Cli.SolveCommandTests

open System
open System.Diagnostics
open System.IO
open System.Text.Json
open System.Threading
open Expecto
open RiskModelDsl.Tests
open RiskModelDsl.Tests.StudyRuns

let private market = "market: {prices: prices.csv}\n"

let private withModel (model: string) (action: string -> 'T) =
    withFiles [ "model.yaml", model; "prices.csv", TableSamples.clean ] (fun path -> action (path "model.yaml"))

let private solve (model: string) (flags: string list) =
    withModel model (fun path -> runCommand ("solve" :: path :: flags))

let private jsonOf (model: string) = withModel model (fun path -> runJson [ "solve"; path ])

let private outcomes =
    [
        "optimal", 0, market
        "local_optimum", 0, market + "objective: {risk_budget: {fit: closest}}\nconstraints: [{box: {max: 0.5}}]"
        "evaluated", 0, market + "objective: equal_weight"
        "infeasible", 1, market + "constraints: [{box: {max: 0.2}}]"
        "unbounded", 1, market + "objective: max_return\nlong_only: false"
        "no_solution", 1, "market: {volatilities: [0, 0.2]}"
        "invalid", 2, "market: {}"
        "unsupported", 2, market + "objective: max_return\nsolver: fixed_point"
        "limit_reached", 3, market + "solver: {time_limit: 0}"
        "failed", 3, market + "solver: {backend: mm, tolerance: 1e-30}\nobjective: {risk_budget: {alpha: 0.3}}"
    ]

let private misuses =
    [
        [ "solve" ], [ "FILE" ]
        [ "slove"; "model.yaml" ], [ "slove"; "'solve'" ]
        [ "solve"; "absent.yaml" ], [ "absent.yaml"; "does not exist" ]
        [ "solve"; "" ], [ "empty" ]
        [ "solve"; "model.yaml"; "--fromat"; "csv" ], [ "--fromat"; "'--format'" ]
        [ "solve"; "model.yaml"; "--format"; "xlsx" ], [ "--out" ]
        [ "solve"; "model.yaml"; "--solver"; "newtn" ], [ "'newton'" ]
    ]

/// Σ = 0.04 ββᵀ + D with β = (1, 0.5) and D = (0.01, 0.02), so Σ = [0.05, 0.02; 0.02, 0.03]. At x = (0.6, 0.4), Σx = (0.038, 0.024) and σ = 0.18.
let private analysed =
    """
    market:
      factors: {loadings: [[1], [0.5]], covariance: [[0.04]], specific_variances: [0.01, 0.02]}
      expected_returns: [6%, 3%]
      risk_free_rate: 1%
    groups: {first: A1}
    objective: {weights: [0.6, 0.4]}
    leverage: {volatility: 9%}
    benchmark: {A2: 1}
    """

let private byHand =
    let shares = [ 0.0228 / 0.0324; 0.0096 / 0.0324 ]
    let marginalFactorRisk = (0.038 + 0.5 * 0.024) / 1.25 / 0.18

    [
        "weights.A1", [ 0.6 ]
        "risk", [ 0.18 ]
        "volatility", [ 0.18 ]
        "expected_return", [ 0.038 ]
        "sharpe_ratio", [ 0.038 / 0.18 ]
        "diversification_ratio", [ (0.6 * sqrt 0.05 + 0.4 * sqrt 0.03) / 0.18 ]
        "assets.weight", [ 0.6; 0.4 ]
        "assets.marginal_risk", [ 0.038 / 0.18; 0.024 / 0.18 ]
        "assets.risk_contribution", [ 0.0228 / 0.18; 0.0096 / 0.18 ]
        "assets.risk_share", shares
        "assets.volatility_share", shares
        "assets.return_share", [ 0.03 / 0.038; 0.008 / 0.038 ]
        "assets.implied_return", [ 0.038 * 0.038 / 0.0324; 0.024 * 0.038 / 0.0324 ]
        "groups.weight", [ 0.6 ]
        "groups.risk_share", [ shares[0] ]
        "factors.exposure", [ 0.8 ]
        "factors.marginal_risk", [ marginalFactorRisk ]
        "factors.risk_contribution", [ 0.8 * marginalFactorRisk ]
        "factors.risk_share", [ 0.8 * marginalFactorRisk / 0.18 ]
        "residual_risk_share", [ 1.0 - 0.8 * marginalFactorRisk / 0.18 ]
        "concentration.weights.herfindahl", [ 0.04 ]
        "concentration.weights.gini", [ 0.1 ]
        "concentration.weights.entropy", [ 0.6 ** -0.6 * 0.4 ** -0.4 ]
        "concentration.assets.gini", [ shares[0] - 0.5 ]
        "leverage", [ 0.5 ]
        "levered_weights.A2", [ 0.2 ]
        "beta", [ 0.8 ]
        "tracking_error", [ 0.12 ]
        "residual_volatility", [ sqrt (0.0324 - 0.64 * 0.03) ]
    ]

let private launch (environment: (string * string) list) (arguments: string list) =
    let start =
        ProcessStartInfo(
            "dotnet",
            Path.Combine(AppContext.BaseDirectory, "riskmodel.dll") :: arguments,
            RedirectStandardOutput = true
        )

    environment |> List.iter (fun (name, value) -> start.Environment[name] <- value)
    use tool = Process.Start start
    tool.StandardOutput.ReadToEnd()

[<Tests>]
let solveCommand =
    testList
        "riskmodel solve"
        [
            for status, exitCode, model in outcomes do
                test $"%s{status} exits with %d{exitCode}" {
                    let outcome = solve model [ "--format"; "json" ]
                    let json = JsonElement.Parse outcome.Printed
                    Expect.equal (textsAt "status" json, outcome.ExitCode) ([ status ], exitCode) outcome.Printed
                    Expect.isNotEmpty (List.head (textsAt "message" json)) "message"
                    Expect.equal (json.GetProperty "warnings").ValueKind JsonValueKind.Array "warnings"
                    Expect.equal (fst (json.TryGetProperty "weights")) (exitCode = 0) "weights come only with success"
                    Expect.equal ((solve model [ "--format"; "csv" ]).Printed <> "") (exitCode = 0) "so does CSV"
                }

            test "a bare table of prices means risk parity" {
                for name in [ "prices.csv"; "prices.txt"; "prices" ] do
                    let json = withFiles [ name, TableSamples.clean ] (fun path -> runJson [ "solve"; path name ])
                    expectAllNear 1e-6 [ 0.5953556; 0.22001159; 0.18463281 ] (numbersAt "assets.weight" json) name
                    expectAllNear 1e-6 [ 0.04559067 ] (numbersAt "volatility" json) name
            }

            test "each figure of the JSON" {
                let json = jsonOf analysed

                for path, expected in byHand do
                    expectAllNear 1e-12 expected (numbersAt path json) path
            }

            test "constraints, the certificate, the solver, and null for what is undefined" {
                let json =
                    jsonOf
                        "market: {volatilities: [0.1, 0.1]}\nobjective: {minimize: [variance]}\nconstraints: [{name: cap, group: {of: A1, max: 0.3}}]"

                let cap = valuesAt "constraints" json |> List.find (fun row -> textsAt "name" row = [ "cap" ])
                expectAllNear 1e-9 [ 0.3; -0.008 ] (numbersAt "value" cap @ numbersAt "shadow_price" cap) "the cap"

                Expect.all
                    (valuesAt "binding" cap @ valuesAt "certificate.verified" json)
                    _.GetBoolean()
                    "binding and verified"

                for field in [ "stationarity"; "feasibility"; "complementarity"; "gap" ] do
                    expectAllNear 1e-8 [ 0.0 ] (numbersAt $"certificate.%s{field}" json) field

                Expect.all
                    (numbersAt "solver.iterations" json @ numbersAt "solver.seconds" json)
                    (fun count -> count >= 0.0)
                    "the solver"

                Expect.equal (json.GetProperty "sharpe_ratio").ValueKind JsonValueKind.Null "no expected returns"
            }

            test "the table is readable, and warnings go to standard error" {
                let outcome =
                    solve
                        (market + "constraints: [{name: cap, box: {max: 0.5}}]")
                        [ "--explain"; "--solver"; "interior_point" ]

                expectMentions
                    [ "optimal"; "Bonds"; "50.00%"; "cap"; "Certificate verified"; "Backend interior_point" ]
                    outcome.Printed

                expectMentions [ "warning: The risk budgets are not met" ] outcome.Told
            }

            test "misuse exits with 2, and says why on standard error" {
                for arguments, words in misuses do
                    let outcome = runCommand arguments
                    Expect.equal (outcome.ExitCode, outcome.Printed) (2, "") outcome.Told
                    expectMentions words outcome.Told

                Expect.equal (textsAt "status" (runJson [ "solve" ])) [ "invalid" ] "in JSON too"
            }

            test "the help has no command or option that the manual lacks" {
                let manual = File.ReadAllText(Path.Combine(repositoryRoot, "docs", "command-line.md"))

                let found (pattern: string) arguments =
                    [
                        for word in Text.RegularExpressions.Regex.Matches((runCommand arguments).Printed, pattern) ->
                            word.Value
                    ]

                let commands = found @"\w+(?= <FILE>)" [ "--help" ]
                Expect.containsAll commands [ "solve"; "compare" ] "commands"

                for command in commands do
                    expectMentions ($"`%s{command}`" :: found @"--[a-z-]+" [ "help"; command ]) manual
            }

            test "a cancelled run gives no weights" {
                let outcome = withModel market (fun path -> runUntil (CancellationToken true) [ "solve"; path ])
                Expect.equal outcome.ExitCode 3 outcome.Printed
            }

            test "compare gives each backend's answer or refusal" {
                let json = withModel market (fun path -> runJson [ "compare"; path ])
                let statuses = Map(List.zip (textsAt "backends.name" json) (textsAt "backends.status" json))

                Expect.equal
                    (statuses["newton"], statuses["interior_point"], statuses["z3"])
                    ("optimal", "optimal", "unsupported")
                    "statuses"

                expectAllNear 1e-7 [ 0.0 ] (numbersAt "largest_distance" json) "distance"
            }

            test "a z3 on PATH that cannot run is passed over" {
                requireZ3 ()
                let model = "market: {volatilities: [10%, 20%], expected_returns: [1%, 2%]}\nobjective: max_return"

                withFiles [ "z3", "not a program"; "model.yaml", model ] (fun path ->
                    let folders = [ Path.GetDirectoryName(path "z3"); Environment.GetEnvironmentVariable "PATH" ]
                    let environment = [ "PATH", String.Join(Path.PathSeparator, folders) ]
                    let printed = launch environment [ "solve"; path "model.yaml"; "--solver"; "z3" ]
                    Expect.stringContains printed "100.00%" "the weights")
            }

            test "the program gives its version, and the same answer in any language and time zone" {
                Expect.isMatch (launch [] [ "--version" ]) @"^\d+\.\d+\.\d+" "version"
                let late = TableSamples.dated (TableSamples.spelt "yyyy-MM-dd'T'23:30-08:00")
                let model = "market: {prices: late.csv, from: 2024-02-29, to: 2024-09-30}"
                let expected = solve (model.Replace("late.csv", "prices.csv")) [ "--format"; "csv" ]

                withFiles [ "late.csv", late; "model.yaml", model ] (fun path ->
                    let printed =
                        launch
                            [ "TZ", "Pacific/Kiritimati"; "LC_ALL", "de_DE.UTF-8" ]
                            [ "solve"; path "model.yaml"; "--format"; "csv" ]

                    Expect.equal printed expected.Printed "CSV")
            }
        ]
