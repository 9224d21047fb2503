using RiskModelDsl.Certificates;
using RiskModelDsl.Certification;
using RiskModelDsl.Programs;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>
/// One solve's way to its backend. Every program of every outer loop goes through here: it is scaled, solved, mapped back and checked.
/// </summary>
/// <param name="Named">The backend that was asked for; null for auto.</param>
/// <param name="Options">The user's limits.</param>
/// <param name="Log">Where the run is recorded.</param>
/// <param name="Cancellation">Ends the run with an exception.</param>
internal sealed partial record SolveRun(ISolver? Named, SolverOptions Options, SolveLog Log, CancellationToken Cancellation)
{
    // A point whose residuals are below NearMiss gets a second run, at a tolerance that is smaller by the factor Tightening.
    private const double NearMiss = 1e-3;
    private const double Tightening = 1e-3;

    /// <summary>Whether the programs are questions about the model, and not the model itself.</summary>
    public bool IsDiagnostic { get; private init; }

    /// <summary>The run for a second try at a model that ended in a failure with no cause. Programs that fail are then restated.</summary>
    public SolveRun Retry => this with { Restatements = new RetryBudget() };

    /// <summary>The search for a conflict in the problem at hand. It is asked before a slow solve that may be in vain.</summary>
    public ConflictSearch? Conflicts { get; init; }

    /// <summary>Whether the programs have one slack in many rows, as a phase one does.</summary>
    public bool SharesSlack { get; init; }

    public bool IsRetry => Restatements is not null;

    public double Tolerance => Options.Tolerance;

    public TimeSpan? TimeLeft => Options.TimeLimit - Options.TimeSpent - Log.Elapsed;

    public bool IsOutOfTime => Options.TimeLimit is not null && TimeLeft <= TimeSpan.Zero;

    /// <summary>
    /// The run for questions such as why there is no portfolio. A named backend is asked first, but one that cannot answer does not
    /// keep the cause from the user. No weights come from such a run, and only the time limit holds in it.
    /// </summary>
    public SolveRun Diagnostic => this with
    {
        IsDiagnostic = true,
        Options = new()
        {
            TimeLimit = Options.TimeLimit,
            TimeSpent = Options.TimeSpent,
            AnswersWhenCancelled = Options.AnswersWhenCancelled,
        },
    };

    /// <summary>The run for a trial that has a log of its own, on the same clock.</summary>
    public SolveRun Apart => this with { Log = new(Log.Backend), Options = Options with { TimeSpent = Options.TimeSpent + Log.Elapsed } };

    public Attempt OutOfTime => new(Status.LimitReached, null, FormattableString.Invariant(
        $"The 'time_limit' of {Options.TimeLimit?.TotalSeconds:G4} s ran out before an answer was certified."))
    { IsFinal = true };

    /// <summary>The start of a sentence that says what cut a search short.</summary>
    public string WhyStopped => Cancellation.IsCancellationRequested ? "The search was cancelled" : "The 'time_limit' ran out";

    private RetryBudget? Restatements { get; init; }

    /// <summary>Runs work so that its token and its time limit are seen at any depth.</summary>
    /// <exception cref="OutcomeException">The time ran out.</exception>
    public T Supervise<TState, T>(TState state, Func<TState, SolveRun, T> work)
    {
        try
        {
            using LongWork? stoppable = LongWork.Under(Cancellation, Options.TimeLimit is null ? null : TimeLeft);
            return work(state, this);
        }
        catch (TimeLimitException) when (IsOutOfTime)
        {
            throw new OutcomeException(OutOfTime.ToFailure());
        }
    }

    /// <summary>Whether this is a stop after which a search gives what it has so far.</summary>
    public bool IsStop(Exception error) => error switch
    {
        OutcomeException outcome => outcome.Result.Status == Status.LimitReached,
        TimeLimitException => IsOutOfTime,
        _ => error is OperationCanceledException && Options.AnswersWhenCancelled,
    };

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
        Solve(Reduction.None(program), solution => Candidate.Of(program, solution, Tolerance), start);

    /// <param name="reduction">The program for the backend, and the way back from it.</param>
    /// <param name="certify">Checks a solution that was mapped back.</param>
    /// <param name="start">A point before the reduction.</param>
    public Attempt Solve(Reduction reduction, Func<Solution, Candidate> certify, double[]? start)
    {
        if (Restatements is null)
        {
            return SolveAsGiven(reduction, certify, start);
        }

        Reduction sized = Named is { NeedsUnscaledRows: true } ? reduction : reduction.Then(Sizing.Apply);
        return new Restatement(sized.Program, restated => SolveAsGiven(sized.Followed(restated), certify, start), Restatements).Solve();
    }

    private Attempt SolveAsGiven(Reduction reduction, Func<Solution, Candidate> certify, double[]? start)
    {
        (ISolver[] candidates, string reason) = Named is null ? BackendChoice.For(reduction.Program, SharesSlack)
            : IsDiagnostic ? ([Named, .. BackendChoice.For(reduction.Program, SharesSlack).Candidates], "")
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

            if (this is { Named: null, IsDiagnostic: false, Conflicts: { } conflicts }
                && MayBeInVain(solver, scaled.Program, outcome) && conflicts.IsPlain())
            {
                Log.Backend = outcome is null ? solver.Name : Log.Backend;
                return outcome ?? new Attempt(Status.Failed, null, "The constraints clash.");
            }

            Record(solver, scaled.Program, reason, outcome);
            Attempt attempt = TryInTime(solver, scaled, certify, start is null ? null : scaled.MapStart(start));
            if (attempt.IsCertified || attempt.IsFinal || attempt.Witness is not null)
            {
                return attempt;
            }

            outcome = attempt.OrNearer(outcome);
        }

        return outcome!;
    }

    private static bool MayBeInVain(ISolver solver, ConvexProgram program, Attempt? earlier) =>
        earlier is { SeemsInfeasible: true } || (solver is Solvers.InteriorPointSolver && CostlyRows.HasLargeMatrix(program));

    private static double Worst(Candidate? candidate) => candidate?.Certificate.Worst ?? double.PositiveInfinity;

    private Attempt Refused(ISolver solver, string refusal) => new(
        Status.Unsupported,
        null,
        $"The backend {solver.Name} cannot take this model: "
            + $"{refusal.TrimEnd('.')}.{(Named is null ? "" : " With 'solver: auto' a backend that can is chosen.")}")
    { IsFinal = true };

    private void Record(ISolver solver, ConvexProgram program, string reason, Attempt? earlier)
    {
        if (!IsDiagnostic)
        {
            (Log.Backend, Log.Given, Log.Reason) = (solver.Name, program, reason);
            if (earlier is { Status: not Status.Unsupported })
            {
                Log.Note($"auto handed over to {solver.Name}, because the first backend's point was not certified.");
            }
        }
        else if (Named is not null && solver != Named)
        {
            Log.Note($"{solver.Name} answered a question about the model that {Named.Name} could not.");
        }
    }

    private Attempt TryInTime(ISolver solver, Reduction reduction, Func<Solution, Candidate> certify, double[]? start)
    {
        try
        {
            return Try(solver, reduction, certify, start);
        }
        catch (TimeLimitException) when (IsOutOfTime)
        {
            return OutOfTime;
        }
    }

    // A backend's stopping test is not the certificate's, so one that stopped just short gets a second, stricter run from where it was.
    private Attempt Try(ISolver solver, Reduction reduction, Func<Solution, Candidate> certify, double[]? start)
    {
        Candidate? candidate = null;
        Solution solution, returned;
        for (double tolerance = Tolerance; ; tolerance *= Tightening)
        {
            solution = Call(solver, reduction.Program, tolerance, start);
            if (solution.HitLimit && candidate is null || solution.Reason == StopReason.TimeLimit)
            {
                return Limited(solver, solution);
            }

            (start, returned) = (solution.Point, solution);
            solution = reduction.Undo(solution);
            if (IsDiagnostic && returned.Reason == StopReason.Infeasible && WitnessCheck.ProvesInfeasible(reduction.Program, returned))
            {
                return new Attempt(Status.Failed, null, "The constraints clash.") { Witness = solution };
            }

            Candidate? latest = solution.HasPoint && solution.Reason is StopReason.Converged or StopReason.Stalled or StopReason.Infeasible
                ? certify(solution)
                : null;
            candidate = candidate is null || Worst(latest) < Worst(candidate) ? latest : candidate;
            if (candidate is { Certificate.Verified: true })
            {
                return new Attempt(Status.Optimal, candidate);
            }

            if (tolerance < Tolerance || solution.Reason != StopReason.Converged || !(Worst(candidate) < NearMiss))
            {
                break;
            }
        }

        if (returned.Reason == StopReason.Infeasible && !IsDiagnostic && returned.Multipliers.Length > 0)
        {
            Conflicts?.Suspect(Elastic.NamesByWeight(reduction.Program, returned));
        }

        string cause = candidate is not null
            ? "its point did not pass the certificate "
                + $"({candidate.Certificate}){(solution.Message.Length > 0 ? ": " : "")}{solution.Message.TrimEnd('.')}"
            : solution.Message.Length > 0 ? solution.Message.TrimEnd('.')
            : $"it stopped with no point to check ({solution.Reason})";
        string omission = returned.Reason == StopReason.Converged ? Omissions.Of(reduction.Program, returned) : "";
        return new Attempt(Status.Failed, candidate, $"The backend {solver.Name} failed: {cause}.{omission}")
        {
            SeemsInfeasible = returned.Reason == StopReason.Infeasible,
        };
    }

    private Attempt Limited(ISolver solver, Solution solution) => solution.Reason == StopReason.TimeLimit ? OutOfTime : new(
        Status.LimitReached,
        null,
        FormattableString.Invariant($"The backend {solver.Name} did not converge in {solution.Iterations} iterations. ")
            + "Raise 'max_iterations', or choose another 'solver'.")
    { IsFinal = Options.MaxIterations is not null };
}
