namespace RiskModelDsl.FSharp

open System
open System.Threading
open RiskModelDsl
open RiskModelDsl.Programs

/// The limits and settings of a solve. Start from `SolverSpec.defaults`.
type SolverSpec =
    {
        /// The scale-free residual at which the certificate passes.
        Tolerance: float
        /// The time that the whole solve may take.
        TimeLimit: TimeSpan option
        /// The iterations that one run of the backend may take; its own default if None.
        MaxIterations: int option
        /// Weights to start from.
        Start: ModelVector option
        /// Whether the result reports each iteration's residual.
        Trace: bool
        /// The method for a non-convex model.
        Nonconvex: NonconvexMethod
        /// How many seeded starts a non-convex model gets; chosen from the model if None.
        Starts: int option
    }

[<RequireQualifiedAccess>]
module SolverSpec =
    /// The library's tolerance, and no limits.
    let defaults: SolverSpec =
        let options = SolverOptions()

        {
            Tolerance = options.Tolerance
            TimeLimit = None
            MaxIterations = None
            Start = None
            Trace = options.Trace
            Nonconvex = options.Nonconvex
            Starts = None
        }

/// Backends of your own.
[<RequireQualifiedAccess>]
module Solver =
    /// A backend from the reason why it refuses a program, if it does, and the way in which it solves the others.
    let create
        (name: string)
        (refusal: ConvexProgram -> string option)
        (solve: SolveSettings -> CancellationToken -> ConvexProgram -> Solution)
        : ISolver =
        { new ISolver with
            member _.Name = name
            member _.Refusal program = refusal program |> Option.toObj
            member _.Solve(program, settings, cancellation) = solve settings cancellation program
        }

/// All that a model says besides its objective. Each is a line of a pipeline or of `portfolio`.
[<AutoOpen>]
module Settings =
    /// Adds constraints. Inside `portfolio` a constraint stands by itself.
    let subjectTo (constraints: Constraint seq) (model: Model) : Model = model.SubjectTo constraints

    /// Names a set of assets, or a set of factors. It must come before the name is used.
    let withGroup (name: string) (members: string seq) (model: Model) : Model = model.WithGroup(name, members)

    /// Chooses the risk measure R.
    let withRisk (measure: RiskMeasure) (model: Model) : Model = model.WithRisk measure

    /// Whether weights must be at least 0, as they must by default.
    let longOnly (isLongOnly: bool) (model: Model) : Model = model.LongOnly isLongOnly

    /// With `freeBudget`: divides the solution by its sum before it is reported.
    let normalize (model: Model) : Model = model.Normalize()

    /// Also reports the leverage, and the levered weights, that reach this volatility a year.
    let withLeverage (volatility: float) (model: Model) : Model = model.WithLeverage volatility

    /// Also reports beta, tracking error and residual volatility against these weights.
    let inline withBenchmark (weights: ^V) (model: Model) : Model = model.WithBenchmark(vector weights)

    /// Chooses a backend by name, such as "interior_point".
    let withBackend (name: string) (model: Model) : Model = model.WithSolver name

    /// Chooses this backend.
    let withSolver (solver: ISolver) (model: Model) : Model = model.WithSolver solver

    /// Lets an integer search stop once it is proved to be within this share of the best possible objective.
    let withGap (gap: float) (model: Model) : Model =
        let options = model.Options

        SolverOptions(
            Tolerance = options.Tolerance,
            Gap = gap,
            TimeLimit = options.TimeLimit,
            MaxIterations = options.MaxIterations,
            Start = options.Start,
            Trace = options.Trace,
            Nonconvex = options.Nonconvex,
            Starts = options.Starts
        )
        |> model.WithOptions

    /// Replaces the limits and settings of each solve, other than the gap.
    let withOptions (spec: SolverSpec) (model: Model) : Model =
        SolverOptions(
            Tolerance = spec.Tolerance,
            Gap = model.Options.Gap,
            TimeLimit = Option.toNullable spec.TimeLimit,
            MaxIterations = Option.toNullable spec.MaxIterations,
            Start = Option.toObj spec.Start,
            Trace = spec.Trace,
            Nonconvex = spec.Nonconvex,
            Starts = Option.toNullable spec.Starts
        )
        |> model.WithOptions
