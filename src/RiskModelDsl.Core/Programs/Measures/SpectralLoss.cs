using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>
/// Σ (g(Pₖ) − g(Pₖ₋₁)) ℓ₍ₖ₎, worst first, where Pₖ is the probability of the k worst and the distortion g is concave, with g(0) = 0.
/// Duals sum to g(1), and over any set of scenarios to at most g of its probability.
/// </summary>
internal sealed class SpectralLoss(double[] probabilities, Func<double, double> distortion) : LossMeasure
{
    // What rounding leaves in a running sum of the duals, as a share of their magnitudes.
    private const double Rounding = 1e-14;

    public double[] Probabilities => probabilities;

    public Func<double, double> Distortion => distortion;

    public override bool IsPolyhedral => true;

    public override double[] Worst(double[] losses)
    {
        int[] order = Ranking.WorstFirst(losses);
        double[] distorted = Array.ConvertAll(Ranking.Levels(order, probabilities), level => distortion(level));
        double[] dual = new double[losses.Length];
        for (int k = 0; k < order.Length; k++)
        {
            dual[order[k]] = distorted[k + 1] - distorted[k];
        }

        return dual;
    }

    // As g is concave, only the sets with the highest c/p can break their bound. The vector shrinks toward g(1) p until none does.
    public override void Repair(Span<double> dual)
    {
        Vectors.AddScaled(dual, -Vectors.Sum(dual), probabilities);
        double[] ratios = new double[dual.Length];
        System.Numerics.Tensors.TensorPrimitives.Divide(dual, probabilities, ratios);
        int[] order = Ranking.WorstFirst(ratios);
        double[] levels = Ranking.Levels(order, probabilities);
        (double total, double sum, double share) = (distortion(1), 0, 1);
        double noise = Rounding * Vectors.SumOfMagnitudes(dual);
        for (int k = 1; k < order.Length; k++)
        {
            sum += dual[order[k - 1]];
            double allowed = Math.Max(distortion(levels[k]) - (total * levels[k]), 0);
            share = sum > allowed + noise ? Math.Min(share, allowed / sum) : share;
        }

        Vectors.Scale(dual, share);
        Vectors.AddScaled(dual, total, probabilities);
    }

    // The whole epigraph has T² rows, so it is approached from below.
    public override IEnumerable<StandIn> StandIns(Round last) =>
        new SpectralRefinement(this, last).Models().Select(model => new StandIn.Rows(model));
}
