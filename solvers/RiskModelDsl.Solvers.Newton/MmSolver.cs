using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;
using RiskModelDsl.Solvers.Constrained;
using RiskModelDsl.Solvers.Relaxation;

namespace RiskModelDsl.Solvers;

/// <summary>The backend <c>mm</c>: majorization-minimization.</summary>
public sealed class MmSolver : ISolver, IKnowsEveryMeasure
{
    /// <inheritdoc/>
    public string Name => "mm";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) => BudgetProgram.Read(program) is null ? ConstrainedMajorization.Refusal(program) : null;

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        BudgetProgram.Read(program) is { } budgets
            ? AcceleratedDescent.Solve(budgets, equation => new MajorizationSweep(equation), settings, cancellation)
            : ConstrainedMajorization.Solve(program, settings, cancellation);
}
