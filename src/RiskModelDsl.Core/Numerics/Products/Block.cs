using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>A rectangle of pinned memory, stored by rows. Nothing is checked: <see cref="Kernels"/> does that.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Block(double* first, int rows, int columns, int stride)
{
    public readonly int Rows = rows;
    public readonly int Columns = columns;
    public readonly int Stride = stride;

    public Block(double* first, Matrix whole)
        : this(first, whole.Rows, whole.Columns, whole.Columns)
    {
    }

    public long Area => (long)Rows * Columns;

    [MethodImpl(Simd.Inline)]
    public double* Row(int row) => first + ((nint)row * Stride);

    /// <summary>The part that begins at this corner, with at most so many rows and columns.</summary>
    [MethodImpl(Simd.Inline)]
    public Block Slice(int row, int column, int mostRows, int mostColumns) =>
        new(Row(row) + column, Math.Min(mostRows, Rows - row), Math.Min(mostColumns, Columns - column), Stride);
}
