using RiskModelDsl.Programs;

namespace RiskModelDsl.Exact;

/// <summary>Whether some point makes a set of statements true.</summary>
/// <param name="Reason">
/// <see cref="StopReason.Converged"/> if one does, <see cref="StopReason.Infeasible"/> if none does, or why that is not known.
/// </param>
internal sealed record Decision(StopReason Reason)
{
    /// <summary>Such a point, checked in exact arithmetic.</summary>
    public Rational[] Point { get; init; } = [];

    /// <summary>What went wrong, in words for the user.</summary>
    public string Message { get; init; } = "";
}

/// <summary>A backend that decides statements in exact arithmetic.</summary>
internal interface IDecider
{
    /// <summary>Null if it can run here. Otherwise why not, and how to mend that.</summary>
    string? Absence { get; }

    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    Decision Decide(int variableCount, IReadOnlyList<Statement> statements, TimeSpan? timeLimit, CancellationToken cancellation);
}
