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

    /// Solves the model afresh, and reports each iteration.
    let solveWatched (report: SolveProgress -> unit) (model: Model) : Async<Result> =
        let progress =
            { new System.IProgress<SolveProgress> with
                member _.Report step = report step
            }

        Interop.inBackground (fun stop -> model.SolveAsync(progress, stop).GetAwaiter().GetResult())

    /// The text of a model file that stands alone, with its data.
    let toYaml (model: Model) : string = ModelExport.ToYaml model

    /// Writes a model file that stands alone, with its data.
    let save (path: string) (model: Model) : unit = ModelExport.Save(model, path)

    /// Writes the model for another solver, as .mps or .lp.
    let export (path: string) (model: Model) : unit = ModelExport.Export(model, path)

    /// The objective, the risk measure and every constraint, with nothing rounded or left out.
    let describe (model: Model) : string = model.Describe()

    /// The value of a quantity at weights by name.
    let evaluate (quantity: Quantity) (weights: (string * float) seq) (model: Model) : FormulaValue =
        model.Evaluate(quantity, ModelVector.ByName(dict weights))

    /// Holds weights by name against every constraint, and against the optimum.
    let verify (weights: (string * float) seq) (model: Model) : Verification =
        model.Verify(ModelVector.ByName(dict weights))

    /// Searches this many nearby markets for one where the answer breaks the claim, or where there is no portfolio.
    let checkClaim (claim: Constraint) (samples: int) (model: Model) : ClaimReport = model.CheckClaim(claim, samples)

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

/// Work that has no async form of its own, such as reading a table, building a market or loading a model.
[<RequireQualifiedAccess>]
module Cancellable =
    /// Runs the work on the thread pool. Whatever it calls of this library stops when the workflow is cancelled.
    let runAsync (work: unit -> 'T) : Async<'T> =
        Interop.inBackground (fun stop -> RiskModelDsl.Cancellable.Run(System.Func<'T> work, stop))
