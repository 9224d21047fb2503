using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Keeps one matrix on each thread between solves, because the memory of a fresh one costs more than its factorisation.
/// It holds whatever the last solve left, and a solve that finds it taken gets another.
/// </summary>
/// <typeparam name="TUser">What the matrix is for.</typeparam>
internal static class MatrixPool<TUser>
{
    private const int MostEntriesKept = 1 << 20;

    [ThreadStatic]
    private static Matrix? spare;

    /// <summary>The spare matrix if it has this shape, else a new one.</summary>
    public static Matrix Rent(int rows, int columns)
    {
        (Matrix? matrix, spare) = (spare, null);
        return matrix?.Rows == rows && matrix.Columns == columns ? matrix : new Matrix(rows, columns);
    }

    public static void Return(Matrix matrix) => spare = matrix.Entries.Length is > 0 and <= MostEntriesKept ? matrix : spare;
}
