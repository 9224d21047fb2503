using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>
/// The correlation matrix nearest to G in the Frobenius norm (Higham, 2002). It is X = (G + diag y)₊, the part with positive eigenvalues,
/// at the y that gives X a unit diagonal. That y minimises a convex dual whose gradient is diag X − 1 (Malick, 2004).
/// </summary>
internal static class NearestCorrelation
{
    private const double Tolerance = 1e-10;
    private const int MostIterations = 500;

    /// <summary>Both matrices are lower triangles.</summary>
    public static Matrix To(Matrix given)
    {
        int n = given.Rows;
        double[] shift = new double[n];
        Matrix nearest = PositivePart(given, shift);
        double[] gradient = DiagonalExcess(nearest);
        double step = 1;
        for (int iteration = 0; iteration < MostIterations && Vectors.MaxMagnitude(gradient) > Tolerance; iteration++)
        {
            Vectors.AddScaled(shift, -step, gradient);
            nearest = PositivePart(given, shift);
            double[] next = DiagonalExcess(nearest);

            // Barzilai and Borwein's step. A step of 1 is that of alternating projections, which is always safe but slow.
            Vectors.AddScaled(gradient, -1, next);
            double change = Vectors.Dot(gradient, gradient);
            step = change > 0 ? Math.Clamp(step * (1 + (Vectors.Dot(gradient, next) / change)), 1, n) : 1;
            gradient = next;
        }

        return WithUnitDiagonal(nearest);
    }

    private static Matrix PositivePart(Matrix given, double[] shift)
    {
        var part = new Matrix(given.Rows, given.Rows);
        for (int i = 0; i < given.Rows; i++)
        {
            given.Row(i).CopyTo(part.Row(i));
            part[i, i] += shift[i];
        }

        SymmetricEigen eigen = SymmetricEigen.Of(part);
        part.Clear();
        Kernels.AddWeightedGram(part, 0, eigen.Vectors, Array.ConvertAll(eigen.Values, value => Math.Max(value, 0)));
        return part;
    }

    private static double[] DiagonalExcess(Matrix matrix) => [.. Enumerable.Range(0, matrix.Rows).Select(i => matrix[i, i] - 1)];

    // Scaling both sides keeps the matrix semidefinite, so the result is valid however far the iteration came.
    private static Matrix WithUnitDiagonal(Matrix matrix)
    {
        double[] scales = Array.ConvertAll(DiagonalExcess(matrix), excess => excess > -1 ? 1 / Math.Sqrt(1 + excess) : 0);
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                matrix[i, j] = i == j ? 1 : matrix[i, j] * scales[i] * scales[j];
            }
        }

        return matrix;
    }
}
