using System.Diagnostics;

namespace RiskModelDsl.Programs;

/// <summary>Keeps a backend's loop within its limits, and records its trace. The clock starts when the guard is made.</summary>
/// <param name="settings">The limits.</param>
/// <param name="defaultMaxIterations">The backend's own limit, for settings that have none.</param>
/// <param name="cancellation">Ends the loop with an <see cref="OperationCanceledException"/>.</param>
public sealed class IterationGuard(SolveSettings settings, int defaultMaxIterations, CancellationToken cancellation)
{
    private readonly long started = settings.TimeLimit is null ? 0 : Stopwatch.GetTimestamp();
    private readonly List<double>? trace = settings.Trace ? [] : null;

    /// <summary>The number of iterations that were begun.</summary>
    public int Iterations { get; private set; }

    /// <summary>The limit that ended the loop, if one did.</summary>
    public StopReason? Limit { get; private set; }

    /// <summary>What is left of the time limit, which may be negative; null if there is none.</summary>
    public TimeSpan? TimeLeft => settings.TimeLimit - Stopwatch.GetElapsedTime(started);

    /// <summary>Counts one more iteration, unless a limit forbids it. Throws if cancelled.</summary>
    public bool TryBeginIteration()
    {
        if (!HasTime())
        {
            return false;
        }

        if (Iterations >= (settings.MaxIterations ?? defaultMaxIterations))
        {
            Limit = StopReason.IterationLimit;
            return false;
        }

        Iterations++;
        return true;
    }

    /// <summary>For inner loops, which are not counted. Throws if cancelled.</summary>
    public bool HasTime()
    {
        cancellation.ThrowIfCancellationRequested();
        if (settings.TimeLimit is not null && TimeLeft <= TimeSpan.Zero)
        {
            Limit = StopReason.TimeLimit;
        }

        return Limit != StopReason.TimeLimit;
    }

    /// <summary>Adds an iteration's residual to the trace, if one was asked for.</summary>
    public void Record(double residual)
    {
        trace?.Add(residual);
        settings.OnIteration?.Invoke(residual);
    }

    /// <summary>A solution with the count and the trace filled in. A limit that was hit overrides the reason.</summary>
    public Solution Finish(StopReason reason, double[] point, double[] multipliers) =>
        new(Limit ?? reason)
        {
            Point = point,
            Multipliers = multipliers,
            Iterations = Iterations,
            Trace = trace ?? (IReadOnlyList<double>)[],
        };
}
