namespace RiskModelDsl.Numerics;

/// <summary>An immutable positive semidefinite matrix Σ, held densely or as factors.</summary>
public abstract class SymmetricOperator
{
    private double[]? rootDiagonal;

    private protected SymmetricOperator()
    {
    }

    /// <summary>The number of rows and of columns.</summary>
    public int Dimension => Diagonal.Length;

    /// <summary>The entries Σᵢᵢ.</summary>
    public abstract ReadOnlySpan<double> Diagonal { get; }

    /// <summary>√Σᵢᵢ, whose products bound every entry.</summary>
    internal ReadOnlySpan<double> RootDiagonal =>
        rootDiagonal ??= Array.ConvertAll(Diagonal.ToArray(), entry => Math.Sqrt(Math.Max(entry, 0)));

    /// <summary>The usual error of <see cref="ApplyRoughly"/>, as a share of what the product would be if nothing diversified.</summary>
    internal virtual double RoughError => 0;

    /// <summary>The same matrix as UᵀU + D, where it is held densely but was made from far fewer rows than it has.</summary>
    internal FactorOperator? LowRank { get; init; }

    /// <summary>One entry.</summary>
    public abstract double this[int row, int column] { get; }

    /// <summary>Copies a positive semidefinite matrix that is given row after row. Only its lower triangle is read.</summary>
    /// <exception cref="ArgumentException">The number of entries is not the square of the dimension.</exception>
    public static SymmetricOperator Of(int dimension, ReadOnlySpan<double> entries)
    {
        if (dimension < 0 || entries.Length != (long)dimension * dimension)
        {
            throw new ArgumentException("The number of entries must be the square of the dimension.", nameof(entries));
        }

        var matrix = new Matrix(dimension, dimension);
        entries.CopyTo(matrix.Entries);
        return new DenseOperator(matrix);
    }

    /// <summary>Writes Σx to <paramref name="product"/>, which must not overlap <paramref name="x"/>.</summary>
    public abstract void Apply(ReadOnlySpan<double> x, Span<double> product);

    /// <summary>The same matrix as UᵀU + D. A dense one is factorised once, with pivoting, so U has as many rows as Σ has rank.</summary>
    public abstract FactorOperator AsFactors();

    /// <summary>
    /// The rows of G = [U; √D], for which Σ = GᵀG, so that a quadratic form becomes a sum of squares. Those of √D are left out if D is 0.
    /// They are in the order of a norm's dual vector.
    /// </summary>
    public SparseVector[] RootRows()
    {
        FactorOperator matrix = AsFactors();
        return
        [
            .. Enumerable.Range(0, matrix.FactorCount).Select(k => SparseVector.FromDense(matrix.Factor(k))),
            .. Enumerable.Range(0, matrix.HasSpecific ? Dimension : 0)
                .Select(i => SparseVector.Empty.Plus(i, Math.Sqrt(matrix.Specific[i]))),
        ];
    }

    /// <summary>PᵀΣP, in the same form, for the linear map P with these columns. It selects, repeats, flips or mixes variables.</summary>
    internal abstract SymmetricOperator Through(IReadOnlyList<SparseVector> columns);

    /// <summary>The principal submatrix at these indices.</summary>
    internal virtual SymmetricOperator Select(IEnumerable<int> indices) => Through([.. indices.Select(index => SparseVector.Unit(index))]);

    /// <summary>Writes one column, which is also that row.</summary>
    internal abstract void CopyColumn(int index, Span<double> column);

    /// <summary>
    /// Σx to within about <see cref="RoughError"/>, which may be quicker.
    /// It serves the inner iterations of a method that corrects itself with true products.
    /// </summary>
    internal virtual void ApplyRoughly(ReadOnlySpan<double> x, Span<double> product) => Apply(x, product);

    internal double[] Apply(ReadOnlySpan<double> x)
    {
        double[] product = GC.AllocateUninitializedArray<double>(Dimension);
        Apply(x, product);
        return product;
    }

    /// <summary>Adds weight · Σ to the lower triangle of the square block of <paramref name="target"/> that starts at the offset.</summary>
    internal abstract void AddTo(Matrix target, int offset, double weight);
}
