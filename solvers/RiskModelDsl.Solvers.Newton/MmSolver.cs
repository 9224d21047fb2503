using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;
using RiskModelDsl.Solvers.Relaxation;

namespace RiskModelDsl.Solvers;

/// <summary>The backend <c>mm</c>: majorization-minimization.</summary>
public sealed class MmSolver : ISolver
{
    /// <inheritdoc/>
    public string Name => "mm";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) => BudgetProgram.Refusal(program);

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        AcceleratedDescent.Solve(BudgetProgram.Of(program), equation => new MajorizationSweep(equation), settings, cancellation);
}
