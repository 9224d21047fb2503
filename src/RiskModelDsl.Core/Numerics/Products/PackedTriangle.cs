using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// The lower triangle of a symmetric matrix, in the order in which <see cref="SymmetricProduct{TEntry}"/> streams it: bands of
/// 8 rows, each a run of 8 × 8 tiles up to the diagonal. A diagonal tile is stored whole but halved, since the product uses every
/// tile twice, once transposed. Rows beyond the last are 0.
/// </summary>
internal sealed class PackedTriangle
{
    public const int Side = 8;
    public const int Tile = Side * Side;

    // From this size the matrix outgrows a core's own cache, and a copy of half the bytes is nearly twice as quick to multiply.
    private const int RoughFrom = 384;
    private readonly AlignedArray<double> entries;
    private readonly AlignedArray<float> roughEntries;
    private readonly double roughUnit;

    /// <summary>Copies the lower triangle.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public PackedTriangle(Matrix lower, double largestEntry)
    {
        Size = lower.Rows;
        entries = new AlignedArray<double>(checked((int)BandStart(Simd.RoundUp(Size, Side) / Side)));
        for (int i = 0; i < Size; i++)
        {
            Pack(i, lower.Row(i));
        }

        if (Size >= RoughFrom && largestEntry is > 1e-290 and < 1e290)
        {
            roughUnit = Math.ScaleB(1, Math.ILogB(largestEntry));
            roughEntries = new AlignedArray<float>(entries.Length);
            Narrow(entries.Span, 1 / roughUnit, roughEntries.Span);
        }
    }

    public int Size { get; }

    public bool HasRoughCopy => roughEntries.Length > 0;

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
        SymmetricProduct<double>.Multiply(entries.Span, 1, x[..Size], product[..Size], width);

    /// <summary>The product with the entries rounded to single precision. The sums stay in double precision.</summary>
    public void MultiplyRoughly(ReadOnlySpan<double> x, Span<double> product, Width width = Width.Native) =>
        SymmetricProduct<float>.Multiply(roughEntries.Span, roughUnit, x[..Size], product[..Size], width);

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

        for (; j < values.Length; j++)
        {
            values[j] = this[row, j];
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int IndexOf(int row, int column) =>
        (int)BandStart(row >> 3) + ((column >> 3) * Tile) + ((row & (Side - 1)) * Side) + (column & (Side - 1));

    [MethodImpl(Simd.Hot)]
    private static void Narrow(ReadOnlySpan<double> source, double factor, Span<float> target)
    {
        for (int k = 0; k < source.Length; k++)
        {
            target[k] = (float)(factor * source[k]);
        }
    }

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
