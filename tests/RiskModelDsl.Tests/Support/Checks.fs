[<AutoOpen>]
module RiskModelDsl.Tests.Checks

open System
open System.IO
open Expecto

type internal Scaling = RiskModelDsl.Reductions.Scaling

/// Multiplies the number of cases of every property.
let propertyScale =
    match Int32.TryParse(Environment.GetEnvironmentVariable "RISKMODEL_PROPERTY_SCALE") with
    | true, scale when scale > 0 -> scale
    | _ -> 1

let seeded count =
    { FsCheckConfig.defaultConfig with
        maxTest = count * propertyScale
        replay = Some(42UL, 43UL, None)
    }

let expectNear (tolerance: float) (expected: float) (actual: float) (what: string) =
    let distance = abs (actual - expected)

    if Double.IsNaN distance || distance > tolerance then
        failtest $"%s{what}: expected %.12g{expected} within %g{tolerance}, got %.12g{actual}"

let expectAllNear tolerance (expected: float seq) (actual: float seq) (what: string) =
    Expect.equal (Seq.length actual) (Seq.length expected) $"%s{what}: length"

    Seq.zip expected actual
    |> Seq.iteri (fun i (wanted, got) -> expectNear tolerance wanted got $"%s{what}[%d{i}]")

let expectMentions (words: string list) (text: string) =
    for word in words do
        if not (text.Contains(word, StringComparison.OrdinalIgnoreCase)) then
            failtest $"'%s{word}' is not in: %s{text}"

let repositoryRoot = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "..", "..", ".."))

/// Runs the action in a new folder, and removes the folder.
let inTemporaryFolder (action: string -> 'T) =
    let folder = Directory.CreateTempSubdirectory "riskmodel-test"

    try
        action folder.FullName
    finally
        folder.Delete true

let private z3Absence = (RiskModelDsl.Solvers.Z3Solver() :> RiskModelDsl.Exact.IDecider).Absence

/// Skips the test where z3 is missing, except in CI, where that is a failure.
let requireZ3 () =
    match z3Absence with
    | null -> ()
    | absence when isNull (Environment.GetEnvironmentVariable "CI") -> skiptest absence
    | absence -> failtest absence

let testPropertyOnZ3 count name (property: FsCheck.Property) =
    if isNull z3Absence then
        testPropertyWithConfig (seeded count) name property
    else
        testCase name requireZ3
