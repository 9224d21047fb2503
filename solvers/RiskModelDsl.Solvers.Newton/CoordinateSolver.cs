using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers;

/// <summary>The backend <c>coordinate</c>: cyclical coordinate descent.</summary>
public sealed class CoordinateSolver : ISolver
{
    /// <inheritdoc/>
    public string Name => "coordinate";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) => BudgetProgram.Refusal(program) ?? "its iteration is not part of this build";

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        throw new ArgumentException(Refusal(program), nameof(program));
}
