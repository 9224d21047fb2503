using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RiskModelDsl.Numerics;

// Packing straight from a caller's rows. Each is read once, from left to right, and nothing else of their size is written. The bands go
// from the last up, so a band's entries right of the diagonal find their mirrors packed already.
internal sealed partial class PackedTriangle
{
    private PackedTriangle(int size)
    {
        Size = size;
        entries = AlignedArray<double>.Uninitialized(checked((int)BandStart(Simd.RoundUp(size, Side) / Side)));
    }

    /// <summary>The mean of a square matrix and its transpose; null if it is not square or finite, or if the two are too far apart.</summary>
    /// <param name="size">The number of rows.</param>
    /// <param name="rowAt">Gives a row.</param>
    /// <param name="tolerance">On the scale of correlations. At 0 the triangle gives back every bit of the matrix.</param>
    public static PackedTriangle? OfWhole(int size, Func<int, ReadOnlySpan<double>> rowAt, double tolerance)
    {
        double[] allowed = new double[size];
        for (int i = 0; i < size; i++)
        {
            ReadOnlySpan<double> row = rowAt(i);
            if (row.Length != size)
            {
                return null;
            }

            allowed[i] = tolerance == 0 ? -1 : Math.Sqrt(tolerance * Math.Abs(row[i]));
        }

        // Most matrices that fail do so in any row, before anything large is made.
        for (int j = 0; j < Math.Min(size, 4 * Side); j++)
        {
            double entry = rowAt(size - 1)[j];
            if (!TryMerge(ref entry, rowAt(j)[size - 1], allowed[j], allowed[size - 1]))
            {
                return null;
            }
        }

        var triangle = new PackedTriangle(size);
        for (int top = (size - 1) & -Side; top >= 0; top -= Side)
        {
            if (!triangle.TryPackBand(top, rowAt, allowed))
            {
                return null;
            }
        }

        return triangle;
    }

    [MethodImpl(Simd.Inline)]
    private static bool TryMerge(ref double below, double above, double ofRow, double ofColumn)
    {
        if (BitConverter.DoubleToInt64Bits(below) == BitConverter.DoubleToInt64Bits(above))
        {
            return true;
        }

        bool isNear = ofRow >= 0 && Math.Abs(below - above) <= ofRow * ofColumn;
        below = (below + above) / 2;
        return isNear;
    }

    // The bits in which one row of a tile differs from one column of a band.
    [MethodImpl(Simd.Inline)]
    private static long Difference(ref long tile, nint column, ref long r0, ref long r1, ref long r2, ref long r3) =>
        (tile ^ Unsafe.Add(ref r0, column)) | (Unsafe.Add(ref tile, 1) ^ Unsafe.Add(ref r1, column))
        | (Unsafe.Add(ref tile, 2) ^ Unsafe.Add(ref r2, column)) | (Unsafe.Add(ref tile, 3) ^ Unsafe.Add(ref r3, column));

    [MethodImpl(Simd.Hot)]
    private bool TryPackBand(int top, Func<int, ReadOnlySpan<double>> rowAt, double[] allowed)
    {
        int bottom = Math.Min(top + Side, Size);
        Span<double> band = entries.Span.Slice((int)BandStart(top / Side), (top + Side) * Side);
        band[(bottom - top < Side ? 0 : band.Length)..].Clear();
        for (int i = top; i < bottom; i++)
        {
            ReadOnlySpan<double> row = rowAt(i)[..Size];
            for (int left = 0, at = (i - top) * Side; left < top; left += Side, at += Tile)
            {
                row.Slice(left, Side).CopyTo(band.Slice(at, Side));
            }

            for (int j = top; j <= i; j++)
            {
                double entry = row[j];
                if (!TryMerge(ref entry, rowAt(j)[i], allowed[i], allowed[j]) || double.IsSubnormal(0.5 * entry) || double.IsSubnormal(entry))
                {
                    return false;
                }

                entries[IndexOf(i, j)] = entries[IndexOf(j, i)] = 0.5 * entry;
            }
        }

        // One NaN or infinity spoils the sum. One right of the diagonal differs from its mirror.
        return double.IsFinite(Vectors.Sum(band)) && (bottom == Size || TryMirror(top, rowAt, allowed));
    }

    [MethodImpl(Simd.Hot)]
    private bool TryMirror(int top, Func<int, ReadOnlySpan<double>> rowAt, double[] allowed)
    {
        ref long Bits(int row) => ref Unsafe.As<double, long>(ref MemoryMarshal.GetReference(rowAt(row)[..Size]));

        ref long r0 = ref Bits(top), r1 = ref Bits(top + 1), r2 = ref Bits(top + 2), r3 = ref Bits(top + 3);
        ref long r4 = ref Bits(top + 4), r5 = ref Bits(top + 5), r6 = ref Bits(top + 6), r7 = ref Bits(top + 7);
        long difference = 0;
        for (int left = top + Side; left < Size && difference == 0; left += Side)
        {
            ref long tile = ref Unsafe.As<double, long>(ref entries[IndexOf(left, top)]);
            for (nint j = left, end = Math.Min(left + Side, Size); j < end; j++, tile = ref Unsafe.Add(ref tile, Side))
            {
                difference |= Difference(ref tile, j, ref r0, ref r1, ref r2, ref r3)
                    | Difference(ref Unsafe.Add(ref tile, 4), j, ref r4, ref r5, ref r6, ref r7);
            }
        }

        bool isNear = true;
        for (int i = top; i < top + Side && difference != 0; i++)
        {
            ReadOnlySpan<double> row = rowAt(i);
            for (int j = top + Side; j < Size; j++)
            {
                isNear &= TryMerge(ref entries[IndexOf(j, i)], row[j], allowed[i], allowed[j]);
            }
        }

        return isNear;
    }
}
