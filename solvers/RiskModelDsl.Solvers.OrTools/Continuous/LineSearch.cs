using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// Backtracks along a step on the merit objective + Σ weight · violation of the curved rows. PDLP meets the linear rows only roughly;
/// their error is charged at their multipliers, which cancels what it gains or loses in the objective.
/// </summary>
internal sealed class LineSearch(SmoothProgram smooth, Iterate from, Step step, double[] weights)
{
    private const double SufficientDecrease = 1e-4;
    private const int MostHalvings = 40;

    // The share of the numbers in the merit by which it may rise from rounding alone.
    private const double MeritRoundOff = 1e-14;

    private readonly double linearCharge = LinearCharge(smooth.Program, from, step);

    public double[] PointAt(double length)
    {
        ConvexProgram program = smooth.Program;
        double[] x = new double[from.Point.Length];
        for (int i = 0; i < x.Length; i++)
        {
            (double lower, double upper, double change) = (program.Lower[i], program.Upper[i], length * step.Direction[i]);
            x[i] = change <= lower - from.Point[i] ? lower : change >= upper - from.Point[i] ? upper : from.Point[i] + change;
        }

        return x;
    }

    /// <summary>The fraction of the step to take; 0 if none gains anything.</summary>
    public double Length()
    {
        double start = Merit(0);
        double rounding =
            MeritRoundOff * ((from.Slope * from.Size) + Math.Abs(from.Objective)
                + smooth.CurvedRows.Sum(r => weights[r] * from.RowSize(r)));
        double slope = Math.Min(PredictedChange(), 0);
        double length = 1;
        double merit = Merit(length);
        for (int halvings = 0; halvings < MostHalvings; halvings++, length /= 2)
        {
            // Going on while the merit still falls finds the kink of a norm, which a full step would jump across.
            double shorter = Merit(length / 2);
            if (merit <= start + (SufficientDecrease * length * slope) + rounding && !(shorter < merit - rounding))
            {
                return length;
            }

            merit = shorter;
        }

        return 0;
    }

    private static double LinearCharge(ConvexProgram program, Iterate from, Step step)
    {
        double charge = 0;
        for (int r = 0; r < program.Rows.Count; r++)
        {
            (Row row, double y, double before) = (program.Rows[r], step.Multipliers[r], from.Rows[r].Value);
            if (row.Body.IsLinear && y != 0)
            {
                double after = before + row.Body.Linear.Dot(step.Direction);
                charge += y * (after - Math.Clamp(after, row.Lower, row.Upper) - (before - Math.Clamp(before, row.Lower, row.Upper)));
            }
        }

        return charge;
    }

    private double PredictedChange() => Dense.Dot(from.ObjectiveGradient, step.Direction.AsSpan(0, from.Point.Length)) + linearCharge
        + smooth.CurvedRows.Sum(
            r => weights[r] * (Excess(r, from.Rows[r].Value + from.Rows[r].Gradient.Dot(step.Direction)) - from.Violation(r)));

    private double Merit(double length)
    {
        double[] x = PointAt(length);
        return smooth.Objective(x).Value + (length * linearCharge)
            + smooth.CurvedRows.Sum(r => weights[r] * Excess(r, smooth.Row(r, x).Value));
    }

    private double Excess(int r, double value) => Math.Max(value - smooth.Program.Rows[r].Upper, 0);
}
