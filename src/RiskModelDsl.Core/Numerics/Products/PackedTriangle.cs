using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// The lower triangle of a symmetric matrix, in the order in which <see cref="SymmetricProduct{TEntry}"/> streams it: bands of
/// 8 rows, each a run of 8 × 8 tiles up to the diagonal. A diagonal tile is stored whole but halved, since the product uses every
/// tile twice, once transposed. Rows beyond the last are 0.
/// </summary>
internal sealed partial class PackedTriangle
{
    public const int Side = 8;
    public const int Tile = Side * Side;

    private readonly AlignedArray<double> entries;

    /// <summary>Copies the lower triangle.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public PackedTriangle(Matrix lower)
    {
        Size = lower.Rows;
        entries = new AlignedArray<double>(checked((int)BandStart(Simd.RoundUp(Size, Side) / Side)));
        for (int i = 0; i < Size; i++)
        {
            Pack(i, lower.Row(i));
        }
    }

    public int Size { get; }

    public ReadOnlySpan<double> Tiles => entries.Span;

    public double this[int row, int column]
    {
        [MethodImpl(Simd.Inline)]
        get
        {
            (int high, int low) = (Math.Max(row, column), Math.Min(row, column));
            double entry = entries[IndexOf(high, low)];
            return (high ^ low) < Side ? 2 * entry : entry;
        }
    }

    [MethodImpl(Simd.Inline)]
    public static long BandStart(int band) => (long)band * (band + 1) * (Tile / 2);

    public void Multiply(ReadOnlySpan<double> x, Span<double> product, Width width = Width.Native) =>
        SymmetricProduct<double>.Multiply(entries.Span, x[..Size], width).CopyTo(product[..Size]);

    /// <summary>Writes as many entries of a row as the span holds.</summary>
    [MethodImpl(Simd.Hot)]
    public void CopyRow(int row, Span<double> values)
    {
        ReadOnlySpan<double> all = entries.Span;
        int j = 0;
        for (int at = IndexOf(row, 0); j + Side <= Math.Min(row, values.Length); j += Side, at += Tile)
        {
            all.Slice(at, Side).CopyTo(values.Slice(j, Side));
        }

        for (; j < Math.Min((row | (Side - 1)) + 1, values.Length); j++)
        {
            values[j] = this[row, j];
        }

        // The rest is a column of the tiles below.
        for (; j < values.Length; j += Side)
        {
            ReadOnlySpan<double> tile = all.Slice(IndexOf(j, row), Tile - Side + 1);
            Span<double> part = values.Slice(j, Math.Min(Side, values.Length - j));
            for (int k = 0; k < part.Length; k++)
            {
                part[k] = tile[k * Side];
            }
        }
    }

    /// <summary>A matrix with this lower triangle, and zeros above it.</summary>
    public Matrix ToLower()
    {
        var lower = new Matrix(Size, Size);
        for (int i = 0; i < Size; i++)
        {
            CopyRow(i, lower.Row(i)[..(i + 1)]);
        }

        return lower;
    }

    [MethodImpl(Simd.Inline)]
    private static int IndexOf(int row, int column) =>
        (int)BandStart(row >> 3) + ((column >> 3) * Tile) + ((row & (Side - 1)) * Side) + (column & (Side - 1));

    private void Pack(int row, ReadOnlySpan<double> values)
    {
        Span<double> all = entries.Span;
        int j = 0;
        for (int at = IndexOf(row, 0); j + Side <= row; j += Side, at += Tile)
        {
            values.Slice(j, Side).CopyTo(all.Slice(at, Side));
        }

        for (; j <= row; j++)
        {
            all[IndexOf(row, j)] = all[IndexOf(j, row)] = 0.5 * values[j];
        }
    }
}
