namespace RiskModelDsl.Numerics;

/// <summary>Each thread's workspace for one kind of kernel, so that no call allocates. It holds whatever the last call left.</summary>
/// <typeparam name="TUser">The kernel. One that calls another must not share its space.</typeparam>
internal static class Scratch<TUser>
{
    // A larger matrix is not worth holding on to between solves.
    private const int LargestKept = 1 << 20;

    [ThreadStatic]
    private static Matrix? matrix;

    [ThreadStatic]
    private static AlignedArray<double> space;

    public static Span<double> Take(int length)
    {
        if (space.Length < length)
        {
            space = new AlignedArray<double>(length + (length / 4));
        }

        return space.Span[..length];
    }

    public static Matrix TakeMatrix(int rows, int columns)
    {
        Matrix taken = matrix?.Rows == rows && matrix.Columns == columns ? matrix : new Matrix(rows, columns);
        matrix = taken.Entries.Length <= LargestKept ? taken : null;
        return taken;
    }
}
