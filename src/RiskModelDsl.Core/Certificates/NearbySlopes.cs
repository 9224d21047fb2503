using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>
/// How much of each entry of the Lagrangian's gradient a small move δ of its variable cancels, found by evaluating the separable terms
/// there. For a convex f, a slope s between f′(u) and f′(u + δ) is an ε-subgradient at u, with ε = |s − f′(u)| · |δ|. No curvature enters.
/// </summary>
internal sealed class NearbySlopes
{
    // With the whole tolerance, an ε that cancels all of the objective's slopes would use up the whole gap.
    private const double ShareOfTolerance = 0.5;

    private readonly Probe probe;
    private readonly double[] gradient;
    private readonly double[] moves;

    private NearbySlopes(Probe probe, double[] gradient, double tolerance)
    {
        (this.probe, this.gradient, moves, Changes) = (probe, gradient, new double[gradient.Length], new double[gradient.Length]);
        for (int i = 0; i < moves.Length; i++)
        {
            double length = (ShareOfTolerance * tolerance * Math.Min(Math.Abs(probe.Point[i]), probe.Unit)) + probe.Negligible;
            moves[i] = gradient[i] > 0 ? -length : length;
        }
    }

    /// <summary>How far each entry falls toward 0, and beyond, over the move.</summary>
    public double[] Changes { get; }

    /// <summary>Σε.</summary>
    public double Shortfall => moves.Select((move, i) => Used(i) * Math.Abs(move)).Sum();

    /// <summary>Null if the program has no separable term.</summary>
    public static NearbySlopes? Of(ConvexProgram program, double[] multipliers, Probe probe, double[] gradient, double tolerance)
    {
        if (!program.Terms.Any(term => term.Function is SeparableFunction or LogPowerMean))
        {
            return null;
        }

        var nearby = new NearbySlopes(probe, gradient, tolerance);
        nearby.Add(program.Objective, 1);
        for (int r = 0; r < multipliers.Length; r++)
        {
            nearby.Add(program.Rows[r].Body, multipliers[r]);
        }

        return nearby;
    }

    /// <summary>The magnitudes of slopes, less what the move takes away. Only their round-off is sure to be left.</summary>
    public double[] Remaining(double[] slopes) => [.. slopes.Select((slope, i) => Math.Max(slope - Used(i), RoundOff.Single * slope))];

    private double Used(int variable) => Math.Min(Changes[variable], Math.Abs(gradient[variable]));

    private void Add(ConvexSum sum, double multiplier)
    {
        foreach (Term term in multiplier > 0 ? sum.Terms : [])
        {
            if ((term.Function as SeparableFunction ?? (term.Function as LogPowerMean)?.Barrier) is { } function)
            {
                Add(term, function, multiplier * term.Weight);
            }
        }
    }

    private void Add(Term term, SeparableFunction function, double weight)
    {
        double[] u = [.. function.Lifted(term.Argument(probe.Point), probe.Negligible)];
        double scale = term.Multiplier(probe.Point);
        ReadOnlySpan<double> moved =
            function.Lifted([.. u.Select((entry, i) => entry + (moves[term.Start + i] / scale))], probe.Negligible);
        (double[] here, double[] there) = (new double[u.Length], new double[u.Length]);
        term.Function.Gradient(u, here);
        if (term.Function is LogPowerMean mean)
        {
            mean.BarrierSlopes(u, here, moved, there);
        }
        else
        {
            function.Gradient(moved, there);
        }

        for (int i = 0; i < u.Length; i++)
        {
            // A slope that is not defined there, or that moved the wrong way, shows nothing.
            double change = moves[term.Start + i] > 0 ? there[i] - here[i] : here[i] - there[i];
            Changes[term.Start + i] += change > 0 ? weight * change : 0;
        }
    }
}
