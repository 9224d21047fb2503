using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// Multiplies the objective and each row by a power of two that brings its slopes near 1, so that no backend sees the user's units.
/// Powers of two change no digit. The variables are left alone: they are taken to sum to about 1.
/// </summary>
internal static class Scaling
{
    public static Reduction Apply(ConvexProgram program)
    {
        double objectiveFactor = FactorFor(program.Objective);
        double[] rowFactors = new double[program.Rows.Count];
        var rows = new Row[rowFactors.Length];
        bool changed = objectiveFactor != 1;
        for (int r = 0; r < rows.Length; r++)
        {
            (Row row, double factor) = (program.Rows[r], FactorFor(program.Rows[r].Body));
            rows[r] = factor == 1 ? row : new Row(row.Name, row.Body.Times(factor), row.Lower * factor, row.Upper * factor);
            rowFactors[r] = factor / objectiveFactor;
            changed |= factor != 1;
        }

        return !changed ? Reduction.None(program) : new Reduction(
            program.With(program.Objective.Times(objectiveFactor), rows),
            start => start,
            solution => solution with
            {
                Multipliers = solution.Multipliers.Length == rows.Length ? Vectors.Product(solution.Multipliers, rowFactors) : [],
                ObjectiveBound = solution.ObjectiveBound / objectiveFactor,
            });
    }

    /// <summary>The size of the sum's slopes where the variables sum to 1, judged from its data alone.</summary>
    public static double SlopeSize(ConvexSum sum)
    {
        double size = Vectors.MaxMagnitude(sum.Linear.Values);
        for (int k = 0; k < sum.Terms.Count; k++)
        {
            size = Math.Max(size, sum.Terms[k].Weight * SlopeSize(sum.Terms[k].Function));
        }

        return size;
    }

    private static double SlopeSize(ConvexFunction function)
    {
        if (function.Spread is { IsEmpty: false } spread)
        {
            double mean = Vectors.Sum(spread) / spread.Length;
            return function is Quadratic ? 2 * mean * mean : mean;
        }

        if (function is PowerBarrier or RelativeEntropy or PowerSum)
        {
            return 1;
        }

        // A user's function has no data to read, so ask it, at two uneven points in case one is its minimum.
        double[] gradient = new double[function.Dimension];
        double size = 0;
        foreach (double tilt in (ReadOnlySpan<double>)[0.5, -0.3])
        {
            function.Gradient(
                [.. Enumerable.Range(0, gradient.Length).Select(i => (1 + (i % 2 == 0 ? tilt : -tilt)) / gradient.Length)], gradient);
            size = double.MaxNumber(size, Vectors.SumOfMagnitudes(gradient) / gradient.Length);
        }

        return double.IsFinite(size) && size > 0 ? size : 1;
    }

    private static double FactorFor(ConvexSum sum) =>
        SlopeSize(sum) is > 0 and < double.PositiveInfinity and var size ? Math.ScaleB(1, -Math.ILogB(size)) : 1;
}
