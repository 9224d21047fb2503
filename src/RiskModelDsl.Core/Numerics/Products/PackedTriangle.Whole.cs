using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace RiskModelDsl.Numerics;

// Packing straight from a caller's rows. Each is read once, from left to right, and nothing else of their size is written. The bands go
// from the last up, so a band's entries right of the diagonal find their mirrors packed already.
internal sealed unsafe partial class PackedTriangle
{
    // The distance in columns at which a mirror's tile is asked for.
    private const int Ahead = 4 * Side;

    private PackedTriangle(int size)
    {
        Size = size;
        entries = AlignedArray<double>.Uninitialized(checked((int)BandStart(Simd.RoundUp(size, Side) / Side)));
    }

    /// <summary>The mean of a square matrix and its transpose; null if it is not square or finite, or if they are too far apart.</summary>
    /// <param name="size">The number of rows, at least 1.</param>
    /// <param name="rowAt">Gives a row.</param>
    /// <param name="tolerance">On the scale of correlations. At 0 the triangle gives back every bit of the matrix.</param>
    public static PackedTriangle? OfWhole(int size, Func<int, ReadOnlySpan<double>> rowAt, double tolerance)
    {
        // Most matrices that fail do so in any row, before anything large is made.
        ReadOnlySpan<double> last = rowAt(size - 1);
        for (int j = 0; j < Math.Min(size, 4 * Side); j++)
        {
            if (last.Length != size || rowAt(j).Length != size || (tolerance == 0 && last[j] != rowAt(j)[size - 1]))
            {
                return null;
            }
        }

        (var triangle, double[] allowed) = (new PackedTriangle(size), new double[size]);
        for (int top = (size - 1) & -Side; top >= 0; top -= Side)
        {
            for (int i = top; i < Math.Min(top + Side, size); i++)
            {
                ReadOnlySpan<double> row = rowAt(i);
                if (row.Length != size)
                {
                    return null;
                }

                allowed[i] = tolerance == 0 ? double.NaN : Math.Sqrt(tolerance * Math.Abs(row[i]));
            }

            if (!triangle.TryPackBand(top, rowAt, allowed))
            {
                return null;
            }
        }

        return triangle;
    }

    [MethodImpl(Simd.Inline)]
    private static bool TryMerge(ref double below, double above, double allowed)
    {
        bool isSame = BitConverter.DoubleToInt64Bits(below) == BitConverter.DoubleToInt64Bits(above);
        bool isNear = Math.Abs(below - above) <= allowed;
        below = (below + above) / 2;
        return (isSame | isNear) & double.IsFinite(below);
    }

    // Copies the rows' entries left of the diagonal tile, and says whether all are finite.
    [MethodImpl(Simd.Hot)]
    private static bool TryCopy(double** rows, int count, int end, double* tile)
    {
        Vector256<double> spoilt = default;
        for (nint left = 0; left < end; left += Side, tile += Tile)
        {
            Vector256<double> sum = default;
            for (nint i = 0; i < count; i++)
            {
                (Vector256<double> near, Vector256<double> far) = (Vector256.Load(rows[i] + left), Vector256.Load(rows[i] + left + 4));
                near.Store(tile + (i * Side));
                far.Store(tile + (i * Side) + 4);
                sum += near + far;
            }

            spoilt += sum;
        }

        return double.IsFinite(Vector256.Sum(spoilt));
    }

    // Whether a tile has the very bits of the rows' transpose at this column. A processor with no quick way to tell says no.
    [MethodImpl(Simd.Inline)]
    private static bool IsMirror(double* tile, double** rows, nint left) => Avx.IsSupported
        && (Difference(tile, rows, left) | Difference(tile + 4, rows + 4, left) | Difference(tile + (4 * Side), rows, left + 4)
            | Difference(tile + (4 * Side) + 4, rows + 4, left + 4)).AsInt64() == Vector256<long>.Zero;

    [MethodImpl(Simd.Inline)]
    private static Vector256<double> Difference(double* corner, double** rows, nint left)
    {
        var (a, b) = (Vector256.Load(rows[0] + left), Vector256.Load(rows[1] + left));
        var (c, d) = (Vector256.Load(rows[2] + left), Vector256.Load(rows[3] + left));
        var (evenAB, oddAB, evenCD, oddCD) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b), Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
        return (Avx.Permute2x128(evenAB, evenCD, 0x20) ^ Vector256.Load(corner))
            | (Avx.Permute2x128(oddAB, oddCD, 0x20) ^ Vector256.Load(corner + Side))
            | (Avx.Permute2x128(evenAB, evenCD, 0x31) ^ Vector256.Load(corner + (2 * Side)))
            | (Avx.Permute2x128(oddAB, oddCD, 0x31) ^ Vector256.Load(corner + (3 * Side)));
    }

    [MethodImpl(Simd.Hot)]
    private static bool TryMirror(double** rows, int top, int size, double* all, double* allowed)
    {
        bool isNear = true;
        for (int left = top + Side; left < size; left += Side)
        {
            // The tiles of a column are further apart each time, which the processor cannot foresee.
            double* tile = all + IndexOf(left, top), ahead = all + IndexOf(left + Ahead, top);
            for (int line = 0; Sse.IsSupported && line < Tile; line += Side)
            {
                Sse.Prefetch0(ahead + line);
            }

            if (left + Side <= size && IsMirror(tile, rows, left))
            {
                continue;
            }

            for (nint j = left, end = Math.Min(left + Side, size); j < end; j++, tile += Side)
            {
                for (nint i = 0; i < Side; i++)
                {
                    isNear &= TryMerge(ref tile[i], rows[i][j], allowed[top + i] * allowed[j]);
                }
            }
        }

        return isNear;
    }

    // A NaN or an infinity right of the diagonal needs no test of its own, since its mirror is finite.
    [MethodImpl(Simd.Hot)]
    private bool TryPackBand(int top, Func<int, ReadOnlySpan<double>> rowAt, double[] allowed)
    {
        int size = Size, count = Math.Min(Side, size - top);
        Span<double> band = entries.Span.Slice((int)BandStart(top / Side), (top + Side) * Side);
        band[(count < Side ? 0 : band.Length)..].Clear();
        ReadOnlySpan<double> Row(int i) => rowAt(top + Math.Min(i, count - 1))[..size];

        fixed (double* r0 = Row(0), r1 = Row(1), r2 = Row(2), r3 = Row(3), r4 = Row(4), r5 = Row(5), r6 = Row(6), r7 = Row(7))
        fixed (double* all = entries.Span, first = band, limits = allowed)
        {
            double** rows = stackalloc double*[] { r0, r1, r2, r3, r4, r5, r6, r7 };
            bool isSound = TryCopy(rows, count, top, first);
            for (int i = 0; i < count; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    double entry = rows[i][top + j];
                    isSound &= TryMerge(ref entry, rows[j][top + i], allowed[top + i] * allowed[top + j]);
                    isSound &= 0.5 * entry * 2 == entry;
                    all[IndexOf(top + i, top + j)] = all[IndexOf(top + j, top + i)] = 0.5 * entry;
                }
            }

            return isSound && TryMirror(rows, top, size, all, limits);
        }
    }
}
