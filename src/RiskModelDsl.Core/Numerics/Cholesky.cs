using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>A = LLᵀ, on the leading block of a matrix's lower triangle.</summary>
internal static unsafe class Cholesky
{
    private const int PivotsPerUpdate = 48;

    // The share of a diagonal entry that each step of elimination can lose. A pivot below their sum is 0.
    private const double PivotRoundOff = 1e-15;

    /// <summary>Overwrites the lower triangle with L. False if a pivot is not positive.</summary>
    public static bool TryFactor(Matrix a, int size, Width width = Width.Native) => TryEliminate(a, size, size, width);

    /// <summary>
    /// Takes only the first pivots of [C Bᵀ; B S]. That leaves L, with C = LLᵀ; BL⁻ᵀ below it; and the Schur complement S − BC⁻¹Bᵀ.
    /// </summary>
    public static bool TryEliminate(Matrix a, int size, int pivots, Width width = Width.Native)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(pivots, size);
        fixed (double* entries = a.Entries)
        {
            Block square = Kernels.Square(entries, a, 0, size);
            return size < Simd.ShortestVector ? TryFactorSmall(square, pivots) : BlockedCholesky.TryFactor(square, pivots, width);
        }
    }

    /// <summary>Overwrites b with L⁻¹b.</summary>
    public static void SolveLower(Matrix l, Span<double> b, Width width = Width.Native) => Substitute(l, b, TriangularSolve.Forward, width);

    /// <summary>Overwrites b with L⁻ᵀb.</summary>
    public static void SolveUpper(Matrix l, Span<double> b, Width width = Width.Native) =>
        Substitute(l, b, TriangularSolve.Backward, width);

    /// <summary>Overwrites b with A⁻¹b.</summary>
    public static void Solve(Matrix l, Span<double> b, Width width = Width.Native)
    {
        SolveLower(l, b, width);
        SolveUpper(l, b, width);
    }

    /// <summary>U with UᵀU = Σ and as many rows as Σ has rank. Pivots are compared on the correlation scale.</summary>
    public static Matrix PivotedRoot(SymmetricOperator sigma)
    {
        int n = sigma.Dimension, rank = 0;
        (Matrix remainder, Matrix root, Matrix recent) = (new(n, n), new(n, n), new(Math.Min(n, PivotsPerUpdate), n));
        sigma.AddTo(remainder, 0, 1);
        double[] rest = [.. sigma.Diagonal], minusOnes = Vectors.Filled(recent.Rows, -1);
        for (; NextPivot(rest, sigma.Diagonal) is int pivot; rank++)
        {
            // The remainder is brought up to date in batches; the rows since the last one are subtracted here.
            int pending = rank % PivotsPerUpdate;
            if (pending == 0 && rank > 0)
            {
                Kernels.AddWeightedGram(remainder, 0, recent, minusOnes);
            }

            WriteRootRow(remainder, recent, pending, pivot, rest);
            recent.Row(pending).CopyTo(root.Row(rank));
        }

        if (rank == n)
        {
            return root;
        }

        var trimmed = new Matrix(rank, n);
        root.Entries[..(rank * n)].CopyTo(trimmed.Entries);
        return trimmed;
    }

    private static int? NextPivot(ReadOnlySpan<double> rest, ReadOnlySpan<double> diagonal)
    {
        (int? pivot, double largest) = (null, PivotRoundOff * (rest.Length + 8));
        for (int i = 0; i < rest.Length; i++)
        {
            if (diagonal[i] > 0 && rest[i] > largest * diagonal[i])
            {
                (pivot, largest) = (i, rest[i] / diagonal[i]);
            }
        }

        return pivot;
    }

    private static void WriteRootRow(Matrix remainder, Matrix recent, int pending, int pivot, double[] rest)
    {
        Span<double> row = recent.Row(pending), weights = stackalloc double[pending];
        remainder.Row(pivot)[..pivot].CopyTo(row);
        for (int j = pivot; j < row.Length; j++)
        {
            row[j] = remainder[j, pivot];
        }

        for (int k = 0; k < pending; k++)
        {
            weights[k] = -recent[k, pivot];
        }

        Kernels.AddTransposed(recent, weights, row);
        Vectors.Scale(row, 1 / Math.Sqrt(rest[pivot]));
        for (int j = 0; j < row.Length; j++)
        {
            rest[j] -= row[j] * row[j];
        }

        rest[pivot] = 0;
    }

    private static bool TryFactorSmall(Block a, int pivots)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            double* row = a.Row(i);
            for (int j = 0; j <= i; j++)
            {
                double* above = a.Row(j);
                double rest = row[j];
                for (int k = 0; k < Math.Min(j, pivots); k++)
                {
                    rest -= row[k] * above[k];
                }

                if (j == i && j < pivots && !(rest > 0))
                {
                    return false;
                }

                row[j] = j >= pivots ? rest : j == i ? Math.Sqrt(rest) : rest / above[j];
            }
        }

        return true;
    }

    [MethodImpl(Simd.Inline)]
    private static void Substitute(Matrix l, Span<double> b, int direction, Width width)
    {
        fixed (double* entries = l.Entries, vector = b)
        {
            var kernel = new TriangularSolve(Kernels.Square(entries, l, 0, b.Length), vector);
            Simd.Run(ref kernel, direction, width);
        }
    }
}
