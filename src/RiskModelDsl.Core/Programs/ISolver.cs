namespace RiskModelDsl.Programs;

/// <summary>A backend. It finds a point; the certificate, not the backend, decides whether that point is optimal.</summary>
/// <remarks>One instance may be called from many threads at once.</remarks>
public interface ISolver
{
    /// <summary>The name under which results report this backend.</summary>
    string Name { get; }

    /// <summary>Whether rows must arrive with the very numbers that the user wrote, rather than scaled to unit size.</summary>
    bool NeedsUnscaledRows => false;

    /// <summary>Null if the backend takes the program. Otherwise why not, as a phrase such as "it takes no inequality rows".</summary>
    string? Refusal(ConvexProgram program);

    /// <summary>Solves a program that was not refused.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation);
}
