using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>
/// EVaR from below, with linear rows alone. Each scenario's part of the divergence, c ln(c/p), gives way to its chords between some knots,
/// which makes the dual set smaller. Only the epigraph is the model's own; all else is the measure's.
/// </summary>
internal sealed class EntropicModel(EntropicLoss measure, double[][] knots) : MonotoneMeasure
{
    private const int MostModels = 30;

    // A dual gets a knot on either side, at this share of its chord's width in ln c, since the next dual will lie about that near.
    private const double Flank = 1.0 / 6;

    // Chords that are wrong by less than this share of the mean error are left as they are.
    private const double SmallError = 0.1;

    public override bool IsPolyhedral => true;

    /// <summary>Each model has knots at the duals of the last answer. The first lies above CVaR.</summary>
    public static IEnumerable<EntropicModel> Sequence(EntropicLoss measure, Round last)
    {
        double[][] knots =
            Array.ConvertAll(measure.Probabilities, p => new[] { 0, p, Math.Min(p / measure.Tail, 1), 1 }.Distinct().ToArray());
        for (int round = 0; round < MostModels; round++)
        {
            yield return new EntropicModel(measure, knots);
            if (last.Losses is not { } losses)
            {
                yield break;
            }

            double[] dual = measure.Worst(losses);
            double[] errors = [.. knots.Select((own, t) => ChordError(own, dual[t]))];
            double total = Vectors.Sum(errors);
            if (!(total > last.NegligibleShare))
            {
                yield break;
            }

            knots = [.. knots.Select((own, t) => errors[t] > SmallError * total / errors.Length ? Refined(own, dual[t]) : own)];
        }
    }

    public override double[] Worst(double[] losses) => measure.Worst(losses);

    public override void Repair(Span<double> dual) => measure.Repair(dual);

    public override double Gauge(ReadOnlySpan<double> weights) => measure.Gauge(weights);

    // v + radius · z + Σ width · max(y − v − slope · z, 0), over each scenario's chords.
    public override ConvexSum Epigraph(IEpigraph epigraph)
    {
        int outcomes = epigraph.AddMajorants(double.NegativeInfinity);
        int threshold = epigraph.AddVariable(double.NegativeInfinity), scale = epigraph.AddVariable(0);
        List<double> costs = [1, measure.Radius];
        for (int t = 0; t < knots.Length; t++)
        {
            for (int k = 1; k < knots[t].Length; k++)
            {
                double slope = ChordSlope(knots[t][k - 1], knots[t][k]) - Math.Log(measure.Probabilities[t]);
                epigraph.AddNonNegative(new SparseVector([outcomes + t, threshold, scale, epigraph.AddVariable(0)], [-1, 1, slope, 1]));
                costs.Add(knots[t][k] - knots[t][k - 1]);
            }
        }

        return new ConvexSum(SparseVector.FromDense([.. costs], threshold));
    }

    public override string ToString() => FormattableString.Invariant($"{measure} by {knots.Sum(own => own.Length - 1)} chords");

    // Of c ln c, in a form that does not cancel between near knots.
    private static double ChordSlope(double low, double high) =>
        Math.Log(high) + (low > 0 ? low * Scalars.LogP1((high - low) / low) / (high - low) : 0);

    private static double ChordError(double[] knots, double c) => Array.BinarySearch(knots, Math.Min(c, 1)) is < 0 and var missing
        ? (c - knots[~missing - 1]) * (ChordSlope(knots[~missing - 1], knots[~missing]) - ChordSlope(knots[~missing - 1], c))
        : 0;

    private static double[] Refined(double[] knots, double c)
    {
        int above = ~Array.BinarySearch(knots, c);
        (double low, double high) = (knots[above - 1], knots[above]);
        double step = Math.Exp(Math.Min(Flank * Math.Log(high / low), 1));
        double[] before = c / (step * step) > low ? [c / step] : [], after = c * step * step < high ? [c * step] : [];
        return [.. knots[..above], .. before, c, .. after, .. knots[above..]];
    }
}
