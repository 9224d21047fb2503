using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>weight · √(Σ max(ℓₜ, 0)²). Duals are ≥ 0, with ‖c‖ ≤ weight.</summary>
internal sealed class NormOfLosses(double weight) : MonotoneMeasure, ICurvedMeasure
{
    public override (ScenarioMeasure Measure, double Weight)? Tag => (ScenarioMeasure.NormOfLosses, weight);

    public override bool IsPolyhedral => false;

    public override bool IsSmooth => true;

    public override double[] Worst(double[] losses)
    {
        double[] dual = Array.ConvertAll(losses, loss => Math.Max(loss, 0));
        double norm = Math.Sqrt(Vectors.Dot(dual, dual));
        Vectors.Scale(dual, norm > 0 ? weight / norm : 0);
        return dual;
    }

    public LossDerivatives Derivatives(double[] losses)
    {
        double[] dual = Worst(losses);
        double inverse = Vectors.Dot(dual, losses) is > 0 and var value ? 1 / value : 0;
        double[] diagonal = Array.ConvertAll(losses, loss => loss > 0 ? weight * weight * inverse : 0);
        return new(dual, diagonal, [Vectors.Scaled(dual, Math.Sqrt(inverse))]);
    }

    public override void Repair(Span<double> dual)
    {
        TensorPrimitives.Clamp(dual, 0, weight, dual);
        Vectors.Scale(dual, 1 / Math.Max(1, Gauge(dual)));
    }

    public override double Gauge(ReadOnlySpan<double> weights) => Math.Sqrt(Vectors.Dot(weights, weights)) / weight;

    // The norm itself holds the majorant of a gain at 0, so it needs no bound.
    public override ConvexSum Epigraph(IEpigraph epigraph) =>
        new(new Term(new Norm(FactorOperator.Identity(epigraph.Count)), weight, epigraph.AddMajorants(double.NegativeInfinity)));
}
