using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>
/// The opening on classic risk budgets: steps that keep only the diagonal of Σ in the Hessian, and so can treat the barrier exactly.
/// Where one factor dominates, its direction is the ray's own, and each such step gains a digit or more for one product and one pass.
/// </summary>
internal static class DiagonalSweeps
{
    // Slower than this over two steps, and conjugate gradients do better.
    private const double LeastGain = 10;

    // Steps after this residual are so short that the error of their rough products cannot matter.
    private const double LastTrueProduct = 3e-3;

    /// <summary>Returns the residual at which it left the point, which it has evaluated at least roughly.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Run(BudgetEquation equation, RiskPoint point, double target, IterationGuard guard)
    {
        (SymmetricOperator sigma, double[] y) = (equation.Covariance, point.Y);
        double[] next = GC.AllocateUninitializedArray<double>(y.Length);
        bool mayBeRough = sigma.RoughError > 0 && target > 1e-9, isAnchored = !mayBeRough;
        point.Evaluate(roughly: mayBeRough);
        (double residual, double bound, double nextBound) = (Propose(equation, point, next), double.MaxValue, double.MaxValue);
        while ((residual > target || !isAnchored) && residual < bound && CanGain(equation, point, residual) && guard.TryBeginIteration())
        {
            if (mayBeRough && isAnchored)
            {
                point.MoveRoughly(next);
            }
            else
            {
                isAnchored |= residual < LastTrueProduct;
                next.CopyTo(y, 0);
                point.Evaluate(roughly: !isAnchored);
            }

            (bound, nextBound) = (Math.Min(nextBound, residual), residual / LeastGain);
            residual = Propose(equation, point, next);
            guard.Record(residual);
        }

        return isAnchored ? residual : Math.Max(residual, LastTrueProduct);
    }

    // An asset with no positive marginal risk is a hedge, and all hedges would overshoot together.
    private static bool CanGain(BudgetEquation equation, RiskPoint point, double residual) =>
        residual < 1 || Vectors.Min(point.Product) > 0 || equation.Count <= 2;

    // Writes the next point, and returns this one's largest |share/budget − 1|.
    [MethodImpl(Simd.Inline)]
    private static double Propose(BudgetEquation equation, RiskPoint point, double[] next)
    {
        var sweep = new Sweep(point.Y, point.Product, equation.Covariance.Diagonal, equation.Budgets.Values, point.Risk * point.Risk, next);
        Simd.Loop(ref sweep, next.Length);
        return sweep.Residual;
    }

    private ref struct Sweep(double[] y, double[] product, ReadOnlySpan<double> diagonal, double[] budgets, double variance, double[] next) : ILoop
    {
        public double Residual;
        private readonly ReadOnlySpan<double> diagonal = diagonal;

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T largest = T.Of(Residual);
            for (int i = start; i < end; i += T.Count)
            {
                T weight = T.Load(in y[i]), g = T.Load(in product[i]), h = T.Load(in diagonal[i]);
                T wanted = T.Of(variance) * T.Load(in budgets[i]);
                largest = T.Max(largest, T.Abs((weight * g) - wanted) / wanted);
                LoneWeight.Classic(h, g - (h * weight), wanted).Store(ref next[i]);
            }

            Residual = largest.Largest();
            return 0;
        }
    }
}
