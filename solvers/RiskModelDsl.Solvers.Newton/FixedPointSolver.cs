using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers;

/// <summary>The backend <c>fixed_point</c>: the power iterations of Jurczenko, Michel and Teiletche (2013), appendix D.</summary>
public sealed class FixedPointSolver : ISolver
{
    /// <inheritdoc/>
    public string Name => "fixed_point";

    /// <summary>Which of the two iterations to run.</summary>
    public FixedPointMethod Method { get; init; }

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) => BudgetProgram.Refusal(program) ?? "its iteration is not part of this build";

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        throw new ArgumentException(Refusal(program), nameof(program));
}
