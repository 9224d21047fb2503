using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs.Measures;

/// <summary>A tail of the losses: those ranked before First count in full, and those up to End compete for the rest of it.</summary>
/// <param name="Level">The probability of the tail.</param>
/// <param name="Weight">By how much the slope of the distortion falls at that level.</param>
/// <param name="First">The first rank of the window.</param>
/// <param name="End">The rank after its last.</param>
internal readonly record struct SpectralWindow(double Level, double Weight, int First, int End);

/// <summary>
/// A spectral measure from below. Between some knots the distortion gives way to its chords, which makes the measure a mean plus a sum
/// of CVaRs. Each of those has rows only for a window of the ranks that the scenarios have at a reference point.
/// </summary>
internal sealed class SpectralModel : EpigraphMeasure
{
    private readonly SpectralLoss measure;
    private readonly int[] order;
    private readonly double[] levels;
    private readonly double[] linear;
    private readonly SpectralWindow[] windows;

    /// <param name="measure">The measure.</param>
    /// <param name="order">The scenarios at the reference point, worst first.</param>
    /// <param name="lastSlope">The slope of the last chord.</param>
    /// <param name="tails">One for each knot.</param>
    public SpectralModel(SpectralLoss measure, int[] order, double lastSlope, SpectralWindow[] tails)
    {
        (this.measure, this.order) = (measure, order);
        levels = Ranking.Levels(order, measure.Probabilities);
        windows = Array.FindAll(tails, tail => tail.End > tail.First + 1 && tail.Weight > 0);

        // A window of one scenario has no kink: that scenario takes what is left of the tail.
        linear = new double[order.Length];
        double[] drops = new double[order.Length + 1];
        foreach (SpectralWindow tail in tails)
        {
            drops[tail.First] += tail.Weight;
            if (tail.End == tail.First + 1)
            {
                linear[order[tail.First]] += tail.Weight * MassOf(tail);
            }
        }

        double slope = lastSlope;
        for (int rank = order.Length - 1; rank >= 0; rank--)
        {
            slope += drops[rank + 1];
            linear[order[rank]] += slope * measure.Probabilities[order[rank]];
        }
    }

    public override bool IsPolyhedral => true;

    public override double[] Worst(double[] losses)
    {
        double[] dual = [.. linear];
        foreach (SpectralWindow window in windows)
        {
            int[] members = order[window.First..window.End];
            Array.Sort(Array.ConvertAll(members, t => -losses[t]), members);
            double left = MassOf(window);
            foreach (int t in members)
            {
                double taken = Math.Min(measure.Probabilities[t], left);
                (dual[t], left) = (dual[t] + (window.Weight * taken), left - taken);
            }
        }

        return dual;
    }

    /// <summary>Into the set of the measure itself, which holds this model's, and which certificates are about.</summary>
    public override void Repair(Span<double> dual) => measure.Repair(dual);

    public override ConvexSum Epigraph(IEpigraph epigraph)
    {
        (List<int> variables, List<double> costs) = ([], []);
        foreach (SpectralWindow window in windows)
        {
            int[] members = order[window.First..window.End];
            (int excess, int threshold) = epigraph.AddWindow(members);
            variables.AddRange([.. Enumerable.Range(excess, members.Length), threshold]);
            costs.AddRange([.. members.Select(t => window.Weight * measure.Probabilities[t]), window.Weight * MassOf(window)]);
        }

        return new ConvexSum(epigraph.SumOfLosses(linear).Plus(new SparseVector([.. variables], [.. costs])));
    }

    public override string ToString() => FormattableString.Invariant($"{measure} with {windows.Length} kinks");

    private double MassOf(SpectralWindow window) =>
        Math.Clamp(window.Level, levels[window.First], levels[window.End]) - levels[window.First];
}
