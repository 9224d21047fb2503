using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers;

/// <summary>The backend <c>sca</c>: successive convex approximation.</summary>
public sealed class ScaSolver : ISolver
{
    /// <inheritdoc/>
    public string Name => "sca";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) => BudgetProgram.Refusal(program) ?? "its iteration is not part of this build";

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        throw new ArgumentException(Refusal(program), nameof(program));
}
