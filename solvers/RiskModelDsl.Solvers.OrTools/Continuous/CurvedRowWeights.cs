using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>The three weights of each row that is not linear. They follow its multiplier up at once, and down slowly.</summary>
internal sealed class CurvedRowWeights
{
    private const double HighestPenalty = 1e9;
    private readonly int[] rows;
    private readonly double[] natural;

    public CurvedRowWeights(SmoothProgram smooth, Iterate start)
    {
        rows = smooth.CurvedRows;
        natural = new double[start.Rows.Length];
        foreach (int r in rows)
        {
            double slope = Math.Max(smooth.Program.Rows[r].Body.SlopeSize(), start.RowSize(r) / start.Size);
            natural[r] = Math.Clamp(start.Slope, 1e-2 * smooth.NaturalSlope, 1e3 * smooth.NaturalSlope) / slope;
        }

        (Curvature, Merit, Penalty) = ([.. natural], [.. natural], Dense.Scaled(natural, 100));
    }

    /// <summary>Of the row's Hessian. It is never 0, or a row that is slack for a moment would leave a linear program.</summary>
    public double[] Curvature { get; }

    /// <summary>Of the row's breach in the line search.</summary>
    public double[] Merit { get; }

    /// <summary>Of the linearised row's breach, which keeps every step's program feasible.</summary>
    public double[] Penalty { get; }

    /// <summary>Whether some row stays broken at a price that no feasible program would ask.</summary>
    public bool IsHopeless => rows.Any(r => Penalty[r] > HighestPenalty * natural[r]);

    public void Follow(Iterate at, Step step)
    {
        foreach (int r in rows)
        {
            double price = step.Multipliers[r];
            Curvature[r] = Math.Max(price, Math.Max(0.1 * Curvature[r], 1e-30 * natural[r]));
            Merit[r] = Math.Min(Penalty[r], Math.Max(1.5 * price, (Merit[r] + (1.5 * price)) / 2));
            bool gainsLittle = at.Rows[r].Gradient.Dot(step.Direction) > -0.5 * at.Breach(r);
            Penalty[r] *= price < 0.5 * Penalty[r] ? 1 : gainsLittle ? 10 : 2;
        }
    }
}
