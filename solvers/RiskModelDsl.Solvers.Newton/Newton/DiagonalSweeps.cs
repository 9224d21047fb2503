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
    // A longer first step means strong hedges, which would all overshoot together. Like the gain, it is in terms of squares.
    private const double LongestFirstStep = 0.5;
    private const double LeastGain = 8;

    // A step this short gets a true product. Those after it are so much shorter that the error of their rough ones cannot matter.
    private const double AnchoringStep = 1e-4;

    // Acceleration saves a third of the products, and from this size a product costs more than it does.
    private const int AcceleratedFrom = 256;
    private const int Memory = 4;

    // Products in single precision, even of short steps, cannot bring the residual below this.
    private const double FinestRoughTarget = 1e-9;

    /// <summary>
    /// Returns the residual at which it left the point, or ∞ if it is not known. If that meets the target, the point is evaluated.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static double Run(BudgetEquation equation, RiskPoint point, double target, IterationGuard guard)
    {
        double[] next = GC.AllocateUninitializedArray<double>(equation.Count);
        bool mayBeRough = equation.Covariance.RoughError > 0 && target > FinestRoughTarget, isAnchored = !mayBeRough;
        AndersonMixing? mixing = null;
        point.Evaluate(roughly: mayBeRough);
        (double residual, double stepSize) = Propose(equation, point, next);
        for (double longest = LongestFirstStep; (residual > target || !isAnchored) && stepSize < longest && guard.TryBeginIteration();)
        {
            mixing?.Improve(point.Y, next);
            if (mayBeRough && isAnchored)
            {
                point.MoveRoughly(next);
            }
            else
            {
                isAnchored |= stepSize < AnchoringStep;
                next.CopyTo(point.Y, 0);
                point.Evaluate(roughly: !isAnchored);
            }

            // The first step is too far from linear to learn from.
            mixing ??= next.Length >= AcceleratedFrom ? new AndersonMixing(equation, Memory) : null;
            longest = Math.Min(stepSize, longest / LeastGain);
            (residual, stepSize) = Propose(equation, point, next);
            guard.Record(residual);
        }

        return isAnchored ? residual : double.PositiveInfinity;
    }

    // Writes the next point. Returns this one's largest |share/budget − 1|, and the step's squared length in the norm of its Hessian.
    [MethodImpl(Simd.Inline)]
    private static (double Residual, double StepSize) Propose(BudgetEquation equation, RiskPoint point, double[] next)
    {
        double variance = point.Risk * point.Risk;
        var sweep = new Sweep(point.Y, point.Product, equation.Covariance.Diagonal, equation.Budgets.Values, variance, next);
        double stepSize = Simd.Loop(ref sweep, next.Length) / variance;
        return (sweep.Residual, stepSize);
    }

    private ref struct Sweep(
        double[] y, double[] product, ReadOnlySpan<double> diagonal, double[] budgets, double variance, double[] next) : ILoop
    {
        public double Residual;
        private readonly ReadOnlySpan<double> diagonal = diagonal;

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T largest = T.Of(Residual), size = default;
            for (int i = start; i < end; i += T.Count)
            {
                T weight = T.Load(in y[i]), g = T.Load(in product[i]), h = T.Load(in diagonal[i]);
                T wanted = T.Of(variance) * T.Load(in budgets[i]), excess = (weight * g) - wanted;
                T better = LoneWeight.Classic(h, g - (h * weight), wanted);
                better.Store(ref next[i]);
                largest = T.Max(largest, T.Abs(excess) / wanted);
                size = T.MultiplyAdd(weight - better, excess / weight, size);
            }

            Residual = largest.Largest();
            return size.Sum();
        }
    }
}
