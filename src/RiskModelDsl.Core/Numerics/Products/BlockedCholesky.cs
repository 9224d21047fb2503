using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// The right-looking blocked factorisation. A panel of columns is copied out as rows, so that all its work runs along contiguous
/// memory; it is factorised there, and those same rows then feed the rank-k update of what lies below.
/// </summary>
internal readonly unsafe struct BlockedCholesky(Block panel, bool* failed) : IKernel
{
    private const int Line = 8;
    private const int Registers = 4;
    private const int WidestPanel = 96;

    [MethodImpl(Simd.Hot)]
    public static bool TryFactor(Block a, int pivots, Width width)
    {
        int columns = a.Rows <= 32 ? 32 : a.Rows <= 256 ? 24 : a.Rows <= 1500 ? 48 : WidestPanel;

        // An odd number of cache lines, so that the entries of one column do not all fall in the same set of the cache.
        int stride = (Simd.RoundUp(a.Rows, Line) + (Registers * Line)) | Line;
        Span<double> minusOnes = stackalloc double[WidestPanel];
        minusOnes.Fill(-1);
        bool failed = false;
        fixed (double* space = Scratch<BlockedCholesky>.Take(columns * stride))
        {
            for (int corner = 0; corner < pivots && !failed; corner += columns)
            {
                columns = Math.Min(columns, pivots - corner);
                Block tall = a.Slice(corner, corner, a.Rows, columns), panel = new(space, tall.Columns, tall.Rows, stride);
                CopyOut(tall, panel);
                var kernel = new BlockedCholesky(panel, &failed);
                Simd.Run(ref kernel, 0, width);
                CopyBack(panel, tall);
                if (!failed && tall.Rows > columns)
                {
                    Block rest = a.Slice(corner + columns, corner + columns, a.Rows, a.Rows);
                    RankUpdate.Add(rest, space + columns, stride, 1, minusOnes[..columns], width);
                }
            }
        }

        return !failed;
    }

    /// <summary>Row j becomes (row j − Σ over k &lt; j of Lⱼₖ · row k)/Lⱼⱼ. What stands left of the diagonal is never used.</summary>
    [MethodImpl(Simd.Hot)]
    public void Run<T>(int part)
        where T : struct, ILanes<T>
    {
        for (int j = 0; j < panel.Rows; j++)
        {
            double* row = panel.Row(j);
            for (int start = j & -Line; start < panel.Columns; start += Registers * T.Count)
            {
                SubtractEarlierRows<T>(j, start);
            }

            if (!(row[j] > 0))
            {
                *failed = true;
                return;
            }

            double root = Math.Sqrt(row[j]);
            T inverse = T.Of(1 / root);
            for (int i = j & -Line; i < panel.Columns; i += T.Count)
            {
                (T.Load(in row[i]) * inverse).Store(ref row[i]);
            }

            row[j] = root;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void CopyOut(Block tall, Block panel)
    {
        // The kernel runs over both ends of each row, and stale numbers there could be slow subnormals.
        for (int j = 0; j < panel.Rows; j++)
        {
            Unsafe.InitBlockUnaligned(panel.Row(j) + (j & -Line), 0, Line * sizeof(double));
            Unsafe.InitBlockUnaligned(panel.Row(j) + panel.Columns, 0, Registers * Line * sizeof(double));
        }

        for (int i = 0; i < tall.Rows; i++)
        {
            double* source = tall.Row(i), end = source + Math.Min(i + 1, tall.Columns);
            for (double* column = panel.Row(0) + i; source < end; source++, column += panel.Stride)
            {
                *column = *source;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void CopyBack(Block panel, Block tall)
    {
        for (int i = 0; i < tall.Rows; i++)
        {
            double* target = tall.Row(i), end = target + Math.Min(i + 1, tall.Columns);
            for (double* column = panel.Row(0) + i; target < end; target++, column += panel.Stride)
            {
                *target = *column;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private void SubtractEarlierRows<T>(int j, int start)
        where T : struct, ILanes<T>
    {
        double* own = panel.Row(j) + start;
        (nint stride, nint toFactor) = (panel.Stride, j - start);
        T s0 = default, s1 = default, s2 = default, s3 = default;
        for (double* earlier = panel.Row(0) + start; earlier < own; earlier += stride)
        {
            T factor = T.Of(earlier[toFactor]);
            s0 = T.MultiplyAdd(factor, T.Load(in earlier[0]), s0);
            s1 = T.MultiplyAdd(factor, T.Load(in earlier[T.Count]), s1);
            s2 = T.MultiplyAdd(factor, T.Load(in earlier[2 * T.Count]), s2);
            s3 = T.MultiplyAdd(factor, T.Load(in earlier[3 * T.Count]), s3);
        }

        (T.Load(in own[0]) - s0).Store(ref own[0]);
        (T.Load(in own[T.Count]) - s1).Store(ref own[T.Count]);
        (T.Load(in own[2 * T.Count]) - s2).Store(ref own[2 * T.Count]);
        (T.Load(in own[3 * T.Count]) - s3).Store(ref own[3 * T.Count]);
    }
}
