using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>
/// Full Newton steps, each solved only as well as the present residual deserves, for positive budgets and q near 1.
/// It has no line search, and gives up as soon as it stops gaining: <see cref="CentralPath"/> is slower but sure.
/// </summary>
internal static class InexactNewton
{
    private const int Patience = 15;
    private const double LoosestForcing = 0.1;

    // No weight, and no marginal risk that stands in for the pull, may fall below this share of what it was.
    private const double LeastShare = 0.1;

    // Below this residual a step that gains little has met rounding, and patience runs out sooner.
    private const double QuadraticRegion = 1e-6;

    public static bool Suits(BudgetEquation equation) => equation.Budgets.AllPositive && equation.Q is >= 0.25 and <= 4;

    /// <summary>Returns the residual at which it left the point, which must be evaluated.</summary>
    public static double Run(BudgetEquation equation, RiskPoint point, double target, IterationGuard guard)
    {
        var residual = new BudgetResidual(equation);
        var system = new NewtonSystem(equation, point, isRough: true, guard);
        double[] y = point.Y, pull = residual.Pull, step = GC.AllocateUninitializedArray<double>(y.Length);
        (double error, double least, int idle) = (residual.Of(point), double.PositiveInfinity, 0);
        while (error > target && idle < Patience && point.HasRisk && guard.TryBeginIteration())
        {
            // The barrier's curvature is q·pull/y. With g for the pull, this is the primal-dual step, which is far better from afar.
            Vectors.AtLeast(point.Gradient, LeastShare, pull, system.Curvature);
            Vectors.Divide(equation.Q, system.Curvature, y, system.Curvature);
            system.Prepare();
            Vectors.AddScaled(pull, -1, point.Gradient);
            system.Solve(pull, step, Math.Min(LoosestForcing, Math.Max(error, 0.1 * target / error)));

            Vectors.AddScaled(step, 1, y);
            Vectors.AtLeast(step, LeastShare, y, y);
            point.Evaluate();
            error = residual.Of(point);
            guard.Record(error);
            idle = error < 0.5 * least ? 0 : idle + (least < QuadraticRegion ? Patience / 3 : 1);
            least = Math.Min(least, error);
        }

        return error;
    }
}
