using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>The leading factors of a dense matrix, for one product each.</summary>
internal static class Nystrom
{
    // A factor that is little stronger than the diagonal is counted twice by UᵀU + diagonal, and so does more harm than good.
    private const double LeastStrength = 1.5;
    private const int MostMisses = 2;

    // Keeps a quotient finite for an asset with no variance.
    private const double LeastDivisor = 1e-100;

    // Less than this share of a variance is what rounding leaves once it is all explained.
    private const double LeastRemainder = 1e-9;

    // A probe with less than this share of its undiversified variance lies in the null space.
    private const double NullVariance = 1e-10;

    /// <summary>U with UᵀU = ΣΩ(ΩᵀΣΩ)⁻¹ΩᵀΣ ⪯ Σ, and the diagonal of Σ − UᵀU. U has at most as many rows as the rank.</summary>
    public static (Matrix Factors, double[] Remainder) Approximate(SymmetricOperator sigma, int rank)
    {
        int n = sigma.Dimension;
        var factors = new Matrix(Math.Min(rank, n), n);
        var probes = new Matrix(factors.Rows, n);
        (double[] remainder, double[] weights, double[] buffer) = ([.. sigma.Diagonal], new double[n], new double[n]);
        Vectors.AtLeast(sigma.Diagonal, LeastDivisor, weights);
        Vectors.Invert(weights, weights);
        bool[] used = new bool[n];
        int k = 0;
        for (int misses = 0; k < factors.Rows && k + misses < n && misses < MostMisses;)
        {
            // The least explained asset's covariances with the others, less what is known, point along the factors not yet found.
            Span<double> probe = probes.Row(k), factor = factors.Row(k), known = buffer.AsSpan(0, k);
            int pivot = NextPivot(remainder, weights, used);
            sigma.CopyColumn(pivot, probe);
            for (int j = 0; j < k; j++)
            {
                known[j] = -factors[j, pivot];
            }

            Kernels.AddTransposed(factors, known, probe);
            probe[pivot] = 0;
            Vectors.Multiply(probe, weights, probe);
            Orthogonalize(probe, probes, factors, known);
            Normalize(sigma, probe, factor);
            Vectors.Multiply(factor, factor, buffer);
            bool isKept = Strength(buffer, remainder, sigma.Diagonal) > LeastStrength;
            Vectors.AddScaled(remainder, isKept ? -1 : 0, buffer);
            (k, misses) = isKept ? (k + 1, misses) : (k, misses + 1);
        }

        var kept = new Matrix(k, n);
        factors.Entries[..(k * n)].CopyTo(kept.Entries);
        return (kept, remainder);
    }

    [MethodImpl(Simd.Hot)]
    private static int NextPivot(double[] remainder, double[] weights, bool[] used)
    {
        (int pivot, double largest) = (0, double.NegativeInfinity);
        for (int i = 0; i < remainder.Length; i++)
        {
            if (remainder[i] * weights[i] > largest && !used[i])
            {
                (pivot, largest) = (i, remainder[i] * weights[i]);
            }
        }

        used[pivot] = true;
        return pivot;
    }

    // How many assets' worth of the remainder a factor explains.
    private static double Strength(double[] squares, double[] remainder, ReadOnlySpan<double> variances)
    {
        Span<double> shares = Scratch<Majorizer>.Take(squares.Length);
        Vectors.AtLeast(remainder, LeastRemainder, variances, shares);
        Vectors.AtLeast(shares, LeastDivisor, shares);
        Vectors.Divide(1, squares, shares, shares);
        return Vectors.Sum(shares);
    }

    // Gram-Schmidt in the inner product of Σ, twice over for the sake of rounding.
    private static void Orthogonalize(Span<double> probe, Matrix probes, Matrix factors, Span<double> overlaps)
    {
        for (int pass = 0; pass < 2; pass++)
        {
            Kernels.MultiplyRows(factors, probe, overlaps);
            Vectors.Scale(overlaps, -1);
            Kernels.AddTransposed(probes, overlaps, probe);
        }
    }

    private static void Normalize(SymmetricOperator sigma, Span<double> probe, Span<double> factor)
    {
        sigma.ApplyRoughly(probe, factor);
        (double variance, double undiversified) = (Vectors.Dot(probe, factor), Vectors.DotOfMagnitudes(sigma.RootDiagonal, probe));
        double scale = variance > (NullVariance + (10 * sigma.RoughError)) * undiversified * undiversified ? 1 / Math.Sqrt(variance) : 0;
        Vectors.Scale(probe, scale);
        Vectors.Scale(factor, scale);
    }
}
