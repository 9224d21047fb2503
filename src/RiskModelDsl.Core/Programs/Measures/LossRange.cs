using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>
/// The range of the losses, for a block whose second half mirrors its first: the sum of the two halves' worst losses. In each half the
/// duals are ≥ 0 and sum to 1.
/// </summary>
internal sealed class LossRange : EpigraphMeasure
{
    private static readonly TailLoss WorstLoss = new(1);

    public override bool IsPolyhedral => true;

    public override double[] Worst(double[] losses)
    {
        (double[] dual, int half) = (new double[losses.Length], losses.Length / 2);
        dual[TensorPrimitives.IndexOfMax<double>(losses.AsSpan(0, half))] = 1;
        dual[half + TensorPrimitives.IndexOfMax<double>(losses.AsSpan(half))] = 1;
        return dual;
    }

    public override void Repair(Span<double> dual)
    {
        WorstLoss.Repair(dual[..(dual.Length / 2)]);
        WorstLoss.Repair(dual[(dual.Length / 2)..]);
    }

    public override ConvexSum Epigraph(IEpigraph epigraph)
    {
        int half = epigraph.Count / 2;
        return new ConvexSum(new SparseVector([epigraph.AddCeiling(0, half), epigraph.AddCeiling(half, half)], [1, 1]));
    }
}
