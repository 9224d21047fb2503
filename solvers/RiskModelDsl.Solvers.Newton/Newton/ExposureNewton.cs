using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>
/// Classic risk budgets with Σ = UᵀU + D, solved in the space of the factors. Given exposures f, each weight has a closed form,
/// from dᵢyᵢ + (Uᵀf)ᵢ = λbᵢ/yᵢ. What is left is F(f) = f − Uy(f) = 0, the gradient of a convex function of f, whose Hessian is
/// I + UWUᵀ with 1/Wᵢᵢ = dᵢ + λbᵢ/yᵢ². A step takes three passes over U, and no memory beyond y and W.
/// </summary>
internal sealed class ExposureNewton
{
    private const int MostSteps = 40;
    private const int MostCuts = 8;

    // Below this residual Newton's method converges fast, unless rounding stops it.
    private const double QuadraticRegion = 1e-6;

    private readonly FactorOperator sigma;
    private readonly double[] budgets, y, exposures, misfit, step;
    private readonly Matrix hessian;
    private readonly double lambda;
    private double variance;

    private ExposureNewton(BudgetEquation equation, double[] start)
    {
        (sigma, budgets, y) = ((FactorOperator)equation.Covariance, equation.Budgets.Values, start);
        int k = sigma.FactorCount;
        (exposures, misfit, step, hessian) = (new double[k], new double[k], new double[k], new Matrix(k, k));
        Kernels.Multiply(sigma.Factors, y, exposures);
        Vectors.Multiply(y, sigma.Specific, Sensitivities);
        lambda = Vectors.Dot(exposures, exposures) + Vectors.Dot(Sensitivities, y);
    }

    // The diagonal of W.
    private Span<double> Sensitivities => Scratch<ExposureNewton>.Take(y.Length);

    public static bool Suits(BudgetEquation equation) =>
        equation is { IsClassic: true, Count: > 200, Covariance: FactorOperator model }
        && 4 * model.FactorCount <= equation.Count
        && Vectors.Min(model.Specific) > 0;

    /// <summary>Null if the steps stop gaining. Takes over the start.</summary>
    public static Ray? TrySolve(BudgetEquation equation, double[] start, double target, IterationGuard guard) =>
        new ExposureNewton(equation, start).Run(target, guard);

    private Ray? Run(double target, IterationGuard guard)
    {
        (double residual, double rate) = (Evaluate(), 1);
        for (int steps = 0; residual > target && steps < MostSteps && guard.TryBeginIteration(); steps++)
        {
            // The Hessian costs as much as the rest of a step, so the old one serves if it will finish the job.
            if (residual * rate > target && !TryFactorHessian())
            {
                return null;
            }

            double next = Step();
            guard.Record(next);
            (rate, residual) = (next / residual, next);
            if (residual < QuadraticRegion && rate > 0.5)
            {
                break;
            }
        }

        StopReason reason = residual <= target ? StopReason.Converged : StopReason.Stalled;
        return residual <= target || guard.Limit is not null ? new Ray(reason, y, Math.Sqrt(variance)) : null;
    }

    private bool TryFactorHessian()
    {
        hessian.Clear();
        Kernels.AddWeightedRowGram(hessian, 0, sigma.Factors, Sensitivities);
        for (int k = 0; k < hessian.Rows; k++)
        {
            hessian[k, k] += 1;
        }

        return Cholesky.TryFactor(hessian, hessian.Rows);
    }

    // Fᵀstep is the slope along the step, and it only rises. Where it has overshot 0 by much, the step is cut back toward that 0.
    private double Step()
    {
        Vectors.Scale(misfit, -1, step);
        Cholesky.Solve(hessian, step);
        double descent = -Vectors.Dot(misfit, step);
        Vectors.AddScaled(exposures, 1, step);
        (double residual, double length) = (Evaluate(), 1);
        for (int cuts = 0; cuts < MostCuts && Vectors.Dot(misfit, step) is var rise && rise > 0.5 * descent; cuts++)
        {
            double shorter = length * Math.Max(descent / (descent + rise), 0.3);
            Vectors.AddScaled(exposures, shorter - length, step);
            (residual, length) = (Evaluate(), shorter);
        }

        return residual;
    }

    // Finds y, W and F for the exposures. Since (Σy)ᵢ − λbᵢ/yᵢ = −(UᵀF)ᵢ, which is at most σᵢ‖F‖, it returns a bound on |share/budget − 1|.
    private double Evaluate()
    {
        Kernels.MultiplyTransposed(sigma.Factors, exposures, y);
        var responses = new Responses(sigma.Specific, sigma.RootDiagonal, budgets, lambda, y, Sensitivities);
        double specificVariance = Simd.Loop(ref responses, y.Length);
        Kernels.Multiply(sigma.Factors, y, misfit);
        variance = Vectors.Dot(misfit, misfit) + specificVariance;
        Vectors.Combine(exposures, -1, misfit, misfit);
        return responses.Amplification * Math.Sqrt(Vectors.Dot(misfit, misfit));
    }

    // Turns Uᵀf into y in place, and sums dᵢyᵢ².
    private ref struct Responses(
        ReadOnlySpan<double> specific, ReadOnlySpan<double> volatilities, double[] budgets, double lambda,
        double[] y, Span<double> sensitivities) : ILoop
    {
        public double Amplification;
        private readonly ReadOnlySpan<double> specific = specific, volatilities = volatilities;
        private readonly Span<double> sensitivities = sensitivities;

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T largest = T.Of(Amplification), sum = default;
            for (int i = start; i < end; i += T.Count)
            {
                T d = T.Load(in specific[i]), wanted = T.Of(lambda) * T.Load(in budgets[i]);
                T weight = LoneWeight.Classic(d, T.Load(in y[i]), wanted), square = weight * weight;
                weight.Store(ref y[i]);
                (square / T.MultiplyAdd(d, square, wanted)).Store(ref sensitivities[i]);
                largest = T.Max(largest, T.Load(in volatilities[i]) * weight / wanted);
                sum = T.MultiplyAdd(d, square, sum);
            }

            Amplification = largest.Largest();
            return sum.Sum();
        }
    }
}
