namespace RiskModelDsl.Numerics;

/// <summary>A dense matrix, stored by rows.</summary>
internal sealed class Matrix
{
    private readonly double[] values;

    public Matrix(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        values = new double[checked(rows * columns)];
    }

    public int Rows { get; }

    public int Columns { get; }

    public ref double this[int row, int column] => ref values[(row * Columns) + column];

    public Span<double> Row(int row) => values.AsSpan(row * Columns, Columns);

    /// <summary>All entries, row after row.</summary>
    public Span<double> Entries => values;

    public void Clear() => Array.Clear(values);

    public Matrix Transposed()
    {
        var transposed = new Matrix(Columns, Rows);
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Columns; j++)
            {
                transposed[j, i] = this[i, j];
            }
        }

        return transposed;
    }
}
