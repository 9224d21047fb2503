using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskModelDsl.Numerics;

/// <summary>
/// Σx from a <see cref="PackedTriangle"/>. The product is bound by memory, so each entry is read once and used for both halves.
/// Each part is a run of bands of about equal area, with a vector of partial sums to itself.
/// </summary>
/// <typeparam name="TEntry">double or float.</typeparam>
internal readonly unsafe struct SymmetricProduct<TEntry>(TEntry* entries, TEntry* x, TEntry* sums, int bands, int parts) : IKernel
    where TEntry : unmanaged, IAdditionOperators<TEntry, TEntry, TEntry>
{
    private const int Side = PackedTriangle.Side;
    private const int SharedFromBands = 48;

    /// <summary>entries · x, in space that the thread's next product reuses.</summary>
    [MethodImpl(Simd.Hot)]
    public static ReadOnlySpan<TEntry> Multiply(ReadOnlySpan<TEntry> entries, ReadOnlySpan<TEntry> x, Width width)
    {
        int padded = Simd.RoundUp(x.Length, Side), bands = padded / Side;
        int parts = bands < SharedFromBands ? 1 : bands < 2 * SharedFromBands ? 4 : bands < 4 * SharedFromBands ? 8 : 16;
        Span<TEntry> space = MemoryMarshal.Cast<double, TEntry>(Scratch<PackedTriangle>.Take(padded * (parts + 1)));
        x.CopyTo(space);
        space[x.Length..padded].Clear();
        fixed (TEntry* first = entries, start = space)
        {
            Workers.Run(new SymmetricProduct<TEntry>(first, start, start + padded, bands, parts), parts, isLarge: true, width);
            for (int part = 1; part < parts; part++)
            {
                Add(start + (part * padded), Side * FirstBand(part, bands, parts), start + (parts * padded));
            }
        }

        return space.Slice(parts * padded, x.Length);
    }

    [MethodImpl(Simd.Hot)]
    public void Run<T>(int part)
        where T : struct, ILanes<T>
    {
        int end = FirstBand(part + 1, bands, parts);
        TEntry* y = sums + ((long)part * bands * Side);
        new Span<TEntry>(y, end * Side).Clear();
        for (int band = FirstBand(part, bands, parts); band < end; band++)
        {
            TEntry* tiles = entries + PackedTriangle.BandStart(band);
            if (typeof(TEntry) == typeof(float))
            {
                SymmetricProduct<float>.AddBand<Singles>((float*)tiles, band * Side, (float*)x, (float*)y);
            }
            else
            {
                SymmetricProduct<double>.AddBand<T>((double*)tiles, band * Side, (double*)x, (double*)y);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(TEntry* source, int count, TEntry* target)
    {
        for (int i = 0; i < count; i += Vector128<TEntry>.Count)
        {
            (Vector128.Load(source + i) + Vector128.Load(target + i)).Store(target + i);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int FirstBand(int part, int bands, int parts) => (int)(bands * Math.Sqrt((double)part / parts));

    // Row r of a tile adds its dot with x to sum r, and x[top + r] times itself to y.
    [MethodImpl(Simd.Hot)]
    private static void AddBand<T>(TEntry* tile, int top, TEntry* x, TEntry* y)
        where T : struct, IRegister<T, TEntry>
    {
        T x0 = T.Of(x[top]), x1 = T.Of(x[top + 1]), x2 = T.Of(x[top + 2]), x3 = T.Of(x[top + 3]);
        T x4 = T.Of(x[top + 4]), x5 = T.Of(x[top + 5]), x6 = T.Of(x[top + 6]), x7 = T.Of(x[top + 7]);
        T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
        for (nint left = 0; left <= top; left += Side, tile += PackedTriangle.Tile)
        {
            for (nint lane = 0; lane < Side; lane += T.Count)
            {
                TEntry* a = tile + lane;
                T across = T.Load(in x[left + lane]), even = T.Load(in y[left + lane]), odd = default;
                Use(a, across, x0, ref s0, ref even);
                Use(a + Side, across, x1, ref s1, ref odd);
                Use(a + (2 * Side), across, x2, ref s2, ref even);
                Use(a + (3 * Side), across, x3, ref s3, ref odd);
                Use(a + (4 * Side), across, x4, ref s4, ref even);
                Use(a + (5 * Side), across, x5, ref s5, ref odd);
                Use(a + (6 * Side), across, x6, ref s6, ref even);
                Use(a + (7 * Side), across, x7, ref s7, ref odd);
                (even + odd).Store(ref y[left + lane]);
            }
        }

        y += top;
        y[0] += s0.Sum();
        y[1] += s1.Sum();
        y[2] += s2.Sum();
        y[3] += s3.Sum();
        y[4] += s4.Sum();
        y[5] += s5.Sum();
        y[6] += s6.Sum();
        y[7] += s7.Sum();
    }

    [MethodImpl(Simd.Inline)]
    private static void Use<T>(TEntry* first, T across, T down, ref T rowSum, ref T columnSums)
        where T : struct, IRegister<T, TEntry>
    {
        T a = T.Load(in *first);
        rowSum = T.MultiplyAdd(a, across, rowSum);
        columnSums = T.MultiplyAdd(a, down, columnSums);
    }
}
