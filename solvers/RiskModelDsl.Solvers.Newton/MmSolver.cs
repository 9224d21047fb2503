using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers;

/// <summary>The backend <c>mm</c>: majorization-minimization.</summary>
public sealed class MmSolver : ISolver
{
    /// <inheritdoc/>
    public string Name => "mm";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) => BudgetProgram.Refusal(program) ?? "its iteration is not part of this build";

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        throw new ArgumentException(Refusal(program), nameof(program));
}
