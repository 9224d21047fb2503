using MathNet.Numerics.LinearAlgebra;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// Writes a dense Σ as UᵀU + D with a large diagonal D, which is the part whose bound the integer constraints strengthen.
/// </summary>
internal static class DiagonalSplit
{
    private const double Margin = 0.999;

    /// <summary>
    /// The rows of [U; √D].
    /// D is a multiple of the variances that the other variables leave unexplained, 1/(Σ⁻¹)ᵢᵢ, as large as keeps Σ − D definite.
    /// </summary>
    public static SparseVector[] RootRows(SymmetricOperator matrix)
    {
        int n = matrix.Dimension;
        if (matrix is FactorOperator || matrix.AsFactors().FactorCount < n)
        {
            return matrix.RootRows();
        }

        Matrix<double> dense = Matrix<double>.Build.Dense(n, n, (i, j) => matrix[i, j]);
        double[] unexplained = [.. dense.Inverse().Diagonal().Select(entry => 1 / entry)];
        if (!Array.TrueForAll(unexplained, variance => variance > 0))
        {
            return matrix.RootRows();
        }

        Matrix<double> relative = dense.MapIndexed((i, j, entry) => entry / Math.Sqrt(unexplained[i] * unexplained[j]));
        double share = Margin * Math.Max(relative.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real), 0);
        for (int i = 0; i < n; i++)
        {
            dense[i, i] -= share * unexplained[i];
        }

        return
        [
            .. SymmetricOperator.Of(n, dense.ToRowMajorArray()).RootRows(),
            .. unexplained.Select((variance, i) => SparseVector.Empty.Plus(i, Math.Sqrt(share * variance))),
        ];
    }
}
