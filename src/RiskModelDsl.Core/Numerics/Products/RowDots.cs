using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// Ax, four rows at a time. Many rows are shared out in runs; a few long ones are cut into strips whose sums are added in order.
/// </summary>
internal readonly unsafe struct RowDots(Block a, double* x, double* result, bool inStrips) : IKernel
{
    /// <summary>The columns of a strip, whose piece of a vector stays in the nearest cache.</summary>
    public const int Strip = 2048;

    /// <summary>The entries from which a pass over a matrix is worth sharing between threads.</summary>
    public const int SharedFrom = 1 << 17;
    private const int RowsPerPart = 256;

    [MethodImpl(Simd.Hot)]
    public static void Multiply(Block a, double* x, double* result, Width width)
    {
        if (a.Columns <= 2 * Strip || a.Rows > RowsPerPart)
        {
            Workers.Run(new RowDots(a, x, result, inStrips: false), (a.Rows + RowsPerPart - 1) / RowsPerPart, a.Area >= SharedFrom, width);
            return;
        }

        int strips = (a.Columns + Strip - 1) / Strip;
        fixed (double* sums = Scratch<RowDots>.Take(strips * a.Rows))
        {
            Workers.Run(new RowDots(a, x, sums, inStrips: true), strips, a.Area >= SharedFrom, width);
            new Span<double>(result, a.Rows).Clear();
            for (int strip = 0; strip < strips; strip++)
            {
                Vectors.AddScaled(new Span<double>(result, a.Rows), 1, new ReadOnlySpan<double>(sums + (strip * a.Rows), a.Rows));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Run<T>(int part)
        where T : struct, ILanes<T>
    {
        Block piece = inStrips ? a.Slice(0, part * Strip, a.Rows, Strip) : a.Slice(part * RowsPerPart, 0, RowsPerPart, a.Columns);
        double* vector = inStrips ? x + (part * Strip) : x;
        double* dots = result + (part * (inStrips ? a.Rows : RowsPerPart));
        (int whole, int last) = (piece.Columns & -T.Count, piece.Rows - 1);
        for (int i = 0; i <= last; i += 4)
        {
            // Past the end, the last row is simply done again.
            (int i1, int i2, int i3) = (Math.Min(i + 1, last), Math.Min(i + 2, last), Math.Min(i + 3, last));
            double* r0 = piece.Row(i), r1 = piece.Row(i1), r2 = piece.Row(i2), r3 = piece.Row(i3);
            double d0 = 0, d1 = 0, d2 = 0, d3 = 0;
            AddDots<T>(r0, r1, r2, r3, vector, 0, whole, ref d0, ref d1, ref d2, ref d3);
            AddDots<OneLane>(r0, r1, r2, r3, vector, whole, piece.Columns, ref d0, ref d1, ref d2, ref d3);
            (dots[i], dots[i1], dots[i2], dots[i3]) = (d0, d1, d2, d3);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddDots<T>(
        double* r0, double* r1, double* r2, double* r3, double* x, nint start, nint end,
        ref double d0, ref double d1, ref double d2, ref double d3)
        where T : struct, ILanes<T>
    {
        T s0 = default, s1 = default, s2 = default, s3 = default;
        for (nint j = start; j < end; j += T.Count)
        {
            T lanes = T.Load(in x[j]);
            s0 = T.MultiplyAdd(T.Load(in r0[j]), lanes, s0);
            s1 = T.MultiplyAdd(T.Load(in r1[j]), lanes, s1);
            s2 = T.MultiplyAdd(T.Load(in r2[j]), lanes, s2);
            s3 = T.MultiplyAdd(T.Load(in r3[j]), lanes, s3);
        }

        (d0, d1, d2, d3) = (d0 + s0.Sum(), d1 + s1.Sum(), d2 + s2.Sum(), d3 + s3.Sum());
    }
}
