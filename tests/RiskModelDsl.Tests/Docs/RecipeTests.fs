/// Each recipe, added to the model at the top of its page, does what its question asks.
module RiskModelDsl.Tests.Docs.RecipeTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open RiskModelDsl
open RiskModelDsl.Files
open RiskModelDsl.Tests

let private sections =
    File.ReadAllText(Path.Combine(repositoryRoot, "docs", "recipes.md")).Split "\n## "

let private yamlIn section = Regex.Match(section, "```yaml\n(.*?)```", RegexOptions.Singleline).Groups[1].Value

[<Tests>]
let recipes =
    testList
        "recipes"
        [
            for section in sections[1..] do
                let question = section.Split('\n')[0]

                test (question.Replace('.', ',')) {
                    let result = ModelFile.Parse(yamlIn sections[0] + yamlIn section, repositoryRoot).Solve()

                    let stated =
                        result.Constraints |> Seq.filter (fun rule -> rule.Name <> "budget" && rule.Name <> "long_only")

                    if question.Contains "clash" then
                        Expect.equal
                            [ for clash in result.Conflict -> clash.Name, List.ofSeq clash.Elements ]
                            [ "weight(Tech) >= 30%", []; "by(sector, active) <= 2%", [ "Tech" ] ]
                            result.Message
                    else
                        Expect.equal result.Status Status.Optimal result.Message
                        Expect.exists stated _.Binding "its rules matter"

                        Expect.hasLength
                            result.Warnings
                            (if question.Contains "give way" || question.Contains "budget" then
                                 1
                             else
                                 0)
                            $"%A{result.Warnings}"
                }
        ]
