using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>
/// The matrix B of the surrogate's term (x − x₀)ᵀB(x − x₀), which is where the two methods differ.
/// SCRIP squares the whole tangent of each error. Alternating linearisation treats a contribution as exposure times marginal risk, and
/// squares the tangent of one factor at a time. Both add a proximal term τD, and both keep the exact gradient. Where errors stay large,
/// these matrices miss curvature, so once progress slows B is carried on by secant updates (Fletcher and Xu).
/// </summary>
internal sealed class SurrogateCurvature
{
    private const int LargestDense = 1000;

    // The metric D is each variance over the mean one. The floor keeps a proximal term on cash.
    private const double LeastMetric = 1e-3;

    // τ starts as a share of the squares: small where they are the whole tangent. It falls only so far that B stays well conditioned.
    private const double ScripProximal = 1e-3;
    private const double AlmProximal = 0.3;
    private const double LeastProximalShare = 1e-7;

    // A secant pair with less than this share of the expected curvature would leave B nearly singular.
    private const double LeastCurvatureShare = 0.02;

    // Rounding in the update's subtraction must not leave B indefinite, so its diagonal is raised by this share.
    private const double RoundOff = 1e-11;

    private readonly NonconvexMethod method;
    private readonly double[] metric;
    private double proximal = double.NaN;
    private double leastProximal;
    private double steepest;
    private int round;
    private Matrix? learned;
    private SymmetricOperator? latest;

    public SurrogateCurvature(NonconvexMethod method, Market market)
    {
        this.method = method;
        double mean = Vectors.Sum(market.Covariance.Diagonal) / market.Assets.Count;
        metric = Array.ConvertAll(market.Covariance.Diagonal.ToArray(), variance => Math.Max(variance / mean, LeastMetric));
    }

    /// <summary>How many steps make one round of the method.</summary>
    public int Period => method == NonconvexMethod.Alm ? 2 : 1;

    /// <param name="tangents">The maps at x₀.</param>
    /// <param name="slopePerLength">The objective's slope over the size of the weights, which sets τ where there are no squares.</param>
    public SymmetricOperator At(Linearisation tangents, double slopePerLength)
    {
        if (learned is not null)
        {
            return latest = new DenseOperator(learned);
        }

        GramSum sum = tangents.GaussNewton(
            method == NonconvexMethod.Scrip ? Through.Both : round++ % 2 == 0 ? Through.Exposures : Through.Marginals);
        int n = metric.Length;
        if (double.IsNaN(proximal))
        {
            double squares = sum.Trace / n;
            double share = method == NonconvexMethod.Scrip ? ScripProximal : AlmProximal;
            proximal = squares > 0 ? share * squares : 0.1 * slopePerLength * n;
            leastProximal = LeastProximalShare * proximal;
        }

        sum.Add(metric, proximal);
        return latest = sum.ForSolving();
    }

    /// <summary>A full step was good, so the next may be bolder.</summary>
    public void Loosen() =>
        proximal = learned is null ? Math.Max(proximal * (method == NonconvexMethod.Scrip ? 0.2 : 0.7), leastProximal) : proximal;

    /// <summary>The step had to be cut to this fraction.</summary>
    public void Tighten(double fraction) => proximal *= learned is null ? Math.Min(2 / fraction, 30) : 1;

    /// <summary>No step was good: forgets what was learned, and starts again more warily.</summary>
    public void Restart() => (learned, proximal) = (null, 30 * proximal);

    /// <summary>A guarded BFGS update, so that 2B·step becomes the change of the gradient while B stays positive definite.</summary>
    /// <param name="step">The change of the weights.</param>
    /// <param name="change">The change of the non-convex gradient.</param>
    /// <param name="isSlow">Whether the last round made little progress.</param>
    public void Learn(double[] step, double[] change, bool isSlow)
    {
        double[] pushed = Vectors.Scaled(latest!.Apply(step), 2);
        (double expected, double seen) = (Vectors.Dot(step, pushed), Vectors.Dot(step, change));
        if (!(expected > 0 && double.IsFinite(seen)) || (learned is null && !isSlow))
        {
            return;
        }

        if (step.Length > LargestDense)
        {
            proximal = Math.Max(proximal + ((seen - expected) / (2 * Vectors.Dot(step, Vectors.Product(step, metric)))), 0.2 * proximal);
            return;
        }

        // Where the true curvature is indefinite, a secant pair would make B grow without limit. Then B only matches the curvature along
        // the step.
        double changeSquared = Vectors.Dot(change, change);
        steepest = Math.Max(steepest, Math.Sqrt(changeSquared / Vectors.Dot(step, step)));
        bool isTrusted = seen >= LeastCurvatureShare * expected && changeSquared <= 10 * steepest * seen;
        var pair = new Matrix(2, step.Length);
        pushed.CopyTo(pair.Row(0));
        Vectors.AddScaled(pair.Row(1), isTrusted ? 1 : Math.Max(seen / expected, 0.3), isTrusted ? change : pushed);
        learned ??= Dense(latest);
        Kernels.AddWeightedGram(learned, 0, pair, [-0.5 / expected, 0.5 / Vectors.Dot(step, pair.Row(1))]);

        for (int i = 0; i < step.Length; i++)
        {
            learned[i, i] *= 1 + RoundOff;
        }
    }

    private static Matrix Dense(SymmetricOperator matrix)
    {
        var dense = new Matrix(matrix.Dimension, matrix.Dimension);
        matrix.AddTo(dense, 0, 1);
        return dense;
    }
}
