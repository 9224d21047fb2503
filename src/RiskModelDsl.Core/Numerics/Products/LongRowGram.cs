using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// A diag(w) Aᵀ for a few long rows, as 3 × 3 weighted dot products at a time, over pieces short enough to stay in cache.
/// Each part is a run of columns, with a square of partial sums to itself.
/// </summary>
internal readonly unsafe struct LongRowGram(Block a, double* weights, double* sums, int columnsPerPart) : IKernel
{
    private const int Piece = 512;
    private const int MostParts = 16;

    [MethodImpl(Simd.Hot)]
    public static void Add(Block target, Block a, double* weights, Width width)
    {
        int columnsPerPart = Simd.RoundUp((a.Columns / MostParts) + 1, 4 * Piece);
        int parts = (a.Columns + columnsPerPart - 1) / columnsPerPart;
        int side = Simd.RoundUp(a.Rows, 3);
        Span<double> space = Scratch<LongRowGram>.Take(parts * side * side);
        space.Clear();
        fixed (double* sums = space)
        {
            Workers.Run(new LongRowGram(a, weights, sums, columnsPerPart), parts, a.Area >= RowDots.SharedFrom / 2, width);
        }

        for (int part = 0; part < parts; part++)
        {
            for (int i = 0; i < a.Rows; i++)
            {
                Vectors.AddScaled(new Span<double>(target.Row(i), i + 1), 1, space.Slice(((part * side) + i) * side, i + 1));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Run<T>(int part)
        where T : struct, ILanes<T>
    {
        int side = Simd.RoundUp(a.Rows, 3), end = Math.Min(a.Columns, (part + 1) * columnsPerPart);
        for (int start = part * columnsPerPart; start < end; start += Piece)
        {
            int stop = Math.Min(start + Piece, end), whole = stop & -T.Count;
            for (int i = 0; i < side; i += 3)
            {
                for (int j = 0; j <= i; j += 3)
                {
                    double* corner = sums + (((part * side) + i) * side) + j;
                    AddTile<T>(i, j, start, whole, corner, side);
                    if (whole < stop)
                    {
                        AddTile<OneLane>(i, j, whole, stop, corner, side);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddSums<T>(double* row, T s0, T s1, T s2)
        where T : struct, ILanes<T>
    {
        row[0] += s0.Sum();
        row[1] += s1.Sum();
        row[2] += s2.Sum();
    }

    [MethodImpl(Simd.Hot)]
    private void AddTile<T>(int i, int j, nint start, nint end, double* corner, int side)
        where T : struct, ILanes<T>
    {
        double* w = weights, l0 = RowOrLast(i), l1 = RowOrLast(i + 1), l2 = RowOrLast(i + 2);
        double* p0 = RowOrLast(j), p1 = RowOrLast(j + 1), p2 = RowOrLast(j + 2);
        T a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default, c0 = default, c1 = default, c2 = default;
        for (nint k = start; k < end; k += T.Count)
        {
            T weight = T.Load(in w[k]);
            T r0 = weight * T.Load(in p0[k]), r1 = weight * T.Load(in p1[k]), r2 = weight * T.Load(in p2[k]);
            RankUpdate.Accumulate(T.Load(in l0[k]), r0, r1, r2, ref a0, ref a1, ref a2);
            RankUpdate.Accumulate(T.Load(in l1[k]), r0, r1, r2, ref b0, ref b1, ref b2);
            RankUpdate.Accumulate(T.Load(in l2[k]), r0, r1, r2, ref c0, ref c1, ref c2);
        }

        AddSums(corner, a0, a1, a2);
        AddSums(corner + side, b0, b1, b2);
        AddSums(corner + (2 * side), c0, c1, c2);
    }

    // Sums for rows past the end land in padding that is never read.
    [MethodImpl(Simd.Inline)]
    private double* RowOrLast(int row) => a.Row(Math.Min(row, a.Rows - 1));
}
