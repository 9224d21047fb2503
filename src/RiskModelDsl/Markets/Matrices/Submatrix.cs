using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>Chosen rows and columns of a matrix, in which NaN marks a missing value.</summary>
internal static class Submatrix
{
    public static bool IsWhole(ReadOnlySpan<int> indices, int count) => indices.SequenceEqual(Vectors.Range(count));

    public static Matrix Of(Matrix source, int[] rows, int[] columns)
    {
        bool everyColumn = IsWhole(columns, source.Columns);
        var part = new Matrix(rows.Length, columns.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            Span<double> from = source.Row(rows[i]), to = part.Row(i);
            if (everyColumn)
            {
                from.CopyTo(to);
                continue;
            }

            for (int j = 0; j < columns.Length; j++)
            {
                to[j] = from[columns[j]];
            }
        }

        return part;
    }

    /// <summary>These rows, which ascend. If they are all of them, the result is the matrix itself.</summary>
    public static Matrix OfRows(Matrix source, int[] rows) =>
        rows.Length == source.Rows ? source : Of(source, rows, Vectors.Range(source.Columns));

    public static Matrix OfColumns(Matrix source, int[] columns) => Of(source, Vectors.Range(source.Rows), columns);

    public static double[] Column(Matrix source, int column)
    {
        double[] values = new double[source.Rows];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = source[i, column];
        }

        return values;
    }

    public static bool HasGap(ReadOnlySpan<double> values) => double.IsNaN(Vectors.Sum(values));

    /// <summary>The rows in which nothing is missing.</summary>
    public static int[] CompleteRows(Matrix source) => Array.FindAll(Vectors.Range(source.Rows), row => !HasGap(source.Row(row)));
}
