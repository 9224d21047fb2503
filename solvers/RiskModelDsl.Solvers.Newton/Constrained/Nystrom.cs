using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>The leading factors of a dense matrix, for one product each.</summary>
internal static class Nystrom
{
    /// <summary>U with UᵀU = ΣΩ(ΩᵀΣΩ)⁻¹ΩᵀΣ ⪯ Σ. A row is 0 where Σ has nothing left to give.</summary>
    public static Matrix Factors(SymmetricOperator sigma, int rank)
    {
        int n = sigma.Dimension;
        var factors = new Matrix(Math.Min(rank, n), n);
        var probes = new Matrix(factors.Rows, n);
        double[] left = [.. sigma.Diagonal];
        for (int k = 0; k < factors.Rows; k++)
        {
            Span<double> probe = probes.Row(k), factor = factors.Row(k);
            WriteProbe(sigma, factors, k, left, probe);
            for (int pass = 0; pass < 2 * k; pass++)
            {
                // Gram-Schmidt in the inner product of Σ, twice over for the sake of rounding.
                Vectors.AddScaled(probe, -Vectors.Dot(factors.Row(pass % k), probe), probes.Row(pass % k));
            }

            sigma.Apply(probe, factor);
            (double variance, double undiversified) = (Vectors.Dot(probe, factor), Vectors.DotOfMagnitudes(sigma.RootDiagonal, probe));
            double scale = variance > 1e-10 * undiversified * undiversified ? 1 / Math.Sqrt(variance) : 0;
            Vectors.Scale(probe, scale);
            Vectors.Scale(factor, scale);
            for (int i = 0; i < n; i++)
            {
                left[i] -= factor[i] * factor[i];
            }
        }

        return factors;
    }

    // The least explained asset's column of what is left of Σ, on the correlation scale, points along the factors not yet found.
    private static void WriteProbe(SymmetricOperator sigma, Matrix factors, int found, double[] left, Span<double> probe)
    {
        ReadOnlySpan<double> variances = sigma.Diagonal;
        for (int i = 0; i < probe.Length; i++)
        {
            probe[i] = variances[i] > 0 ? left[i] / variances[i] : 0;
        }

        int pivot = TensorPrimitives.IndexOfMax<double>(probe);
        for (int i = 0; i < probe.Length; i++)
        {
            probe[i] = sigma[pivot, i];
        }

        for (int k = 0; k < found; k++)
        {
            Vectors.AddScaled(probe, -factors[k, pivot], factors.Row(k));
        }

        for (int i = 0; i < probe.Length; i++)
        {
            probe[i] = variances[i] > 0 ? probe[i] / variances[i] : 0;
        }
    }
}
