using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>(Σ max(ℓₜ, 0)^p / divisor)^(1/p), for p > 1. Duals are ≥ 0, with ‖c‖ ≤ divisor^(−1/p) in the norm of order p/(p − 1).</summary>
internal sealed class PowerNormOfLosses(double order, double divisor) : EpigraphMeasure, ICurvedMeasure
{
    // Below order 2 the curvature of a loss grows without bound as it nears 0. It is cut off at this share of the norm.
    private const double LeastLoss = 1e-12;

    private readonly double weight = Math.Pow(divisor, -1 / order);

    public override bool IsPolyhedral => false;

    private double DualOrder => order / (order - 1);

    /// <summary>The same measure, as the class that backends know best.</summary>
    public static EpigraphMeasure Of(double order, double divisor) => order switch
    {
        1 => new SumOfLosses(1 / divisor),
        2 => new NormOfLosses(1 / Math.Sqrt(divisor)),
        _ => new PowerNormOfLosses(order, divisor),
    };

    public override double[] Worst(double[] losses) => Derivatives(losses).Gradient;

    public LossDerivatives Derivatives(double[] losses)
    {
        (double[] gradient, double[] diagonal) = (new double[losses.Length], new double[losses.Length]);
        double norm = NormOfPositive(losses, order);
        for (int t = 0; t < losses.Length; t++)
        {
            if (losses[t] > 0)
            {
                gradient[t] = weight * Math.Pow(losses[t] / norm, order - 1);
                diagonal[t] = (order - 1) * gradient[t] / Math.Max(losses[t], LeastLoss * norm);
            }
        }

        return new(gradient, diagonal, [Vectors.Scaled(gradient, norm > 0 ? Math.Sqrt((order - 1) / (weight * norm)) : 0)]);
    }

    public override void Repair(Span<double> dual)
    {
        TensorPrimitives.Max(dual, 0, dual);
        Vectors.Scale(dual, 1 / Math.Max(1, NormOfPositive(dual, DualOrder) / weight));
    }

    // The norm is the least, over z ≥ 0, of z Σ (eₜ/z)^p / (p · divisor) + z (1 − 1/p).
    public override ConvexSum Epigraph(IEpigraph epigraph)
    {
        (int first, int scale) = (epigraph.AddMajorants(0), epigraph.AddScale());
        var powers = new Term(new PowerSum(Vectors.Filled(epigraph.Count, 1), order), 1 / (order * divisor), first);
        return new ConvexSum(SparseVector.Unit(scale, 1 / DualOrder), [powers.InPerspective(scale)]);
    }

    // The norm's kink is where nothing is lost. A plain sum of the losses has the same one, and its duals lie in this measure's set.
    public override IEnumerable<StandIn> StandIns(Round last)
    {
        yield return new StandIn.Derivatives(this);
        if (!last.IsUnchecked)
        {
            yield return new StandIn.Rows(new SumOfLosses(weight * Math.Pow(last.Count, -1 / DualOrder)));
            yield return new StandIn.Rows(this);
        }
    }

    // The largest entry is taken out first, so that no power overflows.
    private static double NormOfPositive(ReadOnlySpan<double> values, double power)
    {
        (double largest, double sum) = (Vectors.Max(values), 0);
        foreach (double value in values)
        {
            sum += value > 0 ? Math.Pow(value / largest, power) : 0;
        }

        return largest > 0 ? largest * Math.Pow(sum, 1 / power) : 0;
    }
}
