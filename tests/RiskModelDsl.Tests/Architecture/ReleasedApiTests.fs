module RiskModelDsl.Tests.Architecture.ReleasedApiTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open Mono.Cecil
open RiskModelDsl.Tests

/// One folder for each release, with a listing of each assembly's public API.
let private releases =
    Path.Combine(repositoryRoot, "tests", "RiskModelDsl.Tests", "Architecture", "Releases")

/// The attributes that decide what a C# or F# caller may write.
let private callersSee =
    Regex(
        "^(AutoOpen|CompilationArgumentCounts|CompilationSourceName|CustomOperation|Extension|ParamArray"
        + "|ParamCollection|RequiredMember|RequireQualifiedAccess|OptionalArgument|TupleElementNames)Attribute$"
    )

// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private valueText (value: obj) =
    match value with
    | :? CustomAttributeArgument as argument -> valueText argument.Value
    | :? (CustomAttributeArgument array) as items -> items |> Seq.map (box >> valueText) |> String.concat " "
    | null -> "null"
    | _ -> Convert.ToString(value, Globalization.CultureInfo.InvariantCulture)

let private marks (owner: ICustomAttributeProvider) =
    [
        for attribute in owner.CustomAttributes do
            if callersSee.IsMatch attribute.AttributeType.Name then
                let arguments = attribute.ConstructorArguments |> Seq.map (box >> valueText) |> String.concat " "
                $"""[%s{(attribute.AttributeType.Name.Replace("Attribute", "") + " " + arguments).Trim()}] """
    ]
    |> String.concat ""

[<TailCall>]
let rec private isVisible (kind: TypeDefinition) =
    kind.IsPublic || ((kind.IsNestedPublic || kind.IsNestedFamily) && isVisible kind.DeclaringType)

let private isCallable (method: MethodDefinition) = method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly

let private isOpen (kind: TypeDefinition) =
    kind.IsInterface
    || (not kind.IsSealed && kind.Methods |> Seq.exists (fun m -> m.IsConstructor && isCallable m))

let private word isSo text = if isSo then text + " " else ""

let private signature (method: MethodDefinition) =
    let parameters =
        [
            for parameter in method.Parameters do
                let fallback =
                    if parameter.IsOptional then
                        $" = %s{valueText parameter.Constant}"
                    else
                        ""

                $"%s{marks parameter}%s{parameter.ParameterType.FullName} %s{parameter.Name}%s{fallback}"
        ]

    let generics =
        if method.HasGenericParameters then
            $"`%d{method.GenericParameters.Count}"
        else
            ""

    let canOverride = method.IsVirtual && not method.IsFinal && isOpen method.DeclaringType

    marks method
    + word (not method.IsPublic) "protected"
    + word method.IsStatic "static"
    + word canOverride "virtual"
    + $"""%s{method.Name}%s{generics}(%s{String.concat ", " parameters}) -> """
    + marks method.MethodReturnType
    + method.ReturnType.FullName

/// What a caller can rely on, one fact to a line. A compatible change only adds lines.
let private listing (assembly: ModuleDefinition) =
    [
        for kind in assembly.GetTypes() |> Seq.filter isVisible do
            let facts =
                [
                    marks kind
                    + (if kind.IsInterface then
                           "interface"
                       else
                           $"extends %s{kind.BaseType.FullName}")

                    for implemented in kind.Interfaces do
                        match implemented.InterfaceType with
                        | :? TypeDefinition as own when not (isVisible own) -> ()
                        | other -> $"implements %s{other.FullName}"

                    // One line for them all, since a new one would break whoever derives from the type.
                    if isOpen kind then
                        let names =
                            [
                                for m in kind.Methods do
                                    if m.IsAbstract then
                                        m.Name
                            ]

                        $"""open, and demands (%s{names |> List.sort |> String.concat " "})"""

                    for field in kind.Fields do
                        if field.IsPublic || field.IsFamily then
                            let value =
                                if field.HasConstant then
                                    $" = %s{valueText field.Constant}"
                                else
                                    ""

                            word field.IsStatic "static" + $"%s{field.Name}%s{value} -> %s{field.FieldType.FullName}"

                    for property in kind.Properties do
                        if marks property <> "" && not (isNull property.GetMethod) && isCallable property.GetMethod then
                            marks property + property.Name

                    for method in kind.Methods do
                        if isCallable method then
                            signature method
                ]

            for fact in facts do
                Regex.Replace($"%s{kind.FullName}: %s{fact}", @"\b(System|Microsoft\.FSharp)\.(\w+\.)*", "")
    ]
    |> List.sort

let private read (folder: string) name = ModuleDefinition.ReadModule(Path.Combine(folder, $"%s{name}.dll"))

let private lost (released: string) assembly = File.ReadAllLines released |> Array.except (listing assembly)

let private shipped =
    [ "src"; "solvers" ]
    |> Seq.collect (fun folder -> Directory.GetDirectories(Path.Combine(repositoryRoot, folder)))
    |> Seq.map (fun path -> DirectoryInfo(path).Name)

/// RISKMODEL_RECORD_API names a folder of a release's assemblies, whose listings are then written.
let private record (folder: string) =
    for name in shipped |> Seq.filter (fun name -> File.Exists(Path.Combine(folder, $"%s{name}.dll"))) do
        use assembly = read folder name

        let release =
            Directory.CreateDirectory(Path.Combine(releases, assembly.Assembly.Name.Version.ToString 3))

        File.WriteAllText(Path.Combine(release.FullName, $"%s{name}.txt"), String.concat "\n" (listing assembly) + "\n")

[<Tests>]
let tests =
    Environment.GetEnvironmentVariable "RISKMODEL_RECORD_API" |> Option.ofObj |> Option.iter record

    testList
        "Released API"
        [
            for path in Directory.GetFiles(releases, "*.txt", SearchOption.AllDirectories) do
                let name = Path.GetFileNameWithoutExtension path

                test $"%s{name} keeps all that %s{Path.GetFileName(Path.GetDirectoryName path)} had" {
                    use assembly = read AppContext.BaseDirectory name

                    match lost path assembly with
                    | [||] -> ()
                    | lines -> failtest ("Removed or changed:\n" + String.concat "\n" lines)
                }

            let breaks: (string * string * string * (TypeDefinition -> unit)) list =
                let find name (kind: TypeDefinition) = kind.Methods |> Seq.find (fun m -> m.Name = name)
                let solver = "RiskModelDsl.Programs.ISolver"

                [
                    "a removed F# function",
                    "RiskModelDsl.FSharp",
                    "RiskModelDsl.FSharp.Model",
                    fun kind -> Expect.isTrue (kind.Methods.Remove(find "solve" kind)) "removed"

                    "a renamed argument",
                    "RiskModelDsl.Core",
                    solver,
                    (fun kind -> (find "Solve" kind).Parameters[0].Name <- "p")

                    "a new demand on a backend",
                    "RiskModelDsl.Core",
                    solver,
                    fun kind -> (find "get_NeedsUnscaledRows" kind).IsAbstract <- true
                ]

            for what, name, kind, change in breaks do
                test $"%s{what} is found" {
                    use assembly = read AppContext.BaseDirectory name
                    change (assembly.GetType kind)

                    Expect.hasLength
                        (lost (Path.Combine(releases, "0.1.0", $"%s{name}.txt")) assembly)
                        1
                        "the lines lost"
                }
        ]
