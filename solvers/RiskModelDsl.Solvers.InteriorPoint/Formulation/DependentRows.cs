using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Equalities that follow from earlier ones. Only rounding decides their prices, and that noise can lose the path.</summary>
internal static class DependentRows
{
    private const double Rounding = 1e-13;

    /// <summary>The program with those rows set free; null if it has none. Gram and Schmidt find them, level included.</summary>
    public static ConvexProgram? Freed(ConvexProgram program)
    {
        var basis = new List<double[]>();
        Row[] rows = [.. program.Rows.Select(row => !row.IsEquality || !row.Body.IsLinear || TryExtend(basis, row, program.VariableCount)
            ? row
            : new Row(row.Name, row.Body, double.NegativeInfinity, double.PositiveInfinity))];
        return rows.SequenceEqual(program.Rows) ? null : program.With(rows: rows);
    }

    private static bool TryExtend(List<double[]> basis, Row row, int variables)
    {
        double[] rest = new double[variables + 1];
        row.Body.Linear.AddTo(rest, 1);
        rest[variables] = row.Lower - row.Body.Constant;
        double whole = Math.Sqrt(Vectors.Dot(rest, rest));

        // A second pass removes what rounding left in the first.
        foreach (double[] unit in basis.Concat(basis))
        {
            Vectors.AddScaled(rest, -Vectors.Dot(rest, unit), unit);
        }

        double length = Math.Sqrt(Vectors.Dot(rest, rest));
        if (length <= Rounding * whole)
        {
            return false;
        }

        basis.Add(Vectors.Scaled(rest, 1 / length));
        return true;
    }
}
