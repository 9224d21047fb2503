using RiskModelDsl.Certificates;
using RiskModelDsl.Expressions;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// One solve's way to its backend. Every program of every outer loop goes through here: it is scaled, solved, mapped back and checked.
/// </summary>
/// <param name="Named">The backend that was asked for; null for auto.</param>
/// <param name="Options">The user's limits.</param>
/// <param name="Journal">Where the run is recorded.</param>
/// <param name="Cancellation">Ends the run with an exception.</param>
internal sealed record SolveRun(ISolver? Named, SolverOptions Options, Journal Journal, CancellationToken Cancellation)
{
    /// <summary>Whether the programs are questions about the model, and not the model itself.</summary>
    public bool IsInquiry { get; private init; }

    /// <summary>The run for a second try at a model that ended in a failure with no cause. Programs that fail are then restated.</summary>
    public SolveRun Persistent => this with { Restatements = new Allowance() };

    public bool IsPersistent => Restatements is not null;

    public double Tolerance => Options.Tolerance;

    public TimeSpan? TimeLeft => Options.TimeLimit - Journal.Elapsed;

    public bool IsOutOfTime => Options.TimeLimit is not null && TimeLeft <= TimeSpan.Zero;

    /// <summary>
    /// The run for questions such as why there is no portfolio. A named backend is asked first, but one that cannot answer does not
    /// keep the cause from the user. No weights come from such a run, and only the time limit holds in it.
    /// </summary>
    public SolveRun Inquiry => this with { IsInquiry = true, Options = new SolverOptions { TimeLimit = Options.TimeLimit } };

    public Attempt OutOfTime => new(Status.LimitReached, null, FormattableString.Invariant(
        $"The 'time_limit' of {Options.TimeLimit?.TotalSeconds:G4} s ran out before an answer was certified."))
    { IsFinal = true };

    private Allowance? Restatements { get; init; }

    /// <summary>For loops that call no backend.</summary>
    public void ThrowIfStopped()
    {
        Cancellation.ThrowIfCancellationRequested();
        if (IsOutOfTime)
        {
            throw new OutcomeException(OutOfTime.ToFailure());
        }
    }

    /// <summary>Solves a program that is its own goal.</summary>
    public Attempt Solve(ConvexProgram program, double[]? start = null) =>
        Solve(Reduction.None(program), solution => Inspection.Of(program, solution, Tolerance), start);

    /// <param name="reduction">The program for the backend, and the way back from it.</param>
    /// <param name="inspect">Checks a solution that was mapped back.</param>
    /// <param name="start">A point before the reduction.</param>
    public Attempt Solve(Reduction reduction, Func<Solution, Inspection> inspect, double[]? start) => Restatements is null
        ? SolveAsGiven(reduction, inspect, start)
        : SolveRestating(Named is { NeedsUnscaledRows: true } ? reduction : reduction.Then(Sizing.Apply), inspect, start, Restatements);

    private Attempt SolveRestating(Reduction reduction, Func<Solution, Inspection> inspect, double[]? start, Allowance allowance) =>
        new Restatement(reduction.Program, restated => SolveAsGiven(reduction.Followed(restated), inspect, start), allowance).Solve();

    private Attempt SolveAsGiven(Reduction reduction, Func<Solution, Inspection> inspect, double[]? start)
    {
        (ISolver[] candidates, string reason) = Named is null ? BackendChoice.For(reduction.Program)
            : IsInquiry ? ([Named, .. BackendChoice.For(reduction.Program).Candidates], "")
            : ([Named], "The backend was asked for by name.");
        Attempt? outcome = null;
        foreach (ISolver solver in candidates)
        {
            Reduction scaled = solver.NeedsUnscaledRows ? reduction : reduction.Then(Sizing.Apply).Then(Scaling.Apply);
            if (MeasureRounds.Refusal(solver, scaled.Program) is { } refusal)
            {
                outcome ??= Refused(solver, refusal);
                continue;
            }

            Record(solver, scaled.Program, reason, outcome);
            Attempt attempt = Try(solver, scaled, inspect, start is null ? null : scaled.MapStart(start));
            if (attempt.IsCertified || attempt.IsFinal)
            {
                return attempt;
            }

            outcome = attempt.OrNearer(outcome);
        }

        return outcome!;
    }

    private static double Worst(Inspection? inspection) => inspection?.Certificate.Worst ?? double.PositiveInfinity;

    private Attempt Refused(ISolver solver, string refusal) => new(
        Status.Unsupported,
        null,
        $"The backend {solver.Name} cannot take this model: "
            + $"{refusal.TrimEnd('.')}.{(Named is null ? "" : " With 'solver: auto' a backend that can is chosen.")}")
    { IsFinal = true };

    private void Record(ISolver solver, ConvexProgram program, string reason, Attempt? earlier)
    {
        if (!IsInquiry)
        {
            (Journal.Backend, Journal.Given, Journal.Reason) = (solver.Name, program, reason);
            if (earlier is { Status: not Status.Unsupported })
            {
                Journal.Note($"auto handed over to {solver.Name}, because the first backend's point was not certified.");
            }
        }
        else if (Named is not null && solver != Named)
        {
            Journal.Note($"{solver.Name} answered a question about the model that {Named.Name} could not.");
        }
    }

    // A backend's stopping test is not the certificate's, so one that stopped just short gets a second, stricter run from where it was.
    private Attempt Try(ISolver solver, Reduction reduction, Func<Solution, Inspection> inspect, double[]? start)
    {
        Inspection? inspection = null;
        Solution solution, returned;
        for (double tolerance = Tolerance; ; tolerance *= 1e-3)
        {
            solution = Call(solver, reduction.Program, tolerance, start);
            if (solution.HitLimit && inspection is null || solution.Reason == StopReason.TimeLimit)
            {
                return Limited(solver, solution);
            }

            (start, returned) = (solution.Point, solution);
            solution = reduction.Undo(solution);
            Inspection? latest = solution.HasPoint && solution.Reason is StopReason.Converged or StopReason.Stalled or StopReason.Infeasible
                ? inspect(solution)
                : null;
            inspection = inspection is null || Worst(latest) < Worst(inspection) ? latest : inspection;
            if (inspection is { Certificate.Verified: true })
            {
                return new Attempt(Status.Optimal, inspection);
            }

            if (tolerance < Tolerance || solution.Reason != StopReason.Converged || !(Worst(inspection) < 1e-3))
            {
                break;
            }
        }

        string cause = inspection is not null
            ? "its point did not pass the certificate "
                + $"({inspection.Certificate}){(solution.Message.Length > 0 ? ": " : "")}{solution.Message.TrimEnd('.')}"
            : solution.Message.Length > 0 ? solution.Message.TrimEnd('.')
            : $"it stopped with no point to check ({solution.Reason})";
        string omission = returned.Reason == StopReason.Converged ? Omissions.Of(reduction.Program, returned) : "";
        return new Attempt(Status.Failed, inspection, $"The backend {solver.Name} failed: {cause}.{omission}");
    }

    private Attempt Limited(ISolver solver, Solution solution) => solution.Reason == StopReason.TimeLimit ? OutOfTime : new(
        Status.LimitReached,
        null,
        FormattableString.Invariant($"The backend {solver.Name} did not converge in {solution.Iterations} iterations. ")
            + "Raise 'max_iterations', or choose another 'solver'.")
    { IsFinal = Options.MaxIterations is not null };

    /// <summary>One call of a backend, within the limits and on the record. Nothing is checked but the lengths.</summary>
    public Solution Call(ISolver solver, ConvexProgram program, double tolerance, double[]? start)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (IsOutOfTime)
        {
            return new Solution(StopReason.TimeLimit);
        }

        var settings = new SolveSettings
        {
            Tolerance = tolerance,
            MaxIterations = Options.MaxIterations,
            TimeLimit = Options.TimeLimit is null ? null : TimeLeft,
            Start = start,
            Trace = Options.Trace,
        };
        Solution solution = Guarded(solver, program, settings);
        if (!IsInquiry)
        {
            Journal.Iterations += solution.Iterations;
            Journal.Trace = Options.Trace ? [.. Journal.Trace, .. solution.Trace] : Journal.Trace;
        }

        return solution;
    }

    // A backend may be anyone's code, and an outcome of solving is a value.
    private Solution Guarded(ISolver solver, ConvexProgram program, SolveSettings settings)
    {
        try
        {
            Solution solution = MeasureRounds.Solve(solver, program, settings, Cancellation);
            bool hasRightLengths = solution.Point.Length == program.VariableCount
                && (solution.Multipliers.Length == 0 || solution.Multipliers.Length == program.Rows.Count);
            return !solution.HasPoint || hasRightLengths
                ? solution
                : new Solution(StopReason.Failed) { Message = "its point or its multipliers have the wrong length" };
        }
        catch (Exception error) when (error is not (OperationCanceledException or ModelException))
        {
            return new Solution(StopReason.Failed) { Message = $"it threw {error.GetType().Name}: {error.Message}" };
        }
    }
}
