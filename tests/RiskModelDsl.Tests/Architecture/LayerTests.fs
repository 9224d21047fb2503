module RiskModelDsl.Tests.Architecture.LayerTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open Mono.Cecil
open RiskModelDsl.Tests

/// Each project's folders, lowest first. A folder uses only those before it. A file belongs to the longest folder that
/// holds it, and "." holds the files at the top of the project.
let private layers =
    [
        "RiskModelDsl.Core", [ "."; "Numerics"; "Programs"; "Exact"; "Reductions"; "Certificates" ]
        "RiskModelDsl",
        [
            "."
            "Markets"
            "Expressions"
            "Modeling"
            "Compilation"
            "Certification"
            "Results"
            "Mistakes"
            "Solving"
            "Proofs"
            "Facade"
            "Studies"
            "Invariances"
        ]
        "RiskModelDsl.Files", [ "Tables"; "ModelFiles"; "Outputs"; "Reports"; "." ]
    ]

let private isUnder (folder: string) (file: string) =
    if folder = "." then
        not (file.Contains '/')
    else
        file.StartsWith(folder + "/", StringComparison.Ordinal)

let private layerOf folders file =
    folders
    |> List.filter (fun folder -> isUnder folder file)
    |> List.sortByDescending String.length
    |> List.tryHead

/// The project's files by their path inside it, without comments.
let private sourcesOf project =
    let root = Path.Combine(repositoryRoot, "src", project)

    Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
    |> Seq.map (fun path -> Path.GetRelativePath(root, path).Replace('\\', '/'), path)
    |> Seq.filter (fun (file, _) -> not (isUnder "obj" file || isUnder "bin" file))
    |> Seq.map (fun (file, path) -> file, Regex.Replace(File.ReadAllText path, "//.*", ""))
    |> List.ofSeq

let private declaration =
    Regex(
        @"^(public|internal) (?:\w+ )*?(?:class|record struct|record|struct|enum|interface|delegate \S+) (\w+)",
        RegexOptions.Multiline
    )

/// The access, namespace and name of each type that a file declares outside any other.
let private declaredIn (text: string) =
    let space = Regex.Match(text, @"^namespace ([\w.]+);", RegexOptions.Multiline).Groups[1].Value
    [ for found in declaration.Matches text -> found.Groups[1].Value, space, found.Groups[2].Value ]

[<TailCall>]
let rec private outermost (kind: TypeReference) =
    if isNull kind.DeclaringType then
        kind
    else
        outermost kind.DeclaringType

let private nameOf (kind: TypeReference) = (outermost kind).FullName.Split('`')[0]

// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions UnneededRecKeyword
let rec private partsOf (kind: TypeReference) =
    match kind with
    | :? GenericInstanceType as generic ->
        generic.ElementType :: List.collect partsOf (List.ofSeq generic.GenericArguments)
    | :? TypeSpecification as wrapped -> partsOf wrapped.ElementType
    | :? GenericParameter
    | null -> []
    | _ -> [ kind ]

let private usedBy (method: MethodDefinition) : MemberReference list =
    [
        yield method.ReturnType
        for parameter in method.Parameters -> parameter.ParameterType
        if method.HasBody then
            for variable in method.Body.Variables -> variable.VariableType

            for instruction in method.Body.Instructions do
                match instruction.Operand with
                | :? GenericInstanceMethod as call ->
                    yield call.ElementMethod
                    for argument in call.GenericArguments -> argument
                | :? MemberReference as used -> yield used
                | _ -> ()
    ]

/// Each use of one file by another, from the compiled code. A method is placed by the debug symbols, since a partial
/// class may span several folders. The rest of such a class counts as being in the lowest of them.
let private uses project (sources: (string * string) list) (rank: string -> int) =
    use assembly =
        ModuleDefinition.ReadModule(
            Path.Combine(AppContext.BaseDirectory, $"%s{project}.dll"),
            ReaderParameters(ReadSymbols = true)
        )

    let homes =
        [
            for file, text in List.sortByDescending (fst >> rank) sources do
                for _, space, name in declaredIn text -> $"%s{space}.%s{name}", file
        ]
        |> Map.ofList

    let files = sources |> List.map fst |> Set.ofList
    let homeOf kind = homes.TryFind(nameOf kind)

    let fileOf (method: MethodDefinition) =
        method.DebugInformation.SequencePoints
        |> Seq.tryHead
        |> Option.map (fun point -> point.Document.Url.Replace('\\', '/').Split($"/%s{project}/") |> Array.last)
        |> Option.filter files.Contains

    let targets (used: MemberReference) =
        let ofType kind =
            partsOf kind |> List.choose (fun part -> homeOf part |> Option.map (fun file -> file, part.Name))

        match used with
        | :? TypeReference as kind -> ofType kind
        | :? MethodDefinition as method ->
            [ for file in Option.toList (fileOf method) -> file, method.Name ] @ ofType method.DeclaringType
        | _ -> ofType used.DeclaringType

    // The compiler copies a constant's value, so its uses show in the sources alone.
    let constants =
        [
            for kind in assembly.GetTypes() do
                for field in kind.Fields do
                    if field.IsLiteral then
                        for file in Option.toList (homeOf kind) -> $"%s{kind.Name}.%s{field.Name}", file
        ]
        |> Map.ofList

    let spansFolders =
        sources
        |> List.collect (fun (file, text) ->
            [ for _, space, name in declaredIn text -> $"%s{space}.%s{name}", rank file ])
        |> List.distinct
        |> List.countBy fst
        |> List.filter (fun (_, count) -> count > 1)
        |> List.map fst
        |> Set.ofList

    [
        for kind in assembly.GetTypes() do
            // The fields of a partial class, and what the compiler generates for it, have no one file.
            let home = homeOf kind |> Option.filter (fun _ -> not (spansFolders.Contains(nameOf kind)))

            let own: MemberReference list =
                [
                    yield kind.BaseType
                    for implemented in kind.Interfaces -> implemented.InterfaceType
                    for field in kind.Fields -> field.FieldType
                ]

            let users =
                (home, List.filter (isNull >> not) own)
                :: [ for method in kind.Methods -> Option.orElse home (fileOf method), usedBy method ]

            for user, used in users do
                for file in Option.toList user do
                    for target, name in List.collect targets used -> file, target, name

        for file, text in sources do
            for found in Regex.Matches(text, @"(?<![\w.])[A-Z]\w*\.[A-Z]\w*") do
                for target in Option.toList (constants.TryFind found.Value) -> file, target, found.Value
    ]
    |> List.distinct

let private backEdges project folders =
    let rank file =
        layerOf folders file
        |> Option.map (fun layer -> List.findIndex ((=) layer) folders)
        |> Option.defaultValue -1

    [
        for user, target, name in uses project (sourcesOf project) rank do
            if rank user < rank target then
                $"%s{user} uses %s{name} in %s{target}"
    ]

let private expectNone faults what =
    if not (List.isEmpty faults) then
        failtest (String.concat "\n" (what :: faults))

[<Tests>]
let tests =
    testList
        "Layers"
        [
            for project, folders in layers do
                test $"%s{project} uses its layers one way" {
                    expectNone (backEdges project folders) "A layer uses a later one:"
                }

                test $"each file of %s{project} has a layer, and its internal types the namespace of that layer" {
                    let faults =
                        [
                            for file, text in sourcesOf project do
                                match layerOf folders file with
                                | None -> $"%s{file} is in no layer"
                                | Some "." -> ()
                                | Some layer ->
                                    let expected = $"""%s{project.Replace(".Core", "")}.%s{layer.Split('/')[0]}."""
                                    let types = declaredIn text

                                    // A helper that shares a file with a public type shares its namespace too.
                                    if types |> List.forall (fun (access, _, _) -> access = "internal") then
                                        for _, space, name in types do
                                            if not ((space + ".").StartsWith(expected, StringComparison.Ordinal)) then
                                                $"%s{file} has %s{name} in %s{space}"
                        ]

                    expectNone faults "Misplaced:"
                }

            test "the check finds calls, types and constants that go the wrong way" {
                let found = backEdges "RiskModelDsl.Files" [ "."; "Reports"; "Outputs"; "ModelFiles"; "Tables" ]
                Expect.contains found "ModelFile.cs uses Open in ModelFiles/ModelDocument.cs" "a call"
                Expect.contains found "ResultFile.cs uses Output in Outputs/Output.cs" "a type"

                let found = backEdges "RiskModelDsl.Core" [ "Certificates"; "Numerics" ]
                Expect.exists found (fun edge -> edge.Contains "uses Simd.Hot in") "a constant"
            }

            test "or_tools and z3 see the internals of no assembly" {
                for path in Directory.GetFiles(AppContext.BaseDirectory, "RiskModelDsl*.dll") do
                    use assembly = AssemblyDefinition.ReadAssembly path

                    for attribute in assembly.CustomAttributes do
                        if attribute.AttributeType.Name = "InternalsVisibleToAttribute" then
                            let friend = string attribute.ConstructorArguments[0].Value

                            Expect.isFalse
                                (Regex.IsMatch(friend, "OrTools|Z3"))
                                $"%s{assembly.Name.Name} trusts %s{friend}"
            }
        ]
