namespace RiskModelDsl.FSharp

open System
open System.Collections.Generic
open System.ComponentModel
open System.Threading
open RiskModelDsl

/// The forms that `vector` and `matrix` take. It is public only because inline functions call it.
[<EditorBrowsable(EditorBrowsableState.Never); AbstractClass; Sealed>]
type Forms =
    static member Vector(values: ModelVector) : ModelVector = values
    static member Vector(value: float) : ModelVector = ModelVector.All value
    static member Vector(values: float seq) : ModelVector = ModelVector.op_Implicit (Array.ofSeq values)
    static member Vector(values: KeyValuePair<string, float> seq) : ModelVector = ModelVector.ByName values

    static member Vector(values: (string * float) seq) : ModelVector =
        ModelVector.ByName(Seq.map KeyValuePair.Create values)

    static member Matrix(entries: ModelMatrix) : ModelMatrix = entries
    static member Matrix(value: float) : ModelMatrix = ModelMatrix.All value
    static member Matrix(entries: float[,]) : ModelMatrix = ModelMatrix.Of entries
    static member Matrix(rows: float array seq) : ModelMatrix = ModelMatrix.op_Implicit (Array.ofSeq rows)
    static member Matrix(rows: float list seq) : ModelMatrix = Forms.Matrix(Seq.map Array.ofList rows)

/// Functions that take a vector or a matrix call these themselves. Only record fields need them written out.
[<AutoOpen>]
module Conversions =
    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let inline vectorBy< ^Forms, ^V when (^Forms or ^V): (static member Vector: ^V -> ModelVector)>
        (values: ^V)
        : ModelVector =
        ((^Forms or ^V): (static member Vector: ^V -> ModelVector) values)

    [<EditorBrowsable(EditorBrowsableState.Never)>]
    let inline matrixBy< ^Forms, ^M when (^Forms or ^M): (static member Matrix: ^M -> ModelMatrix)>
        (entries: ^M)
        : ModelMatrix =
        ((^Forms or ^M): (static member Matrix: ^M -> ModelMatrix) entries)

    /// A vector from one number for all, a sequence in the assets' order, or a map, dictionary or pairs by name.
    let inline vector (values: ^V) : ModelVector = vectorBy<Forms, ^V> values

    /// A matrix from rows (of a symmetric one, its lower triangle), a 2D array, or one correlation for every pair.
    let inline matrix (entries: ^M) : ModelMatrix = matrixBy<Forms, ^M> entries

    /// 1/n for each.
    let equal: ModelVector = ModelVector.Equal

    /// In a backtest, the drifted holdings at each decision. Elsewhere 0.
    let current: ModelVector = ModelVector.Current

module internal Interop =
    let toMap (values: KeyValuePair<string, float> seq) : Map<string, float> =
        values |> Seq.map (|KeyValue|) |> Map.ofSeq

    /// The library reads no list as "the default names".
    let namesOrDefault (names: string list) : IReadOnlyList<string> = if names.IsEmpty then null else names

    /// Runs blocking work on the thread pool, under the workflow's own cancellation.
    let inBackground (work: CancellationToken -> 'T) : Async<'T> =
        async {
            do! Async.SwitchToThreadPool()
            let! cancellation = Async.CancellationToken

            try
                return work cancellation
            with :? OperationCanceledException as stopped when cancellation.IsCancellationRequested ->
                return! Async.FromContinuations(fun (_, _, cancel) -> cancel stopped)
        }

    /// As `inBackground`, with progress. Unlike System.Progress it calls back at once, so no report arrives after the end.
    let watched (report: float -> unit) (work: IProgress<float> -> CancellationToken -> 'T) : Async<'T> =
        let progress =
            { new IProgress<float> with
                member _.Report fraction = report fraction
            }

        inBackground (work progress)
