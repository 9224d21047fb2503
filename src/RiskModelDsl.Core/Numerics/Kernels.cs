namespace RiskModelDsl.Numerics;

/// <summary>Dense matrix products. This is where lengths are checked; the kernels behind it work on bare pointers.</summary>
internal static unsafe class Kernels
{
    private const int FewRows = 48;

    /// <summary>result = Ax.</summary>
    public static void Multiply(Matrix a, ReadOnlySpan<double> x, Span<double> result, Width width = Width.Native) =>
        MultiplyRows(a, x, result[..a.Rows], width);

    /// <summary>result = Ax, for as many rows of A as the result has entries.</summary>
    public static void MultiplyRows(Matrix a, ReadOnlySpan<double> x, Span<double> result, Width width = Width.Native)
    {
        fixed (double* entries = a.Entries, vector = x[..a.Columns], dots = result)
        {
            RowDots.Multiply(FirstRows(entries, a, result.Length), vector, dots, width);
        }
    }

    /// <summary>result = Aᵀw.</summary>
    public static void MultiplyTransposed(Matrix a, ReadOnlySpan<double> w, Span<double> result, Width width = Width.Native)
    {
        result.Clear();
        AddTransposed(a, w[..a.Rows], result, width);
    }

    /// <summary>result += Aᵀw. Only the first w.Length rows of A count, and a row of weight 0 costs nothing.</summary>
    public static void AddTransposed(Matrix a, ReadOnlySpan<double> w, Span<double> result, Width width = Width.Native)
    {
        fixed (double* entries = a.Entries, weights = w, sums = result[..a.Columns])
        {
            RowCombination.Add(FirstRows(entries, a, w.Length), weights, sums, width);
        }
    }

    /// <summary>result = Aᵀw + d ∘ x, in one pass.</summary>
    public static void MultiplyTransposedPlusDiagonal(
        Matrix a, ReadOnlySpan<double> w, ReadOnlySpan<double> d, ReadOnlySpan<double> x, Span<double> result, Width width = Width.Native)
    {
        fixed (double* entries = a.Entries, weights = w, diagonal = d[..a.Columns], vector = x[..a.Columns], sums = result[..a.Columns])
        {
            new RowCombination(FirstRows(entries, a, w.Length), weights, sums, diagonal, vector).RunAll(width);
        }
    }

    /// <summary>target += AB.</summary>
    public static void AddProduct(Matrix target, Matrix a, Matrix b, Width width = Width.Native)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((a.Rows, a.Columns, b.Columns), (target.Rows, b.Rows, target.Columns));
        fixed (double* sums = target.Entries, left = a.Entries, right = b.Entries)
        {
            MatrixProduct.Add(new Block(left, a), new Block(right, b), new Block(sums, target), width);
        }
    }

    /// <summary>
    /// The rank-k update: adds Aᵀ diag(w) A to the lower triangle of the square block of the target that starts at the offset.
    /// Only the first w.Length rows of A count. Weights may have either sign, and a row of weight 0 costs nothing.
    /// </summary>
    public static void AddWeightedGram(Matrix target, int offset, Matrix a, ReadOnlySpan<double> weights, Width width = Width.Native)
    {
        fixed (double* sums = target.Entries, entries = a.Entries)
        {
            Block rows = FirstRows(entries, a, weights.Length);
            RankUpdate.Add(Square(sums, target, offset, a.Columns), rows.Row(0), rows.Stride, 1, weights, width);
        }
    }

    /// <summary>
    /// The same for long rows: adds A diag(w) Aᵀ to the lower triangle of the square block of the target that starts at the offset.
    /// Only the first w.Length columns of A count.
    /// </summary>
    public static void AddWeightedRowGram(Matrix target, int offset, Matrix a, ReadOnlySpan<double> weights, Width width = Width.Native) =>
        AddWeightedRowGram(target, offset, a, a.Rows, weights, width);

    /// <summary>The same for the first rows of A only.</summary>
    public static void AddWeightedRowGram(
        Matrix target, int offset, Matrix a, int rows, ReadOnlySpan<double> weights, Width width = Width.Native)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(weights.Length, a.Columns);
        fixed (double* sums = target.Entries, entries = a.Entries, w = weights)
        {
            Block square = Square(sums, target, offset, rows), used = FirstRows(entries, a, rows).Slice(0, 0, rows, weights.Length);
            if (rows <= FewRows)
            {
                LongRowGram.Add(square, used, w, width);
            }
            else
            {
                RankUpdate.Add(square, entries, 1, a.Columns, weights, width);
            }
        }
    }

    /// <summary>The square of this size on the diagonal of a pinned matrix.</summary>
    public static Block Square(double* entries, Matrix matrix, int offset, int size)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset | size);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset + size, Math.Min(matrix.Rows, matrix.Columns));
        return new Block(entries, matrix).Slice(offset, offset, size, size);
    }

    private static Block FirstRows(double* entries, Matrix matrix, int rows)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)rows, (uint)matrix.Rows);
        return new Block(entries, rows, matrix.Columns, matrix.Columns);
    }
}
