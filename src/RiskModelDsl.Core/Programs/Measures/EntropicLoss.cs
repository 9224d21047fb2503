using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>
/// EVaR: the least, over z > 0, of z ln(Σ pₜ exp(ℓₜ/z) / tail) (Ahmadi-Javid, 2012). Duals are the distributions within a Kullback-Leibler
/// divergence of ln(1/tail) from p. Where the worst losses tie and fill the tail, z is 0 and the measure is the worst loss.
/// </summary>
internal sealed class EntropicLoss(double[] probabilities, double tail) : MonotoneMeasure, ICurvedMeasure
{
    private const int MostSteps = 100;

    // The divergence is a sum of rounded terms, so Newton's method on it gets no nearer than this share.
    private const double Rounding = 1e-14;

    private readonly double radius = -Math.Log(tail);

    public double[] Probabilities => probabilities;

    public double Tail => tail;

    public double Radius => radius;

    public override bool IsPolyhedral => false;

    /// <summary>The same measure; the worst loss if any one scenario fills the tail.</summary>
    public static MonotoneMeasure Of(double[] probabilities, double tail) =>
        Vectors.Min(probabilities) >= tail * (1 - Rounding) ? new TailLoss(1) : new EntropicLoss(probabilities, tail);

    public override double[] Worst(double[] losses) => Tilt(losses).Dual;

    public LossDerivatives Derivatives(double[] losses)
    {
        (double[] dual, double steepness) = Tilt(losses);
        double[] deviations = new double[losses.Length];
        TensorPrimitives.Subtract(losses, Vectors.Dot(dual, losses), deviations);
        double[] moments = Vectors.Product(dual, deviations);
        double variance = Vectors.Dot(moments, deviations);
        if (!(double.IsFinite(steepness) && variance > 0))
        {
            return new(dual, new double[dual.Length], []);
        }

        // The Hessian of the soft maximum at a fixed z, less what the best z takes back.
        return new(
            dual,
            Vectors.Scaled(dual, steepness),
            [Vectors.Scaled(dual, Math.Sqrt(steepness)), Vectors.Scaled(moments, Math.Sqrt(steepness / variance))]);
    }

    // The divergence is convex and 0 at p, so a mix with p brings it down at least in proportion.
    public override void Repair(Span<double> dual)
    {
        TensorPrimitives.Clamp(dual, 0, 1, dual);
        double total = Vectors.Sum(dual), divergence = 0;
        for (int t = 0; t < dual.Length; t++)
        {
            dual[t] = total > 0 ? dual[t] / total : probabilities[t];
            divergence += dual[t] > 0 ? dual[t] * Math.Log(dual[t] / probabilities[t]) : 0;
        }

        if (divergence > radius)
        {
            Vectors.Scale(dual, radius / divergence);
            Vectors.AddScaled(dual, 1 - (radius / divergence), probabilities);
        }
    }

    public override double Gauge(ReadOnlySpan<double> weights)
    {
        double[] ratios = new double[weights.Length];
        TensorPrimitives.Divide(weights, probabilities, ratios);
        int[] order = Ranking.WorstFirst(ratios);
        (double low, double high) = (Vectors.Sum(weights), Vectors.Max(ratios));
        if (high == 0 || LeastDivergenceAbove(ratios, order, low) <= radius)
        {
            return low;
        }

        while (Math.Sqrt(low * high) is var middle && low < middle && middle < high)
        {
            (low, high) = LeastDivergenceAbove(ratios, order, middle) <= radius ? (low, middle) : (middle, high);
        }

        return high;
    }

    // v + z Σ pₜ exp(eₜ/z) + z (radius − 1), which is the definition at the best v.
    public override ConvexSum Epigraph(IEpigraph epigraph)
    {
        (int excess, int threshold) = epigraph.AddExcesses(double.NegativeInfinity);
        int scale = epigraph.AddScale();
        var exponentials = new Term(new ExponentialSum(probabilities), 1, excess);
        return new ConvexSum(SparseVector.Unit(threshold).Plus(scale, radius - 1), [exponentials.InPerspective(scale)]);
    }

    // No Newton step finds the kink at z = 0, but the worst loss has it too. About as many losses can tie as there are weights.
    public override IEnumerable<StandIn> StandIns(Round last)
    {
        StandIn[] kink = last.IsUnchecked ? [] : [new StandIn.Rows(new TailLoss(1))];
        StandIn[] curved = [new StandIn.Derivatives(this), .. last.TakesPerspectives ? new[] { new StandIn.Rows(this) } : []];
        StandIn[] quick = 2 * tail * last.Count <= last.Dimension + 1 ? [.. kink, .. curved] : [.. curved, .. kink];
        return quick.Concat(EntropicModel.Sequence(this, last).Select(model => new StandIn.Rows(model)));
    }

    // The nearest distribution above weights / s takes them where they are highest beside p, and one multiple of p elsewhere.
    private double LeastDivergenceAbove(double[] ratios, int[] order, double s)
    {
        (double mass, double probability, double divergence) = (1, 1, 0);
        foreach (int t in order)
        {
            double ratio = ratios[t] / s;
            if (ratio * probability <= mass || ratio == 0)
            {
                return divergence + (mass > 0 && probability > 0 ? mass * Math.Log(mass / probability) : 0);
            }

            divergence += probabilities[t] * ratio * Math.Log(ratio);
            (mass, probability) = (mass - (probabilities[t] * ratio), probability - probabilities[t]);
        }

        return divergence;
    }

    /// <summary>The distribution c ∝ p exp(βℓ) whose divergence is the radius, and its β = 1/z.</summary>
    private (double[] Dual, double Steepness) Tilt(double[] losses)
    {
        (double[] gaps, double[] dual) = (new double[losses.Length], new double[losses.Length]);
        TensorPrimitives.Subtract(losses, Vectors.Max(losses), gaps);
        for (int t = 0; t < gaps.Length; t++)
        {
            dual[t] = gaps[t] == 0 ? probabilities[t] : 0;
        }

        if (Vectors.Sum(dual) is var atWorst && atWorst >= tail * (1 - Rounding))
        {
            return (Vectors.Scaled(dual, 1 / atWorst), double.PositiveInfinity);
        }

        // The divergence rises with β at the rate β · variance. Newton's method is kept inside a bracket.
        double[] squares = Vectors.Product(gaps, gaps);
        double Variance(double[] weights) => Vectors.Dot(weights, squares) - Math.Pow(Vectors.Dot(weights, gaps), 2);
        (double low, double high) = (0, double.PositiveInfinity);
        double ofNormal = Math.Sqrt(2 * radius / Math.Max(Variance(probabilities), 0));
        double steepness = double.IsFinite(ofNormal) ? ofNormal : radius / -Vectors.Dot(probabilities, gaps);
        for (int step = 1; ; step++)
        {
            Vectors.Scale(gaps, steepness, dual);
            TensorPrimitives.Exp<double>(dual, dual);
            Vectors.Multiply(dual, probabilities, dual);
            double total = Vectors.Sum(dual);
            Vectors.Scale(dual, 1 / total);
            double excess = (steepness * Vectors.Dot(dual, gaps)) - Math.Log(total) - radius;
            (low, high) = excess > 0 ? (low, steepness) : (steepness, high);
            if (step == MostSteps || !(Math.Abs(excess) > Rounding * Math.Max(radius, 0.1)) || high - low <= Rounding * low)
            {
                return (dual, steepness);
            }

            double next = steepness - (excess / (steepness * Variance(dual)));
            steepness = next > Math.Max(low, steepness / 8) && next < Math.Min(high, 8 * steepness) ? next
                : double.IsInfinity(high) ? 8 * low
                : low == 0 ? high / 8
                : Math.Sqrt(low * high);
        }
    }
}
