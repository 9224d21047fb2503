using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>weight · Σ max(ℓₜ, 0). Duals lie in [0, weight].</summary>
internal sealed class SumOfLosses(double weight) : MonotoneMeasure
{
    public override (ScenarioMeasure Measure, double Weight)? Tag => (ScenarioMeasure.SumOfLosses, weight);

    public override bool IsPolyhedral => true;

    public override double[] Worst(double[] losses) => Array.ConvertAll(losses, loss => loss > 0 ? weight : 0);

    public override void Repair(Span<double> dual) => TensorPrimitives.Clamp(dual, 0, weight, dual);

    public override double Gauge(ReadOnlySpan<double> weights) => Vectors.Max(weights) / weight;

    public override ConvexSum Epigraph(IEpigraph epigraph) =>
        new(SparseVector.FromDense(Vectors.Filled(epigraph.Count, weight), epigraph.AddMajorants(0)));
}
