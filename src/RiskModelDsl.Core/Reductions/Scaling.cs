using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Reductions;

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

    private static double FactorFor(ConvexSum sum) =>
        sum.SlopeSize() is > 0 and < double.PositiveInfinity and var size ? Math.ScaleB(1, -Math.ILogB(size)) : 1;
}
