namespace RiskModelDsl.Numerics;

/// <summary>A symmetric matrix with every entry stored.</summary>
internal sealed class DenseOperator : SymmetricOperator
{
    private readonly Matrix entries;
    private readonly double[] diagonal;
    private FactorOperator? factors;

    /// <summary>Copies the lower triangle.</summary>
    public DenseOperator(Matrix lower)
    {
        entries = new Matrix(lower.Rows, lower.Rows);
        diagonal = new double[lower.Rows];
        for (int i = 0; i < lower.Rows; i++)
        {
            diagonal[i] = lower[i, i];
            for (int j = 0; j <= i; j++)
            {
                entries[i, j] = entries[j, i] = lower[i, j];
            }
        }
    }

    public override ReadOnlySpan<double> Diagonal => diagonal;

    public override double this[int row, int column] => entries[row, column];

    public override void Apply(ReadOnlySpan<double> x, Span<double> product) => Kernels.Multiply(entries, x, product);

    public override FactorOperator AsFactors() => factors ??= new FactorOperator(Cholesky.PivotedRoot(this), new double[Dimension]);

    internal override SymmetricOperator Through(IReadOnlyList<SparseVector> columns)
    {
        var mapped = new Matrix(columns.Count, columns.Count);
        double[] product = new double[Dimension];
        for (int i = 0; i < columns.Count; i++)
        {
            Array.Clear(product);
            for (int k = 0; k < columns[i].Count; k++)
            {
                Vectors.AddScaled(product, columns[i].Values[k], entries.Row(columns[i].Indices[k]));
            }

            for (int j = 0; j <= i; j++)
            {
                mapped[i, j] = columns[j].Dot(product);
            }
        }

        return new DenseOperator(mapped);
    }

    internal override void AddTo(Matrix target, int offset, double weight)
    {
        for (int i = 0; i < Dimension; i++)
        {
            Vectors.AddScaled(target.Row(offset + i).Slice(offset, i + 1), weight, entries.Row(i)[..(i + 1)]);
        }
    }
}
