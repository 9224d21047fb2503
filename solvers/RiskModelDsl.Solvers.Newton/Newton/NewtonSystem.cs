using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>
/// Solves (H + D)d = r, for the Hessian H of ½R² at a point and a non-negative diagonal D. Conjugate gradients come first. Once one
/// solve has cost about as much as a Cholesky factorisation, that takes over, unless Σ is a large factor model, which is never formed.
/// </summary>
internal sealed class NewtonSystem
{
    // A few roundings of each variance.
    private const double FirstShift = 1e-15;

    // Keeps the pivot of an asset with neither variance nor curvature positive.
    private const double LeastPivot = 1e-300;

    private readonly BudgetEquation equation;
    private readonly RiskPoint point;
    private readonly bool mayFactor;
    private ConjugateGradients? iteration;
    private Matrix? factor;

    /// <param name="equation">The equation.</param>
    /// <param name="point">Where the Hessian is taken, now and after every move.</param>
    /// <param name="isRough">Whether a few digits of each step will do.</param>
    /// <param name="guard">The limits.</param>
    public NewtonSystem(BudgetEquation equation, RiskPoint point, bool isRough, IterationGuard guard)
    {
        (this.equation, this.point) = (equation, point);
        int n = equation.Count, alwaysFactorUpTo = isRough ? 40 : 200;
        Curvature = GC.AllocateUninitializedArray<double>(n);
        int? factorCount = (equation.Covariance as FactorOperator)?.FactorCount;
        mayFactor = factorCount is null || n <= 400 || n <= 4 * factorCount;
        if (n > alwaysFactorUpTo && !(n <= 2 * factorCount))
        {
            iteration = new ConjugateGradients(equation, point, Curvature, isRough, guard);
        }
    }

    /// <summary>D. Write to it, then call <see cref="Prepare"/>.</summary>
    public double[] Curvature { get; }

    public void Prepare()
    {
        if (iteration is null)
        {
            Factor();
        }
        else
        {
            iteration.Prepare();
        }
    }

    /// <summary>Writes a step whose residual is at most the given share of the right side, or NaN if the system is not finite.</summary>
    public void Solve(ReadOnlySpan<double> right, Span<double> step, double forcing)
    {
        if (iteration is not null)
        {
            if (iteration.TrySolve(right, step, forcing, mayFactor ? 10 + (right.Length / 16) : 300) || !mayFactor)
            {
                return;
            }

            iteration = null;
            Factor();
        }

        right.CopyTo(step);
        Cholesky.Solve(factor!, step);
    }

    // Σ may be singular where D is all but 0, so the diagonal is raised until the factorisation goes through.
    private void Factor()
    {
        int n = equation.Count;
        factor ??= new Matrix(n, n);
        ReadOnlySpan<double> spread = equation.Spread;
        for (double shift = FirstShift; shift < 1; shift *= 100)
        {
            factor.Clear();
            point.AddHessianTo(factor);
            for (int i = 0; i < n; i++)
            {
                factor[i, i] += Curvature[i] + (shift * spread[i] * spread[i]) + LeastPivot;
            }

            if (Cholesky.TryFactor(factor, n))
            {
                return;
            }
        }

        factor[0, 0] = double.NaN;
    }
}
