namespace RiskModelDsl.FSharp

open RiskModelDsl
open RiskModelDsl.Files

/// What can be done with a model. The async forms run on the thread pool, and stop when their workflow is cancelled.
[<RequireQualifiedAccess>]
module Model =
    /// Long-only, fully invested risk parity on this market: the start of a pipeline.
    let ofMarket (market: Market) : Model = Model.For market

    /// The model in a model file, or risk parity on a table of prices. A fault raises a ModelException that names the line.
    let load (path: string) : Model = ModelFile.Load path

    /// The model that the text of a model file describes. Its paths are relative to the current folder.
    let parse (text: string) : Model = ModelFile.Parse text

    /// Solves the model afresh. Every outcome is a value.
    let solve (model: Model) : Result = model.Solve()

    /// Solves the model afresh.
    let solveAsync (model: Model) : Async<Result> = Interop.inBackground model.Solve

    /// Tests the model's invariances, and measures its duplication sensitivity.
    let check (model: Model) : InvarianceReport = model.Check()

    /// Tests the model's invariances, and reports the fraction done.
    let checkAsync (report: float -> unit) (model: Model) : Async<InvarianceReport> =
        Interop.watched report (fun progress stop -> model.Check(progress, stop))

    /// Solves the model on every backend in turn.
    let compare (model: Model) : RiskModelDsl.Comparison = model.Compare()

    /// Solves the model on every backend in turn, and reports the fraction done.
    let compareAsync (report: float -> unit) (model: Model) : Async<RiskModelDsl.Comparison> =
        Interop.watched report (fun progress stop -> model.Compare(progress, stop))

    /// Decides whether every portfolio that the constraints allow meets a claim. It needs the z3 backend.
    let prove (claim: Constraint) (model: Model) : Proof = model.Prove claim

    /// As `prove`.
    let proveAsync (claim: Constraint) (model: Model) : Async<Proof> =
        Interop.inBackground (fun stop -> model.Prove(claim, stop))
