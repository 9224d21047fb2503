using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;
using RiskModelDsl.Solvers.Relaxation;

namespace RiskModelDsl.Solvers;

/// <summary>The backend <c>sca</c>: successive convex approximation.</summary>
public sealed class ScaSolver : ISolver
{
    /// <inheritdoc/>
    public string Name => "sca";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) => BudgetProgram.Refusal(program);

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        AcceleratedDescent.Solve(BudgetProgram.Of(program), equation => new ApproximationSweep(equation), settings, cancellation);
}
