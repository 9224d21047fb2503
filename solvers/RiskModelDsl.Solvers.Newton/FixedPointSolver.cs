using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;
using RiskModelDsl.Solvers.Relaxation;

namespace RiskModelDsl.Solvers;

/// <summary>The backend <c>fixed_point</c>: the power iterations of Jurczenko, Michel and Teiletche (2013), appendix D.</summary>
public sealed class FixedPointSolver : ISolver
{
    /// <inheritdoc/>
    public string Name => "fixed_point";

    /// <summary>Which of the two iterations to run. The default, <see cref="FixedPointMethod.Factor"/>, converges more often.</summary>
    public FixedPointMethod Method { get; init; } = FixedPointMethod.Factor;

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) => BudgetProgram.Refusal(program);

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        PowerIteration.Solve(BudgetProgram.Of(program), Method, settings, cancellation);
}
