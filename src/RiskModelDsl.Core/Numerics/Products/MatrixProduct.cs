using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// Adds AB to C. A part is one panel of 24 columns. It packs a batch of that panel's rows of B, which then stay in the nearest cache, and
/// runs down the rows of A with 4 × 3 registers of sums.
/// </summary>
internal readonly unsafe struct MatrixProduct(Block a, Block b, Block c) : IKernel
{
    private const int Panel = RankUpdate.Panel;
    private const int Batch = 128;
    private const int TileRows = 4;
    private const int SharedFrom = 1 << 22;

    // A run of rows of A is read once for each panel, so it should fit in the second cache. It also keeps each call short.
    private const int EntriesPerRun = 1 << 16;
    private const int LeastRun = 64;

    public static void Add(Block a, Block b, Block c, Width width)
    {
        int run = Math.Max(LeastRun, (EntriesPerRun / Math.Max(a.Columns, 1)) & -TileRows);
        for (int top = 0; top < a.Rows; top += run)
        {
            Block rows = a.Slice(top, 0, run, a.Columns);
            var kernel = new MatrixProduct(rows, b, c.Slice(top, 0, run, c.Columns));
            Workers.Run(kernel, (b.Columns + Panel - 1) / Panel, rows.Area * b.Columns >= SharedFrom, width);
        }
    }

    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    public void Run<T>(int part)
        where T : struct, ILanes<T>
    {
        int left = part * Panel, columns = Math.Min(Panel, b.Columns - left);
        double* packed = stackalloc double[(Batch * Panel) + 8];
        double* tile = stackalloc double[TileRows * Panel];
        packed = (double*)(((nint)packed + 63) & -64);
        for (int first = 0; first < b.Rows; first += Batch)
        {
            int depth = Math.Min(Batch, b.Rows - first);
            Pack(b.Slice(first, left, depth, columns), packed);
            for (int row = 0; row < a.Rows; row += TileRows)
            {
                Block factors = a.Slice(row, first, TileRows, depth);
                for (int lane = 0; lane < columns; lane += 3 * T.Count)
                {
                    WriteTile<T>(factors, packed + lane, tile + lane);
                }

                for (int i = 0; i < factors.Rows; i++)
                {
                    RankUpdate.AddEdge<T>(tile + (i * Panel), c.Row(row + i) + left, columns);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Pack(Block rows, double* packed)
    {
        for (int k = 0; k < rows.Rows; k++, packed += Panel)
        {
            if (rows.Columns == Panel)
            {
                Unsafe.CopyBlockUnaligned(packed, rows.Row(k), Panel * sizeof(double));
                continue;
            }

            for (int j = 0; j < Panel; j++)
            {
                packed[j] = j < rows.Columns ? rows.Row(k)[j] : 0;
            }
        }
    }

    // Past the end, the last row is simply done again.
    [MethodImpl(Simd.Hot)]
    private static void WriteTile<T>(Block factors, double* right, double* tile)
        where T : struct, ILanes<T>
    {
        int last = factors.Rows - 1;
        double* f0 = factors.Row(0), f1 = factors.Row(Math.Min(1, last)), f2 = factors.Row(Math.Min(2, last)), f3 = factors.Row(last);
        T a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        T c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
        for (nint k = 0, depth = factors.Columns; k < depth; k++, right += Panel)
        {
            T r0 = T.Load(in right[0]), r1 = T.Load(in right[T.Count]), r2 = T.Load(in right[2 * T.Count]);
            RankUpdate.Accumulate(T.Of(f0[k]), r0, r1, r2, ref a0, ref a1, ref a2);
            RankUpdate.Accumulate(T.Of(f1[k]), r0, r1, r2, ref b0, ref b1, ref b2);
            RankUpdate.Accumulate(T.Of(f2[k]), r0, r1, r2, ref c0, ref c1, ref c2);
            RankUpdate.Accumulate(T.Of(f3[k]), r0, r1, r2, ref d0, ref d1, ref d2);
        }

        StoreRow(tile, a0, a1, a2);
        StoreRow(tile + Panel, b0, b1, b2);
        StoreRow(tile + (2 * Panel), c0, c1, c2);
        StoreRow(tile + (3 * Panel), d0, d1, d2);
    }

    [MethodImpl(Simd.Inline)]
    private static void StoreRow<T>(double* row, T s0, T s1, T s2)
        where T : struct, ILanes<T>
    {
        s0.Store(ref row[0]);
        s1.Store(ref row[T.Count]);
        s2.Store(ref row[2 * T.Count]);
    }
}
