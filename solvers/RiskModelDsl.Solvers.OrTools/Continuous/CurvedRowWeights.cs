namespace RiskModelDsl.Solvers.OrTools;

/// <summary>The three weights of each row that is not linear. They follow its multiplier up at once, and down slowly.</summary>
internal sealed class CurvedRowWeights
{
    private const double HighestPenalty = 1e9;

    // The first point may be nearly stationary, or on a steep barrier, so its slope is kept within these multiples of the data's.
    private const double LeastSlopeShare = 1e-2;
    private const double MostSlopeShare = 1e3;

    // Only keeps the weight from underflowing to 0.
    private const double LeastCurvature = 1e-30;

    private readonly int[] rows;
    private readonly double[] natural;

    public CurvedRowWeights(SmoothProgram smooth, Iterate start)
    {
        rows = smooth.CurvedRows;
        natural = new double[start.Rows.Length];
        foreach (int r in rows)
        {
            double slope = Math.Max(smooth.Program.Rows[r].Body.SlopeSize(), start.RowSize(r) / start.Size);
            natural[r] = Math.Clamp(start.Slope, LeastSlopeShare * smooth.NaturalSlope, MostSlopeShare * smooth.NaturalSlope) / slope;
        }

        (Curvature, Merit, Penalty) = ([.. natural], [.. natural], Dense.Scaled(natural, 100));
    }

    /// <summary>Of the row's Hessian. It is never 0, or a row that is slack for a moment would leave a linear program.</summary>
    public double[] Curvature { get; }

    /// <summary>Of the row's violation in the line search.</summary>
    public double[] Merit { get; }

    /// <summary>Of the linearised row's violation, which keeps every step's program feasible.</summary>
    public double[] Penalty { get; }

    /// <summary>Whether some row stays broken at a price that no feasible program would ask.</summary>
    public bool IsHopeless => rows.Any(r => Penalty[r] > HighestPenalty * natural[r]);

    public void Follow(Iterate at, Step step)
    {
        foreach (int r in rows)
        {
            double price = step.Multipliers[r];
            Curvature[r] = Math.Max(price, Math.Max(0.1 * Curvature[r], LeastCurvature * natural[r]));
            Merit[r] = Math.Min(Penalty[r], Math.Max(1.5 * price, (Merit[r] + (1.5 * price)) / 2));
            bool gainsLittle = at.Rows[r].Gradient.Dot(step.Direction) > -0.5 * at.Violation(r);
            Penalty[r] *= price < 0.5 * Penalty[r] ? 1 : gainsLittle ? 10 : 2;
        }
    }
}
