using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>Newton's method on the budget equation.</summary>
internal static class BudgetNewton
{
    private const int MaxIterations = 300;

    public static Solution Solve(BudgetProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        var guard = new IterationGuard(settings, MaxIterations, cancellation);
        return program.Solve(settings, guard, (equation, start) =>
        {
            var point = new RiskPoint(equation, equation.Guess());
            point.Evaluate();
            return !point.HasRisk ? new Ray(StopReason.Unbounded, point.Y, point.Risk)
                : new CentralPath(equation, point, new NewtonSystem(equation, point)).Follow(BudgetResidual.Target(settings.Tolerance, 1), guard);
        });
    }
}
