using RiskModelDsl.Numerics;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Relaxation;

/// <summary>
/// Majorization-minimization. With L the largest eigenvalue of the correlation matrix, Σ ⪯ L·diag(Σ), so that diagonal gives a bound
/// which touches at the present point and whose minimum is found weight by weight. L is never computed: it starts at 1, and is raised
/// whenever a step shows that the bound does not hold.
/// </summary>
internal sealed class MajorizationSweep(BudgetEquation equation) : ISweep
{
    private readonly double[] step = new double[equation.Count], product = new double[equation.Count];
    private double level = 1;

    public void Run(RiskPoint from, ReadOnlySpan<double> slope, double logLambda, Span<double> to)
    {
        ReadOnlySpan<double> y = from.Y, diagonal = equation.Covariance.Diagonal;
        while (true)
        {
            for (int i = 0; i < y.Length; i++)
            {
                to[i] = LoneWeight.Solve(equation, i, level * diagonal[i], slope[i] - (level * diagonal[i] * y[i]), logLambda);
            }

            Vectors.Combine(to, -1, y, step);
            double needed = CurvatureAlongStep();
            if (!(needed > level) || level >= y.Length)
            {
                return;
            }

            level = Math.Min(1.5 * needed, y.Length);
        }
    }

    // dᵀΣd / dᵀdiag(Σ)d
    private double CurvatureAlongStep()
    {
        equation.Covariance.Apply(step, product);
        double whole = Vectors.Dot(step, product);
        Vectors.Multiply(step, equation.Covariance.Diagonal, product);
        return whole / Vectors.Dot(step, product);
    }
}
