using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>
/// Newton's method on the budget equation, in forms from the quickest to the surest. Each hands over when it stops gaining.
/// </summary>
internal static class BudgetNewton
{
    private const int MaxIterations = 300;

    // The largest residual that a stall may owe to rounding.
    private const double RoundOffLevel = 1e-9;

    public static Solution Solve(BudgetProgram program, SolveSettings settings, CancellationToken cancellation) =>
        program.Solve(settings, new IterationGuard(settings, MaxIterations, cancellation), FindRay);

    private static Ray FindRay(BudgetEquation equation, double[]? start, double tolerance, IterationGuard guard)
    {
        double target = BudgetResidual.Target(tolerance, equation.Count), error = double.PositiveInfinity;
        if (ExposureNewton.Suits(equation) && ExposureNewton.TrySolve(equation, equation.StartFrom(start), target, guard) is { } ray)
        {
            return ray;
        }

        var point = new RiskPoint(equation, equation.StartFrom(start));
        if (equation.IsClassic)
        {
            error = DiagonalSweeps.Run(equation, point, target, guard);
        }

        if (!(error <= target) && guard.Limit is null && InexactNewton.Suits(equation))
        {
            point.Evaluate();
            error = InexactNewton.Run(equation, point, target, guard);
        }

        // Close to the tolerance, what stops Newton's method is rounding, and no other form would do better.
        bool isOver = error <= Math.Max(target, Math.Min(tolerance, RoundOffLevel)) || guard.Limit is not null;
        return isOver ? point.ToRay(error <= target) : FollowPath(equation, start, target, guard);
    }

    private static Ray FollowPath(BudgetEquation equation, double[]? start, double target, IterationGuard guard)
    {
        RiskPoint point;
        if (start is not null)
        {
            // The path begins far inside the domain, so a start is of use only if it is the answer.
            Vectors.AtLeast(start, 0, start);
            point = new RiskPoint(equation, start);
            point.Evaluate();
            if (point.HasRisk && new BudgetResidual(equation).Of(point) <= target)
            {
                return point.ToRay(hasConverged: true);
            }
        }

        point = new RiskPoint(equation, equation.Guess());
        point.Evaluate();
        return point.HasRisk ? new CentralPath(equation, point, guard).Follow(target) : point.ToRay(hasConverged: false);
    }
}
