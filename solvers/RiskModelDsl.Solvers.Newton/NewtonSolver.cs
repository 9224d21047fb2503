using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;
using RiskModelDsl.Solvers.Constrained;
using RiskModelDsl.Solvers.Dual;
using RiskModelDsl.Solvers.Newton;

namespace RiskModelDsl.Solvers;

/// <summary>
/// The backend <c>newton</c>: Newton's method. On risk budgets it solves each step inexactly, by conjugate gradients, and turns to a
/// factorisation only where those are slow. With bounds and linear constraints it is a semismooth method that factorises the free variables
/// only. On a factor model with kinks, caps on risk or many rows, it works on the prices of the rows and the factors.
/// </summary>
public sealed class NewtonSolver : ISolver, IKnowsEveryMeasure
{
    /// <inheritdoc/>
    public string Name => "newton";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program) =>
        BudgetProgram.Read(program) is null && ConstrainedNewton.Refusal(program) is { } refusal && SeparableProgram.Read(program) is null
            ? refusal
            : null;

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        BudgetProgram.Read(program) is { } budgets ? BudgetNewton.Solve(budgets, settings, cancellation)
        : ForTheDual(program) is { } separable ? DualNewton.Solve(separable, settings, cancellation)
        : ConstrainedNewton.Solve(program, settings, cancellation);

    /// <summary>Whether <c>auto</c> should choose this backend.</summary>
    internal static bool IsFastestFor(ConvexProgram program) =>
        BudgetProgram.Read(program) is not null || ConstrainedNewton.IsFastestFor(program)
        || (SeparableProgram.Read(program) is { } separable && DualNewton.IsFastestFor(separable));

    private static SeparableProgram? ForTheDual(ConvexProgram program) =>
        !ConstrainedNewton.IsFastestFor(program) && SeparableProgram.Read(program) is { } separable
        && (DualNewton.IsFastestFor(separable) || ConstrainedNewton.Refusal(program) is not null)
            ? separable
            : null;
}
