using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;
using RiskModelDsl.Solvers.Relaxation;

namespace RiskModelDsl.Solvers;

/// <summary>The backend <c>coordinate</c>: cyclical coordinate descent.</summary>
public sealed class CoordinateSolver : ISolver
{
    /// <inheritdoc/>
    public string Name => "coordinate";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) => BudgetProgram.Refusal(program);

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        AcceleratedDescent.Solve(BudgetProgram.Of(program), equation => new CoordinateSweep(equation), settings, cancellation);
}
