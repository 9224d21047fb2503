using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>Carries figures of assets over to linear combinations of them, the columns of a sparse matrix P.</summary>
internal static class LinearMap
{
    /// <summary>Pᵀv.</summary>
    public static double[] Apply(IReadOnlyList<SparseVector> columns, double[] values) => [.. columns.Select(column => column.Dot(values))];

    /// <summary>MP.</summary>
    public static Matrix ApplyToRows(IReadOnlyList<SparseVector> columns, Matrix rows)
    {
        var mapped = new Matrix(rows.Rows, columns.Count);
        for (int i = 0; i < rows.Rows; i++)
        {
            LongWork.ThrowIfStopped();
            for (int j = 0; j < columns.Count; j++)
            {
                mapped[i, j] = columns[j].Dot(rows.Row(i));
            }
        }

        return mapped;
    }

    /// <summary>The product AB.</summary>
    public static Matrix Product(Matrix a, Matrix b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        for (int i = 0; i < a.Rows; i++)
        {
            LongWork.ThrowIfStopped();
            Kernels.MultiplyTransposed(b, a.Row(i), product.Row(i));
        }

        return product;
    }
}
