using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>A symmetric matrix with every entry of one triangle stored.</summary>
internal sealed class DenseOperator : SymmetricOperator
{
    // Below this size, converting the vectors costs much of what single precision saves.
    private const int RoughFrom = 256;
    private readonly double[] diagonal;
    private RoughTriangle? rough;
    private bool hasBorrowed;
    private FactorOperator? factors;

    /// <summary>Copies the lower triangle.</summary>
    public DenseOperator(Matrix lower)
        : this(new PackedTriangle(lower))
    {
    }

    /// <summary>Keeps the triangle.</summary>
    public DenseOperator(PackedTriangle entries)
    {
        (Entries, diagonal) = (entries, new double[entries.Size]);
        for (int i = 0; i < diagonal.Length; i++)
        {
            diagonal[i] = entries[i, i];
        }
    }

    public override ReadOnlySpan<double> Diagonal => diagonal;

    internal PackedTriangle Entries { get; }

    internal override double RoughError => Dimension < RoughFrom ? 0 : RoughTriangle.Error;

    public override double this[int row, int column] => (uint)row < Dimension && (uint)column < Dimension
        ? Entries[row, column]
        : throw new ArgumentOutOfRangeException((uint)row < Dimension ? nameof(column) : nameof(row));

    public override void Apply(ReadOnlySpan<double> x, Span<double> product) => Entries.Multiply(x, product);

    public override FactorOperator AsFactors() => factors ??= new FactorOperator(Cholesky.PivotedRoot(this), new double[Dimension]);

    internal override void ApplyRoughly(ReadOnlySpan<double> x, Span<double> product)
    {
        if (Dimension >= RoughFrom)
        {
            (rough ?? RoughTriangle.Lent(diagonal) ?? NewRough()).Multiply(x, product);
        }
        else
        {
            Entries.Multiply(x, product);
        }
    }

    internal override void CopyColumn(int index, Span<double> column) => Entries.CopyRow(index, column[..Dimension]);

    internal override SymmetricOperator Select(IEnumerable<int> indices)
    {
        int[] chosen = [.. indices];
        return Gather(chosen, Vectors.Filled(chosen.Length, 1));
    }

    internal override SymmetricOperator Through(IReadOnlyList<SparseVector> columns)
    {
        if (columns.All(column => column.Count == 1))
        {
            return Gather([.. columns.Select(column => column.Indices[0])], [.. columns.Select(column => column.Values[0])]);
        }

        var mapped = new Matrix(columns.Count, columns.Count);
        (double[] product, double[] workspace) = (new double[Dimension], new double[Dimension]);
        for (int i = 0; i < columns.Count; i++)
        {
            Apply(columns[i], product, workspace);
            for (int j = 0; j <= i; j++)
            {
                mapped[i, j] = columns[j].Dot(product);
            }
        }

        return new DenseOperator(mapped);
    }

    internal override void AddTo(Matrix target, int offset, double weight)
    {
        Span<double> row = Scratch<DenseOperator>.Take(Dimension);
        for (int i = 0; i < row.Length; i++)
        {
            Entries.CopyRow(i, row[..(i + 1)]);
            Vectors.AddScaled(target.Row(offset + i)[offset..], weight, row[..(i + 1)]);
        }
    }

    // Fresh memory costs more than a solve, and many a matrix serves only one. So a copy of its own waits until the lent one was lost.
    private RoughTriangle NewRough()
    {
        RoughTriangle? borrowed = hasBorrowed ? null : RoughTriangle.Lend(Entries, diagonal);
        hasBorrowed = true;
        return borrowed ?? (rough = RoughTriangle.Of(Entries, diagonal));
    }

    // A column costs about as much as 16 rows of a whole product, since most of it is read against the grain.
    private void Apply(SparseVector x, double[] product, double[] workspace)
    {
        Array.Clear(product);
        if (16 * x.Count > Dimension)
        {
            Array.Clear(workspace);
            x.AddTo(workspace, 1);
            Apply(workspace, product);
            return;
        }

        for (int k = 0; k < x.Count; k++)
        {
            CopyColumn(x.Indices[k], workspace);
            Vectors.AddScaled(product, x.Values[k], workspace);
        }
    }

    [MethodImpl(Simd.Hot)]
    private DenseOperator Gather(int[] indices, double[] scales)
    {
        var gathered = new Matrix(indices.Length, indices.Length);
        for (int i = 0; i < indices.Length; i++)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)indices[i], (uint)Dimension);
            LongWork.ThrowIfStopped();
            Span<double> row = gathered.Row(i);
            for (int j = 0; j <= i; j++)
            {
                row[j] = scales[i] * scales[j] * Entries[indices[i], indices[j]];
            }
        }

        return new DenseOperator(gathered);
    }
}
