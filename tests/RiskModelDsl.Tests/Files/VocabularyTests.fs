/// The schema's quantities and the page of words follow from the table of words. REWRITE_DOCS=1 writes them anew.
module RiskModelDsl.Tests.Files.VocabularyTests

open System
open System.IO
open System.Text.Encodings.Web
open System.Text.Json
open Expecto
open RiskModelDsl.Expressions
open RiskModelDsl.Tests

let private quoted (text: string) =
    JsonSerializer.Serialize(text, JsonSerializerOptions(Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping))

let private listed names = "[" + String.Join(", ", Seq.map quoted names) + "]"

let private reference (name: string) = $"{{\"$ref\": \"#/$defs/%s{name}\"}}"

let private items =
    [
        for word in Vocabulary.All do
            if not (isNull word.Item) then
                word
    ]

let private options (word: Word) = word.Parameters |> Seq.filter _.IsOption |> List.ofSeq

let private required word =
    [
        for option in options word do
            if option.IsRequired then
                option.Name
    ]

let private valueOf (option: Parameter) =
    match option.Kind with
    | ParameterKind.Number -> reference "number"
    | ParameterKind.Selection -> reference "names"
    | ParameterKind.Name -> $"{{\"enum\": %s{listed option.Choices}}}"
    | _ -> reference (if option.Name = "from" then "holdings" else "vector")

let private uses bound =
    [
        "min", reference bound
        "max", reference bound
        "name", reference "name"
        "weight", reference "number"
        "soft", reference "soft"
    ]

let private members pairs = String.Join(", ", [ for key, value in pairs -> $"%s{quoted key}: %s{value}" ])

/// One line for the map, and one for its keys.
let private map (needed: string list) properties =
    let kind =
        if needed.IsEmpty then
            "\"type\": [\"object\", \"null\"]"
        else
            $"\"type\": \"object\", \"required\": %s{listed needed}"

    $"%s{kind}, \"additionalProperties\": false,\n              \"properties\": {{%s{members properties}}}"

let private item (key: string) (meaning: string) (body: string) =
    $"            %s{quoted key}: {{\n              \"description\": %s{quoted meaning},\n              %s{body}\n            }},\n"

let private itemOf (word: Word) =
    let body =
        map (required word) ([ for option in options word -> option.Name, valueOf option ] @ uses "number")

    if word.Item.Key = "budget" then
        "\"anyOf\": [" + reference "number" + ", {\"enum\": [\"free\"]}, {" + body + "}]"
    else
        body
    |> item word.Item.Key (word.Meaning + ".")

let private quantitySchema =
    let bare, others = items |> List.partition (required >> List.isEmpty)
    let keys (words: Word list) = [ for word in words -> word.Item.Key ]

    String.Concat
        [
            "    \"quantity\": {\n      \"anyOf\": [\n"
            $"        {{\"title\": \"word\", \"enum\": %s{listed (keys bare)}}},\n"
            "        {\n          \"type\": \"object\",\n          \"additionalProperties\": false,\n"
            "          \"minProperties\": 1,\n          \"properties\": {\n"
            yield! List.map itemOf items
            map [] (("of", reference "names") :: uses "vector")
            |> item "box" "Each weight by itself. A constraint only."
            item
                "min_position"
                "Each weight is 0 or at least this large. An integer constraint."
                "\"$ref\": \"#/$defs/number\""
            "            " + members (uses "vector") + "\n          }\n        },\n"
            "        {\"title\": \"formula\", \"type\": \"string\", \"not\": {\"enum\": "
            listed (keys others @ [ "box"; "min_position" ])
            "}}\n      ]\n    },\n"
        ]

let private headings =
    [
        Topic.Numbers, "Numbers"
        Topic.Vectors, "Vectors"
        Topic.Risk, "Risk of any linear vector"
        Topic.Linear, "Linear"
        Topic.Convex, "Convex"
        Topic.Concave, "Concave"
        Topic.Barriers, "Barriers and divergences"
        Topic.NotConvex, "Not convex"
        Topic.Integer, "Integer"
    ]

let private wordTables =
    String.Concat
        [
            for topic in
                Enum.GetValues<Topic>() |> Array.sortBy (fun topic -> List.findIndex (fst >> (=) topic) headings) do
                let words = Vocabulary.All |> Seq.filter (fun word -> word.Topic = topic)
                $"\n## %s{(Map headings)[topic]}\n\n| Word | Meaning | Item |\n| --- | --- | --- |\n"

                for word in words do
                    let key = if isNull word.Item then "" else $"`%s{word.Item.Key}` "
                    $"| `%s{word.Signature}` | %s{word.Meaning} | %s{key}|\n"
        ]

/// The part of a page from one mark up to another, or up to its end.
let private expectPart (page: string) (first: string) (next: string option) (expected: string) =
    let path = Path.Combine(repositoryRoot, "docs", page)
    let text = File.ReadAllText path
    let start = text.IndexOf(first, StringComparison.Ordinal)

    let rest =
        next |> Option.map (fun mark -> text.Substring(text.IndexOf(mark, start, StringComparison.Ordinal)))

    let wanted = text.Substring(0, start) + expected + defaultArg rest ""

    if Environment.GetEnvironmentVariable "REWRITE_DOCS" = "1" then
        File.WriteAllText(path, wanted)
    else
        Expect.isTrue (text = wanted) $"docs/%s{page} is out of date. Run this test with REWRITE_DOCS=1."

[<Tests>]
let generated =
    testList
        "the vocabulary"
        [
            test "is in the schema" {
                expectPart
                    "model-file.schema.json"
                    "    \"quantity\": {"
                    (Some "    \"backend\": {\"enum\"")
                    quantitySchema
            }

            test "is on the page of words" { expectPart "words.md" "\n## Numbers" None wordTables }
        ]
