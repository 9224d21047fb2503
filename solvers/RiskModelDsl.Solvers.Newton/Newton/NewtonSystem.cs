using RiskModelDsl.Numerics;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>Solves (H + D)d = r, for the Hessian H of ½R² at a point and a non-negative diagonal D.</summary>
internal sealed class NewtonSystem(BudgetEquation equation, RiskPoint point)
{
    private readonly Matrix factor = new(equation.Count, equation.Count);

    public bool TryPrepare(double[] curvature)
    {
        for (double shift = 1e-15; shift < 1; shift *= 100)
        {
            factor.Clear();
            point.AddHessianTo(factor);
            for (int i = 0; i < curvature.Length; i++)
            {
                factor[i, i] += curvature[i] + (shift * equation.Spread[i] * equation.Spread[i]) + 1e-300;
            }

            if (Cholesky.TryFactor(factor, curvature.Length))
            {
                return true;
            }
        }

        return false;
    }

    public void Solve(ReadOnlySpan<double> right, Span<double> step)
    {
        right.CopyTo(step);
        Cholesky.Solve(factor, step);
    }
}
