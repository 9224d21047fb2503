module RiskModelDsl.Tests.Docs.SnippetTests

open System
open System.Diagnostics
open System.IO
open System.Text
open System.Text.RegularExpressions
open Expecto
open Microsoft.CodeAnalysis.CSharp.Scripting
open Microsoft.CodeAnalysis.Scripting
open RiskModelDsl
open RiskModelDsl.Cli
open RiskModelDsl.Files
open RiskModelDsl.Tests

let private pages =
    Directory.GetFiles(Path.Combine(repositoryRoot, "docs"), "*.md", SearchOption.AllDirectories)
    |> Seq.append [ Path.Combine(repositoryRoot, "README.md") ]
    |> Seq.map (fun path -> Path.GetRelativePath(repositoryRoot, path), File.ReadAllText path)
    |> Seq.sort
    |> List.ofSeq

let private blocks language text =
    [
        for found in
            Regex.Matches(text, $"^```%s{language}\n(.*?)^```", RegexOptions.Multiline ||| RegexOptions.Singleline) ->
            found.Groups[1].Value
    ]

let private fileBlocks =
    Regex("^```csharp file=(\\S+)\n(.*?)^```", RegexOptions.Multiline ||| RegexOptions.Singleline)

let private pagesWith language =
    pages
    |> List.map (fun (page, text) -> page, blocks language text)
    |> List.filter (snd >> List.isEmpty >> not)

let private libraries =
    [ "RiskModelDsl*.dll"; "MathNet.Numerics.dll"; "FsCheck.dll"; "Expecto.dll" ]
    |> List.collect (fun pattern -> Directory.GetFiles(AppContext.BaseDirectory, pattern) |> List.ofArray)
    |> List.filter (fun path -> not (path.EndsWith("Tests.dll", StringComparison.Ordinal)))

let private runCSharp snippets =
    let options =
        ScriptOptions.Default
            .AddReferences(typeof<option<int>>.Assembly :: List.map Reflection.Assembly.LoadFrom libraries)
            .AddImports("System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading")

    // A variable of this name hides the class, and so keeps what the snippets print out of the test run's output.
    let start = CSharpScript.Create("var Console = new StringWriter();", options)

    let script =
        snippets |> List.fold (fun (script: Script<obj>) (next: string) -> script.ContinueWith next) start

    script.RunAsync().Result.GetVariable("Console").Value |> string

let private runFSharp (pages: (string * string list) list) =
    let lines =
        [
            for library in libraries do
                $"#r @\"%s{library}\""
            for index, (page, snippets) in List.indexed pages do
                $"module Page%d{index} ="

                for line in (String.concat "\n" snippets).Split '\n' do
                    if not (line.StartsWith '#') then
                        "    " + line

                $"    printfn \"finished %%s\" @\"%s{page}\""
        ]

    inTemporaryFolder (fun folder ->
        let script = Path.Combine(folder, "pages.fsx")
        File.WriteAllLines(script, lines)

        let start =
            ProcessStartInfo(
                "dotnet",
                [ "fsi"; "--optimize-"; script ],
                RedirectStandardOutput = true,
                RedirectStandardError = true
            )

        use fsi = Process.Start start
        let errors = fsi.StandardError.ReadToEndAsync()
        let output = fsi.StandardOutput.ReadToEnd()
        fsi.WaitForExit()
        Expect.equal fsi.ExitCode 0 errors.Result
        output)

let private runCommand (command: string) =
    let words = [| for word in Regex.Matches(command, "'[^']*'|\\S+") -> word.Value.Trim '\'' |]
    use screen = new MemoryStream()
    CommandLine.Run(words, Terminal(screen, screen)) |> ignore
    Encoding.UTF8.GetString(screen.ToArray())

/// Residuals and times differ from one machine to the next.
let private steady (text: string) =
    Regex.Replace(text, @"\d\.\de-?\d+|\d+ iterations?, [\d.]+ m?s", "~").Split '\n'
    |> Array.map _.TrimEnd()

let private anchorsOf text =
    [
        for heading in Regex.Matches(text, "^#+ (.*)", RegexOptions.Multiline) ->
            Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w\- ]", "").Replace(' ', '-')
    ]

[<Tests>]
let snippets =
    testList
        "the manual"
        [
            for page, snippets in pagesWith "csharp" do
                test $"C# in %s{page} runs" {
                    let printed = runCSharp snippets
                    Expect.isFalse (Regex.IsMatch(printed, "^(failed|invalid):", RegexOptions.Multiline)) printed
                }

            // Code that uses internals cannot run as a script, so the page shows a file of the library, and names it.
            test "a snippet that names a file is that file" {
                let shown =
                    [
                        for page, text in pages do
                            for found in fileBlocks.Matches text -> page, found
                    ]

                Expect.isNonEmpty shown "such snippets"

                for page, found in shown do
                    let path = found.Groups[1].Value
                    Expect.equal found.Groups[2].Value (File.ReadAllText(Path.Combine(repositoryRoot, path))) page
            }

            test "F# runs" {
                let pages = pagesWith "fsharp"
                runFSharp pages |> expectMentions [ for page, _ in pages -> $"finished %s{page}" ]
            }

            for page, snippets in pagesWith "yaml" do
                test $"models in %s{page} solve" {
                    for text in
                        snippets |> List.filter (fun text -> Regex.IsMatch(text, "^market:", RegexOptions.Multiline)) do
                        let result = ModelFile.Parse(text, repositoryRoot).Solve()
                        Expect.isTrue (result.HasPortfolio || result.Status = Status.Infeasible) result.Message
                }

            for page, snippets in pagesWith "console" do
                test $"commands in %s{page} print what is shown" {
                    for text in snippets do
                        let shown = steady text
                        let printed = shown[0].Replace("$ riskmodel ", "") |> runCommand |> steady

                        for line in shown[1..] |> Array.except [ ""; "…" ] do
                            Expect.contains printed line $"'%s{line}' is not printed by %s{shown[0]}"
                }

            test "links lead somewhere" {
                for page, text in pages do
                    for link in Regex.Matches(text, @"\]\((?!https?:)([^)#]*)#?([^)]*)\)") do
                        let file, anchor = link.Groups[1].Value, link.Groups[2].Value

                        let target =
                            if file = "" then
                                page
                            else
                                Path.Combine(Path.GetDirectoryName page, file)

                        Expect.isTrue (Path.Exists target) $"%s{page} links to %s{file}"

                        if anchor <> "" then
                            Expect.contains
                                (anchorsOf (File.ReadAllText target))
                                anchor
                                $"%s{page} links to %s{link.Value}"
            }
        ]
