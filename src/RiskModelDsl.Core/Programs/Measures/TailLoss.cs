using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>CVaR: min over v of v + cap · Σ max(ℓₜ − v, 0) (Rockafellar and Uryasev). Duals lie in [0, cap] and sum to 1.</summary>
internal sealed class TailLoss(double cap) : MonotoneMeasure
{
    public override (ScenarioMeasure Measure, double Weight)? Tag => (ScenarioMeasure.TailLoss, cap);

    public override bool IsPolyhedral => true;

    public override double[] Worst(double[] losses)
    {
        int[] order = Vectors.Range(losses.Length);
        int count = (int)Math.Min(Math.Ceiling(1 / cap), losses.Length);
        Selection.MoveLeastToFront(Vectors.Scaled(losses, -1), order, count);
        double[] dual = new double[losses.Length];
        for (int rank = 0; rank < count; rank++)
        {
            dual[order[rank]] = Math.Clamp(1 - (rank * cap), 0, cap);
        }

        return dual;
    }

    public override void Repair(Span<double> dual)
    {
        TensorPrimitives.Clamp(dual, 0, cap, dual);
        double total = Vectors.Sum(dual);
        if (total >= 1)
        {
            Vectors.Scale(dual, 1 / total);
            return;
        }

        double share = (1 - total) / Math.Max((dual.Length * cap) - total, 1 - total);
        foreach (ref double entry in dual)
        {
            entry += share * (cap - entry);
        }
    }

    public override double Gauge(ReadOnlySpan<double> weights) => Math.Max(Vectors.Sum(weights), Vectors.Max(weights) / cap);

    public override ConvexSum Epigraph(IEpigraph epigraph)
    {
        (int excess, int threshold) = epigraph.AddExcesses(0);
        return new ConvexSum(SparseVector.FromDense(Vectors.Filled(epigraph.Count, cap), excess).Plus(threshold, 1));
    }
}
