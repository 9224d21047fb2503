using System.Diagnostics;
using RiskModelDsl.Compilation;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Results;

/// <summary>What happened in one solve, for the result's report and for <see cref="Result.Explain"/>.</summary>
internal sealed class SolveLog(string backend)
{
    private readonly long started = Stopwatch.GetTimestamp();
    private List<string>? notes;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>The backend that last worked on the model itself, or the one that was asked for.</summary>
    public string Backend { get; set; } = backend;

    public string Reason { get; set; } = "No backend was needed.";

    public int Iterations { get; set; }

    public IReadOnlyList<double> Trace { get; set; } = [];

    public Compiled? Compiled { get; set; }

    /// <summary>The last program that a backend was given.</summary>
    public ConvexProgram? Given { get; set; }

    public void Note(string note)
    {
        notes ??= [];
        if (!notes.Contains(note))
        {
            notes.Add(note);
        }
    }

    /// <summary>Takes over the record of a trial whose answer is kept.</summary>
    public void Adopt(SolveLog trial)
    {
        (Backend, Reason, Iterations, Trace, Given) = (trial.Backend, trial.Reason, trial.Iterations, trial.Trace, trial.Given);
        trial.notes?.ForEach(Note);
    }

    public SolveLog WithoutPrograms() => new(Backend) { Reason = Reason, notes = notes };

    public SolverReport ToReport() => new(Backend, Iterations, Elapsed.TotalSeconds, Trace, notes ?? (IReadOnlyList<string>)[]);

    public override string ToString() => string.Join("\n\n", new[]
    {
        Compiled is null ? null : $"The compiled program, whose first variables are the weights:\n{Compiled}",
        Given is null ? null : $"What the backend was given, after the reductions:\n{Given}",
        string.Join('\n', [Reason, .. notes ?? []]),
    }.OfType<string>());
}
