namespace RiskModelDsl.FSharp

open System.Collections.Generic
open RiskModelDsl
open RiskModelDsl.Files

/// The schedule of a backtest, counted in rows of the table, and the cost of trading. Start from `BacktestSpec.ofWindow`.
type BacktestSpec =
    {
        /// The number of returns that each decision sees.
        Window: int
        /// The rows from one decision to the next.
        Rebalance: int
        /// The rows from a decision to the close at which it is traded.
        Lag: int
        /// The fraction of what is traded that is lost. 0.001 is 10 basis points.
        Cost: float
        /// The level of the statistics' CVaR.
        Confidence: float
        /// Whether to hold the levered weights of `withLeverage` in place of the weights.
        Levered: bool
    }

[<RequireQualifiedAccess>]
module BacktestSpec =
    let internal ofOptions (options: BacktestOptions) : BacktestSpec =
        {
            Window = options.Window
            Rebalance = options.Rebalance
            Lag = options.Lag
            Cost = options.Cost
            Confidence = options.Confidence
            Levered = options.Levered
        }

    let internal toOptions (spec: BacktestSpec) : BacktestOptions =
        BacktestOptions(
            Window = spec.Window,
            Rebalance = spec.Rebalance,
            Lag = spec.Lag,
            Cost = spec.Cost,
            Confidence = spec.Confidence,
            Levered = spec.Levered
        )

    /// A decision at every row, from this many returns, traded at once and at no cost.
    let ofWindow (window: int) : BacktestSpec = ofOptions (BacktestOptions(Window = window))

/// Families of solves. Each async form reports the fraction done, from any thread, and stops when its workflow is cancelled.
[<RequireQualifiedAccess>]
module Study =
    let private byName (results: IReadOnlyDictionary<string, BacktestResult>) : (string * BacktestResult) list =
        results |> Seq.map (|KeyValue|) |> List.ofSeq

    /// The model in a model file, and the settings in its `backtest` section, for `backtestUsing`.
    let loadBacktestOptions (path: string) : BacktestOptions * Model =
        let struct (model, options) = StudyFile.LoadBacktest path
        options, model

    /// As `loadBacktestOptions`, for settings that count rows and have one cost. Any others raise a ModelException.
    let loadBacktest (path: string) : BacktestSpec * Model =
        let options, model = loadBacktestOptions path
        let spec = BacktestSpec.ofOptions options

        if BacktestSpec.toOptions spec <> options then
            raise (
                ModelException $"A BacktestSpec cannot hold the settings of %s{path}. Use Study.loadBacktestOptions."
            )

        spec, model

    /// Solves a model at each value. Each solve starts from its neighbour's answer, so give the values in order.
    let sweep (values: float seq) (modelAt: float -> Model) : SweepResult = Study.Sweep(values, modelAt)

    /// As `sweep`.
    let sweepAsync (report: float -> unit) (values: float seq) (modelAt: float -> Model) : Async<SweepResult> =
        Interop.watched report (fun progress stop -> Study.Sweep(values, modelAt, progress, stop))

    /// The least risk at this many evenly spaced expected returns, under the model's constraints.
    let frontier (points: int) (model: Model) : SweepResult = model.Frontier points

    /// As `frontier`.
    let frontierAsync (report: float -> unit) (points: int) (model: Model) : Async<SweepResult> =
        Interop.watched report (fun progress stop -> model.Frontier(points, progress, stop))

    /// The least risk with an expected return of at least each target, under the model's constraints.
    let frontierAt (targets: float seq) (model: Model) : SweepResult = model.FrontierAt targets

    /// As `frontierAt`.
    let frontierAtAsync (report: float -> unit) (targets: float seq) (model: Model) : Async<SweepResult> =
        Interop.watched report (fun progress stop -> model.FrontierAt(targets, progress, stop))

    /// The value between two others at which a figure of the result has this number, with its solve; or why there is none.
    let seek
        (figure: Result -> float option)
        (target: float)
        (low: float, high: float)
        (modelAt: float -> Model)
        : float option * Result =
        let found = Study.Seek(low, high, modelAt, (fun result -> Option.toNullable (figure result)), target)
        (if found.Result.HasPortfolio then Some found.Value else None), found.Result

    /// Solves the model on resampled markets: `StabilityOptions(Samples = 200, Block = 4)`.
    let stability (options: StabilityOptions) (model: Model) : StabilityResult = model.Stability options

    /// As `stability`.
    let stabilityAsync (report: float -> unit) (options: StabilityOptions) (model: Model) : Async<StabilityResult> =
        Interop.watched report (fun progress stop -> model.Stability(options, progress, stop))

    /// Estimates and solves the model on a rolling window of its market's table, and holds each answer until the next.
    let backtest (spec: BacktestSpec) (model: Model) : BacktestResult = model.Backtest(BacktestSpec.toOptions spec)

    /// As `backtest`.
    let backtestAsync (report: float -> unit) (spec: BacktestSpec) (model: Model) : Async<BacktestResult> =
        Interop.watched report (fun progress stop -> model.Backtest(BacktestSpec.toOptions spec, progress, stop))

    /// Backtests several named models on one schedule.
    let backtestAll (spec: BacktestSpec) (models: (string * Model) list) : (string * BacktestResult) list =
        Study.BacktestAll(Seq.map KeyValuePair.Create models, BacktestSpec.toOptions spec) |> byName

    /// As `backtestAll`.
    let backtestAllAsync
        (report: float -> unit)
        (spec: BacktestSpec)
        (models: (string * Model) list)
        : Async<(string * BacktestResult) list> =
        Interop.watched report (fun progress stop ->
            Study.BacktestAll(Seq.map KeyValuePair.Create models, BacktestSpec.toOptions spec, progress, stop)
            |> byName)

    /// As `backtest`, with every setting that a model file has:
    /// `BacktestOptions(Window = 3, WindowUnit = WindowUnit.Years, RebalancePeriod = CalendarPeriod.Monthly)`.
    let backtestUsing (options: BacktestOptions) (model: Model) : BacktestResult = model.Backtest options

    /// As `backtestUsing`.
    let backtestUsingAsync (report: float -> unit) (options: BacktestOptions) (model: Model) : Async<BacktestResult> =
        Interop.watched report (fun progress stop -> model.Backtest(options, progress, stop))

    /// As `backtestAll`, with every setting that a model file has.
    let backtestAllUsing (options: BacktestOptions) (models: (string * Model) list) : (string * BacktestResult) list =
        Study.BacktestAll(Seq.map KeyValuePair.Create models, options) |> byName

    /// As `backtestAllUsing`.
    let backtestAllUsingAsync
        (report: float -> unit)
        (options: BacktestOptions)
        (models: (string * Model) list)
        : Async<(string * BacktestResult) list> =
        Interop.watched report (fun progress stop ->
            Study.BacktestAll(Seq.map KeyValuePair.Create models, options, progress, stop) |> byName)

/// What a sweep or a frontier found.
[<RequireQualifiedAccess>]
module Sweep =
    /// Each value with its outcome. On a frontier the value is the target return.
    let points (sweep: SweepResult) : (float * Result) list = [ for point in sweep.Points -> point.Value, point.Result ]

    /// The JSON object that the command line prints.
    let toJson (sweep: SweepResult) : string = sweep.ToJson()

    /// Writes the sweep whole or not at all, in the form that the path's extension names.
    let save (path: string) (sweep: SweepResult) : unit = sweep.Save path

/// What each backend made of one model.
[<RequireQualifiedAccess>]
module Comparison =
    /// Each backend's name, its outcome, and the largest difference in one weight from the reference.
    let runs (comparison: RiskModelDsl.Comparison) : (string * Result * float option) list =
        [ for run in comparison.Runs -> run.Backend, run.Result, Option.ofNullable run.Distance ]

    /// The largest difference in one weight between any two answers.
    let largestDistance (comparison: RiskModelDsl.Comparison) : float option =
        Option.ofNullable comparison.LargestDistance
