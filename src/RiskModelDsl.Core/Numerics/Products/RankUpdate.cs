using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// Adds Σ wₖ vₖvₖᵀ to a lower triangle. A batch of the vectors is packed into panels of 24 entries. A part is one band of 24 rows of
/// the target: it weights its own panel, which then stays in the nearest cache, and runs over the others with 4 × 3 registers of sums.
/// </summary>
internal readonly unsafe struct RankUpdate(Block target, double* panels, double* weights, int depth) : IKernel
{
    public const int Panel = 24;
    private const int Batch = 96;
    private const int TileRows = 4;
    private const int SharedFrom = 1 << 22;

    /// <summary>Vector k begins at vectors + k · vectorStride, and its entries are entryStride apart.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Add(Block target, double* vectors, int vectorStride, int entryStride, ReadOnlySpan<double> weights, Width width)
    {
        int size = target.Rows, bands = (size + Panel - 1) / Panel;
        fixed (double* space = Scratch<RankUpdate>.Take(Batch + (bands * Panel * Batch)))
        {
            for (int k = 0; k < weights.Length;)
            {
                int depth = 0;
                for (; k < weights.Length && depth < Batch; k++)
                {
                    if (weights[k] != 0)
                    {
                        Pack(vectors + ((nint)k * vectorStride), entryStride, size, space + Batch + (depth * Panel));
                        space[depth++] = weights[k];
                    }
                }

                bool isLarge = (long)size * size * depth >= SharedFrom;
                Workers.Run(new RankUpdate(target, space + Batch, space, depth), depth > 0 ? bands : 0, isLarge, width);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    public void Run<T>(int part)
        where T : struct, ILanes<T>
    {
        int top = part * Panel, bottom = Math.Min(top + Panel, target.Rows), tileColumns = 3 * T.Count;
        double* weighted = stackalloc double[Batch * Panel];
        double* edge = stackalloc double[TileRows * Panel];
        Weigh<T>(panels + (top * Batch), weighted);
        for (int left = 0; left < bottom; left += tileColumns)
        {
            double* right = panels + (left / Panel * Panel * Batch) + (left % Panel);
            for (int row = Math.Max(top, left & -TileRows); row < bottom; row += TileRows)
            {
                if (left + tileColumns <= row + 1 && row + TileRows <= bottom)
                {
                    AddTile<T>(weighted + (row - top), right, depth, target.Row(row) + left, target.Stride);
                    continue;
                }

                new Span<double>(edge, TileRows * Panel).Clear();
                AddTile<T>(weighted + (row - top), right, depth, edge, Panel);
                for (int i = row; i < Math.Min(row + TileRows, bottom); i++)
                {
                    AddEdge<T>(edge + ((i - row) * Panel), target.Row(i) + left, Math.Min(tileColumns, i + 1 - left));
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Pack(double* vector, nint entryStride, int size, double* packed)
    {
        int j = 0;
        for (; entryStride == 1 && j + Panel <= size; j += Panel, packed += Panel * Batch)
        {
            Unsafe.CopyBlockUnaligned(packed, vector + j, Panel * sizeof(double));
        }

        for (; j < size; j += Panel, packed += Panel * Batch)
        {
            Unsafe.InitBlockUnaligned(packed, 0, Panel * sizeof(double));
            for (int e = 0, count = Math.Min(Panel, size - j); e < count; e++)
            {
                packed[e] = vector[(j + e) * entryStride];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddTile<T>(double* left, double* right, int depth, double* sums, nint stride)
        where T : struct, ILanes<T>
    {
        T a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        T c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
        for (double* end = left + (depth * Panel); left < end; left += Panel, right += Panel)
        {
            T r0 = T.Load(in right[0]), r1 = T.Load(in right[T.Count]), r2 = T.Load(in right[2 * T.Count]);
            Accumulate(T.Of(left[0]), r0, r1, r2, ref a0, ref a1, ref a2);
            Accumulate(T.Of(left[1]), r0, r1, r2, ref b0, ref b1, ref b2);
            Accumulate(T.Of(left[2]), r0, r1, r2, ref c0, ref c1, ref c2);
            Accumulate(T.Of(left[3]), r0, r1, r2, ref d0, ref d1, ref d2);
        }

        AddRow(sums, a0, a1, a2);
        AddRow(sums + stride, b0, b1, b2);
        AddRow(sums + (2 * stride), c0, c1, c2);
        AddRow(sums + (3 * stride), d0, d1, d2);
    }

    /// <summary>s += factor · r, for three registers.</summary>
    [MethodImpl(Simd.Inline)]
    internal static void Accumulate<T>(T factor, T r0, T r1, T r2, ref T s0, ref T s1, ref T s2)
        where T : struct, ILanes<T>
    {
        s0 = T.MultiplyAdd(factor, r0, s0);
        s1 = T.MultiplyAdd(factor, r1, s1);
        s2 = T.MultiplyAdd(factor, r2, s2);
    }

    [MethodImpl(Simd.Inline)]
    private static void AddRow<T>(double* row, T s0, T s1, T s2)
        where T : struct, ILanes<T>
    {
        (T.Load(in row[0]) + s0).Store(ref row[0]);
        (T.Load(in row[T.Count]) + s1).Store(ref row[T.Count]);
        (T.Load(in row[2 * T.Count]) + s2).Store(ref row[2 * T.Count]);
    }

    [MethodImpl(Simd.Inline)]
    internal static void AddEdge<T>(double* source, double* row, int count)
        where T : struct, ILanes<T>
    {
        int j = 0;
        for (; j + T.Count <= count; j += T.Count)
        {
            (T.Load(in row[j]) + T.Load(in source[j])).Store(ref row[j]);
        }

        for (; j < count; j++)
        {
            row[j] += source[j];
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Weigh<T>(double* panel, double* weighted)
        where T : struct, ILanes<T>
    {
        for (int k = 0; k < depth; k++)
        {
            T weight = T.Of(weights[k]);
            for (int e = k * Panel; e < (k + 1) * Panel; e += T.Count)
            {
                (weight * T.Load(in panel[e])).Store(ref weighted[e]);
            }
        }
    }
}
