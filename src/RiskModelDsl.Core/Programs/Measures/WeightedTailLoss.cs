using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>
/// CVaR of scenarios that are not equally likely: min over v of v + Σ capₜ max(ℓₜ − v, 0). Duals lie in [0, capₜ] and sum to 1.
/// </summary>
internal sealed class WeightedTailLoss(double[] caps) : EpigraphMeasure
{
    public override bool IsPolyhedral => true;

    public override double[] Worst(double[] losses)
    {
        (double[] dual, double left) = (new double[losses.Length], 1);
        foreach (int t in Ranking.WorstFirst(losses))
        {
            left -= dual[t] = Math.Min(caps[t], left);
        }

        return dual;
    }

    public override void Repair(Span<double> dual)
    {
        TensorPrimitives.Clamp(dual, 0, caps, dual);
        double total = Vectors.Sum(dual);
        double share = total >= 1 ? 0 : (1 - total) / Math.Max(Vectors.Sum(caps) - total, 1 - total);
        Vectors.Scale(dual, total >= 1 ? 1 / total : 1 - share);
        Vectors.AddScaled(dual, share, caps);
    }

    public override ConvexSum Epigraph(IEpigraph epigraph)
    {
        (int excess, int threshold) = epigraph.AddExcesses(0);
        return new ConvexSum(SparseVector.FromDense(caps, excess).Plus(threshold, 1));
    }
}
