using RiskModelDsl.Programs;

namespace RiskModelDsl.Exact;

/// <summary>Whether some point makes a set of statements true.</summary>
/// <param name="Reason">
/// <see cref="StopReason.Converged"/> if one does, <see cref="StopReason.Infeasible"/> if none does, or why that is not known.
/// </param>
public sealed record Decision(StopReason Reason)
{
    /// <summary>Such a point, with a value for each variable. The library checks it in exact arithmetic.</summary>
    public Rational[] Point { get; init; } = [];

    /// <summary>What went wrong, in words for the user.</summary>
    public string Message { get; init; } = "";
}

/// <summary>A backend that decides statements in exact arithmetic. An <see cref="ISolver"/> that is one also serves proofs.</summary>
/// <remarks>Its word that no point exists is what a proof rests on. One instance may be called from many threads at once.</remarks>
public interface IDecider
{
    /// <summary>Null if it can run here. Otherwise why not, and how to mend that.</summary>
    string? Absence { get; }

    /// <summary>Seeks real values of the variables at which all the statements hold.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    Decision Decide(int variableCount, IReadOnlyList<Statement> statements, TimeSpan? timeLimit, CancellationToken cancellation);
}
