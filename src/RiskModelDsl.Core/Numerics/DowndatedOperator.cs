namespace RiskModelDsl.Numerics;

/// <summary>
/// D + UᵀU − VᵀV, where that is known to be semidefinite. The square JᵀJ of a diagonal plus a low rank has this form, and no other that is
/// linear in its size.
/// </summary>
internal sealed class DowndatedOperator : SymmetricOperator
{
    private readonly double[] diagonal;
    private FactorOperator? factors;

    /// <param name="whole">D + UᵀU.</param>
    /// <param name="removed">VᵀV, with no specific part.</param>
    public DowndatedOperator(FactorOperator whole, FactorOperator removed)
    {
        (Whole, Removed, diagonal) = (whole, removed, [.. whole.Diagonal]);
        Vectors.AddScaled(diagonal, -1, removed.Diagonal);
        Vectors.AtLeast(diagonal, 0, diagonal);
    }

    public FactorOperator Whole { get; }

    public FactorOperator Removed { get; }

    /// <summary>The rows of U and V together.</summary>
    public int FactorCount => Whole.FactorCount + Removed.FactorCount;

    public override ReadOnlySpan<double> Diagonal => diagonal;

    public override double this[int row, int column] => Whole[row, column] - Removed[row, column];

    public override void Apply(ReadOnlySpan<double> x, Span<double> product)
    {
        Whole.Apply(x, product);
        Span<double> exposures = Scratch<DowndatedOperator>.Take(Removed.FactorCount);
        Kernels.Multiply(Removed.Factors, x, exposures);
        Vectors.Scale(exposures, -1);
        Kernels.AddTransposed(Removed.Factors, exposures, product);
    }

    public override FactorOperator AsFactors() => factors ??= new FactorOperator(Cholesky.PivotedRoot(this), new double[Dimension]);

    internal override SymmetricOperator Through(IReadOnlyList<SparseVector> columns) =>
        new DowndatedOperator((FactorOperator)Whole.Through(columns), (FactorOperator)Removed.Through(columns));

    internal override void CopyColumn(int index, Span<double> column)
    {
        Span<double> removed = Scratch<DowndatedOperator>.Take(Dimension);
        Removed.CopyColumn(index, removed);
        Whole.CopyColumn(index, column);
        Vectors.AddScaled(column, -1, removed);
    }

    internal override void AddTo(Matrix target, int offset, double weight)
    {
        Whole.AddTo(target, offset, weight);
        Removed.AddTo(target, offset, -weight);
    }
}
