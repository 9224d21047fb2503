using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>
/// Checks a Farkas witness. With multipliers of the right signs, L(x) = Σ y (row(x) − bound) is convex and at most 0 wherever the rows
/// hold. L lies above its tangent at any point, so if that tangent is positive all over the bounds, no point is feasible.
/// </summary>
internal static class WitnessCheck
{
    /// <param name="program">The bounds and rows; the objective plays no part.</param>
    /// <param name="witness">The multipliers, and the point at which curved rows are replaced by their tangents.</param>
    public static bool ProvesInfeasible(ConvexProgram program, Solution witness)
    {
        var probe = new Probe(witness.Point);
        var lagrangian = new Lagrangian(probe, witness);
        (double least, double size) = (0, 0);
        for (int r = 0; r < program.Rows.Count; r++)
        {
            (Row row, double multiplier) = (program.Rows[r], witness.Multipliers[r]);
            double bound = multiplier > 0 ? row.Upper : row.Lower;
            if (multiplier != 0 && double.IsFinite(bound))
            {
                (double value, double rowSize) = lagrangian.AddRow(row, multiplier);
                (least, size) =
                    (least + (multiplier * (value - bound)), size + (Math.Abs(multiplier) * Math.Max(rowSize, Math.Abs(bound))));
            }
        }

        // Toward a missing bound the tangent must be flat. What rounding leaves of its slope is charged over a generous distance.
        double[] slopes = lagrangian.Gradient;
        double steepest = 0;
        for (int i = 0; i < slopes.Length; i++)
        {
            double bound = slopes[i] > 0 ? program.Lower[i] : program.Upper[i];
            (least, steepest) = double.IsFinite(bound)
                ? (least + (slopes[i] * (bound - witness.Point[i])), steepest)
                : (least, Math.Max(steepest, Math.Abs(slopes[i])));
        }

        double reach = 100 * Math.Max(1, Vectors.SumOfMagnitudes(witness.Point));
        return least - lagrangian.Shortfall > (1e-12 * size) + (steepest * reach);
    }
}
