using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>How far an evaluation of the dual function is from a solution, and the units in which that is measured.</summary>
/// <param name="Size">Σ|x|.</param>
/// <param name="Slope">The objective's typical slope.</param>
/// <param name="Force">That, or the largest price if it is more.</param>
/// <param name="Rows">The largest miss of a row or of an exposure, over the size. The dual function's maximum has none.</param>
/// <param name="Distance">Σ|x − anchor|, over the size.</param>
/// <param name="Pull">The largest force toward the anchor, over the slope. The program's own solution has none.</param>
internal readonly record struct Residuals(double Size, double Slope, double Force, double Rows, double Distance, double Pull)
{
    // The program is scaled so that both are near 1, but the point or the slopes may vanish.
    private const double LeastSize = 1e-3;
    private const double LeastSlope = 1e-9;

    public double Largest => Math.Max(Rows, Pull);

    public static Residuals Of(SeparableProgram program, DualFunction dual)
    {
        Span<double> work = Scratch<Residuals>.Take(program.Length);
        work.Clear();
        dual.AddGradient(program.Objective, work);
        (double size, double effort, double miss) = (Vectors.SumOfMagnitudes(dual.X), Vectors.DotOfMagnitudes(work, dual.X), 0);
        foreach ((int block, double weight, double[] center) in program.Objective.Risks)
        {
            for (int k = 0; k < center.Length; k++)
            {
                effort += 2 * weight * (dual.Guesses[block][k] - center[k]) * (dual.Guesses[block][k] - center[k]);
            }
        }

        for (int r = 0; r < program.Rows.Count; r++)
        {
            miss = Math.Max(miss, Math.Abs(dual.Excess(r)));
        }

        foreach (double[] errors in dual.Errors)
        {
            miss = Math.Max(miss, Vectors.MaxMagnitude(errors));
        }

        size = Math.Max(size, LeastSize);
        double slope = (effort / size) + LeastSlope;
        Vectors.Combine(dual.X, -1, dual.Anchor, work);
        return new Residuals(
            size,
            slope,
            Math.Max(slope, Vectors.MaxMagnitude(dual.Prices.AsSpan(0, program.Rows.Count))),
            miss / size,
            Vectors.SumOfMagnitudes(work) / size,
            dual.Proximity * Vectors.MaxMagnitude(work) / slope);
    }
}
