using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Matrix = RiskModelDsl.Numerics.Matrix;

namespace RiskModelDsl.Markets;

/// <summary>Eigenvalues in ascending order, and a row of <paramref name="Vectors"/> for each.</summary>
internal sealed record SymmetricEigen(double[] Values, Matrix Vectors)
{
    /// <summary>The whole spectrum of the symmetric matrix with this lower triangle.</summary>
    public static SymmetricEigen Of(Matrix lower)
    {
        int n = lower.Rows;
        var decomposition = DenseMatrix.Create(n, n, (i, j) => lower[Math.Max(i, j), Math.Min(i, j)]).Evd(Symmetricity.Symmetric);
        double[] byColumns = decomposition.EigenVectors.AsColumnMajorArray();
        var vectors = new Matrix(n, n);
        for (int i = 0; i < n; i++)
        {
            byColumns.AsSpan(i * n, n).CopyTo(vectors.Row(i));
        }

        return new([.. decomposition.EigenValues.Select(value => value.Real)], vectors);
    }
}
