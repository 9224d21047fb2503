using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>
/// Checks a Farkas witness. With multipliers of the right signs, L(x) = Σ y (row(x) − bound) is convex and at most 0 wherever the rows
/// hold. L lies above its tangent at any point, so if that tangent is positive all over the bounds, no point is feasible.
/// </summary>
internal static class WitnessCheck
{
    /// <summary>What summing the rows' values can lose, as a share of their sizes.</summary>
    private const double RoundingOfValue = 1e-12;

    /// <summary>What summing an entry of the gradient can lose, as a share of its terms.</summary>
    private const double RoundingOfSlope = 1e-15;

    /// <summary>
    /// Toward a missing bound the tangent must be flat, which no witness in floating point is. A slope this far below the terms that
    /// cancel in it counts as flat: it is exactly so once those coefficients change in their tenth digit.
    /// </summary>
    private const double Flat = 1e-9;

    /// <summary>Even a flat slope is charged, over this many times the size of the point or of what the rows ask for.</summary>
    private const double Reach = 100;

    /// <param name="program">The bounds and rows; the objective plays no part.</param>
    /// <param name="witness">The multipliers, and the point at which curved rows are replaced by their tangents.</param>
    public static bool ProvesInfeasible(ConvexProgram program, Solution witness)
    {
        if (witness.Point.Length != program.VariableCount || witness.Multipliers.Length != program.Rows.Count)
        {
            return false;
        }

        // A function need not be convex outside the bounds.
        double[] x = [.. witness.Point.Select((value, i) => Math.Min(Math.Max(value, program.Lower[i]), program.Upper[i]))];
        var lagrangian = new Lagrangian(new Probe(x), witness with { Point = x });
        double[] magnitudes = new double[x.Length];
        (double least, double size) = (0, 0);
        for (int r = 0; r < program.Rows.Count; r++)
        {
            (Row row, double multiplier) = (program.Rows[r], witness.Multipliers[r]);
            double bound = multiplier > 0 ? row.Upper : row.Lower;
            if (multiplier != 0 && double.IsFinite(bound) && (multiplier > 0 || row.Body.IsLinear))
            {
                (double value, double rowSize) = lagrangian.AddRow(row, multiplier);
                least += multiplier * (value - bound);
                size += Math.Abs(multiplier) * Math.Max(rowSize, Math.Abs(bound));
                AddMagnitudes(magnitudes, row.Body, Math.Abs(multiplier));
            }
        }

        double fall = Fall(program, x, lagrangian.Gradient, magnitudes);
        return double.IsFinite(least) && least - lagrangian.Shortfall - fall > RoundingOfValue * size;
    }

    // A curved term's slope comes of a cancellation of its own, so it counts at its natural size.
    private static void AddMagnitudes(double[] magnitudes, ConvexSum body, double weight)
    {
        body.Linear.AddMagnitudesTo(magnitudes, weight);
        foreach (Term term in body.Terms)
        {
            double natural = weight * new ConvexSum(term).SlopeSize();
            foreach (ref double magnitude in magnitudes.AsSpan(term.Start, term.Dimension))
            {
                magnitude += natural;
            }
        }
    }

    /// <summary>The most by which the tangent falls within the bounds; +∞ or NaN if it falls for ever.</summary>
    private static double Fall(ConvexProgram program, double[] x, double[] slopes, double[] magnitudes)
    {
        (double[] lower, double[] upper) = ImpliedBounds(program);
        double reach = Reach * Math.Max(Math.Max(1, Vectors.SumOfMagnitudes(x)), Sizing.Demanded(program));
        (double fall, double steepestFlat) = (0, 0);
        for (int i = 0; i < x.Length; i++)
        {
            (double slope, double room) = (Math.Abs(slopes[i]), slopes[i] > 0 ? x[i] - lower[i] : upper[i] - x[i]);
            if (room > reach && slope <= Flat * magnitudes[i])
            {
                steepestFlat = Math.Max(steepestFlat, slope);
            }
            else
            {
                fall += (slope * room) + (RoundingOfSlope * magnitudes[i] * Math.Abs(room));
            }
        }

        return fall + (steepestFlat * reach);
    }

    // What each linear row leaves for one variable when the others are at their own bounds: a budget caps each long weight.
    private static (double[] Lower, double[] Upper) ImpliedBounds(ConvexProgram program)
    {
        (double[] lower, double[] upper) = ([.. program.Lower], [.. program.Upper]);
        void Cap(SparseVector a, double bound)
        {
            double End(int k) => a.Values[k] == 0 ? 0 : a.Values[k] > 0 ? program.Lower[a.Indices[k]] : program.Upper[a.Indices[k]];
            double[] least = [.. Enumerable.Range(0, a.Count).Select(k => a.Values[k] * End(k))];
            double room = bound - Vectors.Sum(least) + (RoundingOfValue * (Math.Abs(bound) + Vectors.SumOfMagnitudes(least)));
            for (int k = 0; double.IsFinite(room) && k < a.Count; k++)
            {
                (int i, double limit) = (a.Indices[k], End(k) + (Math.Max(room, 0) / a.Values[k]));
                upper[i] = a.Values[k] > 0 ? Math.Min(upper[i], limit) : upper[i];
                lower[i] = a.Values[k] < 0 ? Math.Max(lower[i], limit) : lower[i];
            }
        }

        foreach (Row row in program.Rows.Where(row => row.Body.IsLinear))
        {
            Cap(row.Body.Linear, row.Upper);
            Cap(row.Body.Linear.Times(-1), -row.Lower);
        }

        return (lower, upper);
    }
}
