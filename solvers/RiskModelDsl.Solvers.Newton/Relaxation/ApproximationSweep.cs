using RiskModelDsl.Numerics;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Relaxation;

/// <summary>
/// Parallel successive convex approximation (Scutari and others, 2014). Every weight finds its best response to the others at once.
/// That approximation is no upper bound, so the point moves only a share γ of the way. The share diminishes only when a step would
/// overshoot, since acceleration needs a map that stays the same.
/// </summary>
internal sealed class ApproximationSweep(BudgetEquation equation) : ISweep
{
    private readonly double[] step = new double[equation.Count], product = new double[equation.Count];
    private double share = 1;

    public void Run(RiskPoint from, ReadOnlySpan<double> slope, double logLambda, Span<double> to)
    {
        ReadOnlySpan<double> y = from.Y, diagonal = equation.Covariance.Diagonal;
        double descent = 0;
        for (int i = 0; i < y.Length; i++)
        {
            to[i] = LoneWeight.Solve(equation, i, diagonal[i], slope[i] - (diagonal[i] * y[i]), logLambda);
            step[i] = to[i] - y[i];
            descent += diagonal[i] * step[i] * step[i];
        }

        // The best responses' optimality gives a fall of at least γ·dᵀdiag(Σ)d − ½γ²·dᵀΣd, which is greatest at the ratio of the two.
        equation.Covariance.Apply(step, product);
        double curvature = Vectors.Dot(step, product);
        share = share * curvature > descent ? descent / (1.5 * curvature) : share;
        if (share < 1)
        {
            Vectors.Combine(y, share, step, to);
        }
    }
}
