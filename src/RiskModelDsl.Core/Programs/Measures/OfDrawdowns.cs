using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>
/// A measure of the drawdowns dₜ = max(dₜ₋₁ + ℓₜ, 0) (Chekhlov, Uryasev and Zabarankin). For c ≥ 0, cᵀℓ ≤ Σ (cₜ − cₜ₊₁) dₜ, so c is a dual
/// vector if one of the outer measure lies above its falls.
/// </summary>
internal sealed class OfDrawdowns(MonotoneMeasure outer) : EpigraphMeasure
{
    public MonotoneMeasure Outer => outer;

    public override (ScenarioMeasure Measure, double Weight)? Tag =>
        outer.Tag is (ScenarioMeasure.TailLoss, double cap) ? (ScenarioMeasure.TailDrawdown, cap) : null;

    public override bool IsPolyhedral => outer.IsPolyhedral;

    public static double[] Drawdowns(double[] losses)
    {
        double[] drawdowns = new double[losses.Length];
        for (int t = 0; t < losses.Length; t++)
        {
            drawdowns[t] = Math.Max((t > 0 ? drawdowns[t - 1] : 0) + losses[t], 0);
        }

        return drawdowns;
    }

    // A drawdown is the sum of the losses since the last peak, so its weight falls on each of them.
    public override double[] Worst(double[] losses)
    {
        double[] drawdowns = Drawdowns(losses), dual = outer.Worst(drawdowns);
        for (int t = losses.Length - 1; t >= 0; t--)
        {
            dual[t] = drawdowns[t] > 0 ? dual[t] + (t + 1 < losses.Length ? dual[t + 1] : 0) : 0;
        }

        return dual;
    }

    public override void Repair(Span<double> dual)
    {
        TensorPrimitives.Max(dual, 0, dual);
        double[] falls = new double[dual.Length];
        for (int t = 0; t < dual.Length; t++)
        {
            falls[t] = Math.Max(dual[t] - (t + 1 < dual.Length ? dual[t + 1] : 0), 0);
        }

        Vectors.Scale(dual, 1 / Math.Max(1, outer.Gauge(falls)));
    }

    public override ConvexSum Epigraph(IEpigraph epigraph)
    {
        epigraph.UseDrawdowns();
        return outer.Epigraph(epigraph);
    }

    // Drawdowns have kinks of their own, so only a stand-in with rows will do.
    public override IEnumerable<StandIn> StandIns(Round last)
    {
        Round ofDrawdowns = last with { };
        foreach (StandIn.Rows rows in outer.StandIns(ofDrawdowns).OfType<StandIn.Rows>())
        {
            yield return new StandIn.Rows(new OfDrawdowns((MonotoneMeasure)rows.Measure));
            ofDrawdowns.Losses = last.Losses is { } losses ? Drawdowns(losses) : null;
        }
    }

    public override string ToString() => Tag?.Measure.ToString() ?? $"{outer} of drawdowns";
}
