using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Solvers.Constrained;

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

    // Where B is in factors, each secant update adds two. After this many it starts afresh.
    private const int MostUpdates = 30;

    // Squaring a dense tangent takes n³. From this size the covariance's leading factors stand in for it, for as long as steps go well.
    private const int SketchedFrom = 600;
    private const int SketchRank = 48;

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
    private int updates;
    private FactorOperator? sketch;
    private GramSum? squares;
    private Matrix? learned;
    private SymmetricOperator? latest;

    public SurrogateCurvature(NonconvexMethod method, Compiled compiled)
    {
        Market market = compiled.Problem.Scope.Market;
        this.method = method;
        double mean = Vectors.Sum(market.Covariance.Diagonal) / market.Assets.Count;
        metric = Array.ConvertAll(market.Covariance.Diagonal.ToArray(), variance => Math.Max(variance / mean, LeastMetric));
        if (method == NonconvexMethod.Scrip && metric.Length >= SketchedFrom && !FactorJacobian.Suits(market.Covariance)
            && compiled.Links.Any(link => link is SquaresLink { Map.Split.IsOverAssets: true }))
        {
            (Matrix factors, double[] remainder) = Nystrom.Approximate(market.Covariance, SketchRank);
            Vectors.AtLeast(remainder, 0, remainder);
            sketch = new FactorOperator(factors, remainder);
        }
    }

    /// <summary>How many steps make one round of the method.</summary>
    public int Period => method == NonconvexMethod.Alm ? 2 : 1;

    /// <param name="tangents">The maps at x₀.</param>
    /// <param name="slopePerLength">The objective's slope over the size of the weights, which sets τ where there are no squares.</param>
    public SymmetricOperator At(Linearisation tangents, double slopePerLength)
    {
        if (updates > 0)
        {
            return latest = learned is null ? squares!.InFactors() : new DenseOperator(learned);
        }

        squares = tangents.GaussNewton(
            method == NonconvexMethod.Scrip ? Through.Both : round++ % 2 == 0 ? Through.Exposures : Through.Marginals, sketch);
        int n = metric.Length;
        if (double.IsNaN(proximal))
        {
            double mean = squares.Trace / n;
            double share = method == NonconvexMethod.Scrip ? ScripProximal : AlmProximal;
            proximal = mean > 0 ? share * mean : 0.1 * slopePerLength * n;
            leastProximal = LeastProximalShare * proximal;
        }

        squares.Add(metric, proximal);
        return latest = squares.ForSolving();
    }

    /// <summary>A full step was good, so the next may be bolder.</summary>
    public void Loosen() =>
        proximal = updates == 0 ? Math.Max(proximal * (method == NonconvexMethod.Scrip ? 0.2 : 0.7), leastProximal) : proximal;

    /// <summary>The step had to be cut to this fraction.</summary>
    public void Tighten(double fraction) => (proximal, sketch) = (proximal * (updates == 0 ? Math.Min(2 / fraction, 30) : 1), null);

    /// <summary>No step was good: forgets what was learned, and starts again more warily.</summary>
    public void Restart() => (learned, updates, sketch, proximal) = (null, 0, null, 30 * proximal);

    /// <summary>A guarded BFGS update, so that 2B·step becomes the change of the gradient while B stays positive definite.</summary>
    /// <param name="step">The change of the weights.</param>
    /// <param name="change">The change of the non-convex gradient.</param>
    /// <param name="isSlow">Whether the last round made little progress.</param>
    public void Learn(double[] step, double[] change, bool isSlow)
    {
        double[] pushed = Vectors.Scaled(latest!.Apply(step), 2);
        (double expected, double seen) = (Vectors.Dot(step, pushed), Vectors.Dot(step, change));
        if (!(expected > 0 && double.IsFinite(seen)) || (updates == 0 && !isSlow))
        {
            return;
        }

        if (step.Length > LargestDense && latest is DenseOperator)
        {
            proximal = Math.Max(proximal + ((seen - expected) / (2 * Vectors.Dot(step, Vectors.Product(step, metric)))), 0.2 * proximal);
            return;
        }

        // Where the true curvature is indefinite, a secant pair would make B grow without limit. Then B only matches the curvature along
        // the step.
        double changeSquared = Vectors.Dot(change, change);
        steepest = Math.Max(steepest, Math.Sqrt(changeSquared / Vectors.Dot(step, step)));
        bool isTrusted = seen >= LeastCurvatureShare * expected && changeSquared <= 10 * steepest * seen;
        double[] met = isTrusted ? change : Vectors.Scaled(pushed, Math.Max(seen / expected, 0.3));
        Update([pushed, met], [-0.5 / expected, 0.5 / Vectors.Dot(step, met)]);
    }

    // Adds Σ weight · vvᵀ. Factors give way to the dense matrix where that is affordable, since it forgets nothing.
    private void Update(double[][] vectors, double[] weights)
    {
        int n = metric.Length;
        if (learned is null && latest is not DenseOperator && updates < MostUpdates && 3 * (squares!.Rank + 2) < n)
        {
            for (int k = 0; k < vectors.Length; k++)
            {
                var row = new Matrix(1, n);
                vectors[k].CopyTo(row.Entries);
                squares.Add(row, weights[k]);
            }

            squares.Add([.. latest!.Diagonal], RoundOff);
            updates++;
            return;
        }

        if (n > LargestDense)
        {
            (updates, sketch) = (0, null);
            return;
        }

        var pair = new Matrix(2, n);
        vectors[0].CopyTo(pair.Row(0));
        vectors[1].CopyTo(pair.Row(1));
        (learned, updates) = (learned ?? Dense(latest!), updates + 1);
        Kernels.AddWeightedGram(learned, 0, pair, weights);
        for (int i = 0; i < n; i++)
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
