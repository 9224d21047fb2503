/// The JSON Schema and the reader know the same keys and words, and judge the same files alike.
module RiskModelDsl.Tests.Files.SchemaTests

open System.IO
open System.Text.Json.Nodes
open System.Text.RegularExpressions
open Expecto
open Json.Pointer
open Json.Schema
open RiskModelDsl
open RiskModelDsl.Tests
open RiskModelDsl.Tests.TableSamples
open YamlDotNet.Serialization

let private source = File.ReadAllText(Path.Combine(repositoryRoot, "docs", "model-file.schema.json"))

let private document = JsonNode.Parse source

let private schema = lazy (JsonSchema.FromText source)

let private isValid (yaml: string) =
    let tree =
        DeserializerBuilder().WithAttemptingUnquotedStringTypeDeserialization().Build().Deserialize<obj> yaml

    let json = JsonNode.Parse(SerializerBuilder().JsonCompatible().Build().Serialize tree)
    lock schema (fun () -> schema.Value.Evaluate(json).IsValid)

let private complaint (yaml: string) =
    try
        load yaml |> ignore
        None
    with :? ModelException as error ->
        Some error.Message

let private at (pointer: string) = JsonPointer.Parse(pointer).TryEvaluate document |> snd

let private keysAt pointer = [ for pair in (at $"%s{pointer}/properties").AsObject() -> pair.Key ]

let private market = "market: {prices: prices.csv, factors: {pca: 1}}\n"

/// Where each choice stands in the schema, and a file with § in its place.
let private choices =
    [
        "/$defs/objective", market + "objective: §"
        "/$defs/risk", market + "risk: §"
        "/$defs/market/properties/estimator", "market: {prices: prices.csv, factors: {pca: 1}, estimator: §}"
        "/$defs/quantity", market + "benchmark: equal\nobjective: {minimize: [§]}"
    ]

let private besideQuantity = [ "name"; "weight"; "min"; "max"; "soft" ]

let private formsAt pointer = keysAt $"%s{pointer}/anyOf/1" |> List.except besideQuantity

/// The same for each map of fixed keys.
let private sections =
    [
        "", market + "§: 1"
        "/properties/leverage", market + "leverage: {§: 1}"
        "/properties/backtest", market + "backtest: {§: 1}"
        "/properties/holdings", market + "holdings: {§: 1}"
        "/properties/trading", market + "trading: {§: 1}"
        "/properties/cash", market + "cash: {§: 1}"
        "/properties/report", market + "report: {§: 1}"
        "/$defs/stress", market + "stresses: {crash: {§: 1}}"
        "/$defs/variable", market + "variables: {t: {§: 1}}"
        "/$defs/soft", market + "constraints: [{rule: w <= 1, soft: {§: 1}}]"
        "/$defs/constraint/anyOf/1", market + "constraints: [{rule: w <= 1, §: 1}]"
        "/$defs/market", "market: {§: 1}"
        "/$defs/market/properties/factors", "market: {prices: prices.csv, factors: {§: 1}}"
        "/$defs/file/anyOf/1", "market: {prices: {file: prices.csv, §: 1}}"
        "/$defs/solver/anyOf/1", market + "solver: {§: 1}"
        "/$defs/quantity/anyOf/1/properties/budget/anyOf/2", market + "constraints: [{budget: {§: 1}}]"
        "/$defs/risk/anyOf/1/properties/standard_deviation/properties/scale/anyOf/1",
        market + "risk: {standard_deviation: {scale: {§: 1}}}"

        for pointer, file in choices do
            for form in formsAt pointer do
                let options = $"%s{pointer}/anyOf/1/properties/%s{form}"
                let place = if form = "box" then market + "constraints: [§]" else file

                if (at options).AsObject().ContainsKey "properties" then
                    options, place.Replace("§", $"{{%s{form}: {{§: 1}}}}")
    ]

/// The reader lists what it knows when it meets a word that it does not.
let private expectListed (expected: string seq) (yaml: string) =
    let message = defaultArg (complaint yaml) "no complaint"
    let listed = Regex.Match(message, @"(?:The choices|The keys of '.*') are (.*)\.$").Groups[1].Value
    Expect.equal (set (Regex.Split(listed, ", | and "))) (set expected) $"%s{yaml}\n%s{message}"

let private wordsAt pointer = [ for word in (at $"%s{pointer}/enum").AsArray() -> word.ToString() ]

let private judged =
    [
        true, "market: {covariance: [[0.04], [1e-2, 9%]], repair: true}\nconstraints:"
        true, "market: {volatilities: {a: 0.1, b: 20 %}, correlations: {a: {a: 1, b: 0}, b: {a: 0, b: 1}}}"
        true, "market: {prices: {file: prices.csv, separator: ',', decimal: point}, from: 2024, to: 2024-09-30}"
        true,
        market
        + "constraints: [{budget: free}, {min_position: 5%}, {name: cap, box: {of: Gold, max: [0.5]}}]"
        true,
        market
        + "constraints: [{turnover: {from: current}, max: 2}]\nsolver: {backend: fixed_point, method: beta}"
        true,
        market
        + "objective: {minimize: [variance, {divergence: {kind: kl}, weight: 0.1}]}\nbacktest: {window: 5, levered: false}"
        true,
        market
        + "parameters: {cost: 10bp}\nvariables: {t: {min: 0}}\ndefine: {paid: cost * turnover}\nholdings: {weights: equal}\n"
        + "objective: {maximize: expected_return - paid - t}\nconstraints: [w <= t, {rule: t <= 0.5, soft: {priority: 1}}]"
        true,
        "market: {volatilities: [0.1, 0.2]}\nattributes: {kind: [a, b], esg: {A1: 3}}\nmarkets: {bad: {volatilities: 0.3}}"
        false, market + "constraints: [{rule: w <= 1, soft: {penalty: 1, priority: 1}}]"
        false, market + "variables: {t: {type: whole}}"
        false, "assets: [a]"
        false, "market: prices.csv"
        false, "market: {volatilities: [0.1, high]}"
        false, market + "version: 2"
        false, market + "long_only: maybe"
        false, market + "leverage: {}"
        false, market + "objective: {min_risk: {}, max_return: {}}"
        false, market + "objective: {min_risk: {alpha: 1}}"
        false, market + "constraints: [{group: {max: 1}}]"
        false, market + "solver: {starts: 1.5}"
    ]

[<Tests>]
let agreement =
    testList
        "the schema"
        [
            test "is a JSON Schema" {
                Expect.isTrue (MetaSchemas.Draft202012.Evaluate(JsonNode.Parse source).IsValid) "valid"
            }

            test "has the reader's keys" {
                for pointer, file in sections do
                    expectListed (keysAt pointer) (file.Replace("§", "unheard"))
            }

            test "has the reader's choices" {
                for pointer, file in choices do
                    expectListed (formsAt pointer) (file.Replace("§", "unheard"))

                for pointer, file in sections do
                    for key in keysAt pointer |> List.except [ "version" ] do
                        if (at $"%s{pointer}/properties/%s{key}").AsObject().ContainsKey "enum" then
                            let context =
                                if key = "within" then "over: groups, "
                                elif pointer = "/$defs/market" then "prices: prices.csv, "
                                else ""

                            expectListed
                                (wordsAt $"%s{pointer}/properties/%s{key}")
                                (file.Replace("§: 1", $"%s{context}%s{key}: unheard"))

                Expect.equal (wordsAt "/$defs/backend") (List.ofSeq (Seq.take 10 Backends.Names)) "backends"
            }

            test "allows the bare words that the reader allows" {
                for pointer, file in choices do
                    for form in formsAt pointer do
                        let yaml = file.Replace("§", form)

                        let lacksOptions =
                            complaint yaml |> Option.exists (fun message -> not (message.Contains "rows"))

                        Expect.equal (isValid yaml) (not lacksOptions) yaml
            }

            test "judges files as the reader does" {
                for expected, yaml in judged do
                    Expect.equal
                        (isValid yaml, complaint yaml = None)
                        (expected, expected)
                        $"%s{yaml}\n%A{complaint yaml}"
            }

            test "accepts every example" {
                for path in
                    Directory.GetFiles(Path.Combine(repositoryRoot, "examples"), "*.yaml", SearchOption.AllDirectories) do
                    Expect.isTrue (isValid (File.ReadAllText path)) path
            }

            test "has no key or word that the manual lacks" {
                let manual = File.ReadAllText(Path.Combine(repositoryRoot, "docs", "model-file.md"))

                for word in List.collect (fst >> keysAt) sections @ List.collect (fst >> formsAt) choices do
                    Expect.isTrue (Regex.IsMatch(manual, $"`[^`]*%s{Regex.Escape word}\\b[^`]*`")) word
            }
        ]
