using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>J = diag a + LᵀR, with few rows in L and R: the slopes of the assets' own shares in a factor model.</summary>
internal sealed class FactorJacobian : Jacobian
{
    // Room for the outer products that a map adds to the factors: the risk's lean, its total, the targets, and the mean.
    private const int Spare = 4;

    // Each pool whose level may move adds a row. One beyond these is held to its level, which only shortens a step.
    private const int MostPools = 24;

    // With fewer assets than this for each row of L, the dense kernels are as quick.
    private const int AssetsPerRow = 8;

    private readonly double[] diagonal;
    private readonly Matrix left;
    private readonly Matrix right;
    private int rank;
    private (double[] Diagonal, Matrix Added, Matrix Removed)? square;

    private FactorJacobian(double[] diagonal, int capacity)
        : base(diagonal.Length, diagonal.Length) =>
        (this.diagonal, left, right) = (diagonal, new Matrix(capacity, Rows), new Matrix(capacity, Rows));

    public static bool Suits(SymmetricOperator? sigma) =>
        sigma is FactorOperator factors && AssetsPerRow * (factors.FactorCount + Spare) <= factors.Dimension;

    /// <summary>diag(marginals) + diag(exposures) H, where either part may be left out.</summary>
    public static FactorJacobian OfContributions(double[] exposures, double[]? marginals, RiskCurvature? curvature)
    {
        var sigma = (FactorOperator?)curvature?.Matrix;
        var slopes = new FactorJacobian([.. marginals ?? new double[exposures.Length]], (sigma?.FactorCount ?? 0) + Spare);
        if (sigma is not null)
        {
            double[] sizes = Vectors.Scaled(exposures, curvature!.Factor);
            Vectors.AddScaled(slopes.diagonal, 1, Vectors.Product(sizes, sigma.Specific));
            for (; slopes.rank < sigma.FactorCount; slopes.rank++)
            {
                Vectors.Multiply(sizes, sigma.Factor(slopes.rank), slopes.left.Row(slopes.rank));
                sigma.Factor(slopes.rank).CopyTo(slopes.right.Row(slopes.rank));
            }

            slopes.AddOuter(Vectors.Scaled(Vectors.Product(exposures, curvature.Direction), -curvature.Lean), curvature.Direction);
        }

        return slopes;
    }

    public override ReadOnlySpan<double> Row(int row)
    {
        double[] entries = new double[Columns];
        Kernels.AddTransposed(right, [.. Enumerable.Range(0, rank).Select(k => left[k, row])], entries);
        entries[row] += diagonal[row];
        return entries;
    }

    public override double[] Apply(ReadOnlySpan<double> d) => Product(right, left, d);

    public override double[] ApplyTransposed(ReadOnlySpan<double> w) => Product(left, right, w);

    public override void AddSquareTo(GramSum sum, double weight)
    {
        (double[] squares, Matrix added, Matrix removed) = square ??= Square();
        sum.Add(squares, weight);
        sum.Add(added, weight);
        sum.Add(removed, -weight);
    }

    public override Jacobian Under(Envelope envelope, Func<int, bool> isFree)
    {
        Pool[] moving = [.. envelope.Pools.Select(pool => (Pool: pool, Free: pool.Members.Count(isFree)))
            .Where(each => each.Free > 0).OrderByDescending(each => each.Free).Take(MostPools).Select(each => each.Pool)];
        var root = new FactorJacobian(Vectors.Product(diagonal, envelope.Roots), rank + moving.Length);
        for (; root.rank < rank; root.rank++)
        {
            Vectors.Multiply(left.Row(root.rank), envelope.Roots, root.left.Row(root.rank));
            envelope.SubtractLevels(root.left.Row(root.rank));
            right.Row(root.rank).CopyTo(root.right.Row(root.rank));
        }

        foreach ((int[] pool, double freedom) in moving)
        {
            Array.ForEach(pool, j => (root.left[root.rank, j], root.right[root.rank, j]) = (-freedom / pool.Length, root.diagonal[j]));
            root.rank++;
        }

        return root;
    }

    public override void AddOuter(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        left.CopyTo(this.left.Row(rank));
        right.CopyTo(this.right.Row(rank++));
    }

    public override void AddToRow(int row, double factor, SparseVector exposure) => diagonal[row] += factor * exposure.Values[0];

    public override void ScaleRows(ReadOnlySpan<double> scales)
    {
        Vectors.Multiply(diagonal, scales, diagonal);
        for (int k = 0; k < rank; k++)
        {
            Vectors.Multiply(left.Row(k), scales, left.Row(k));
        }
    }

    private double[] Product(Matrix first, Matrix second, ReadOnlySpan<double> v)
    {
        (double[] inner, double[] product) = (new double[rank], new double[Rows]);
        Kernels.MultiplyRows(first, v, inner);
        Kernels.MultiplyTransposedPlusDiagonal(second, inner, diagonal, v, product);
        return product;
    }

    // JᵀJ = diag a² + EᵀR + RᵀE with E = L diag a + ½LLᵀR. For each pair of rows, erᵀ + reᵀ = ½(e + r)(e + r)ᵀ − ½(e − r)(e − r)ᵀ,
    // which cancels least when the two are scaled to the same length.
    private (double[], Matrix, Matrix) Square()
    {
        (Matrix halfGram, Matrix added, Matrix removed) = (new(rank, right.Rows), new(rank, Rows), new(rank, Rows));
        Kernels.AddWeightedRowGram(halfGram, 0, left, rank, Vectors.Filled(Rows, 0.5));
        for (int k = 0; k < rank; k++)
        {
            Vectors.Multiply(left.Row(k), diagonal, added.Row(k));
            for (int j = 0; j < k; j++)
            {
                halfGram[j, k] = halfGram[k, j];
            }
        }

        Kernels.AddProduct(added, halfGram, right);
        for (int k = 0; k < rank; k++)
        {
            Span<double> e = added.Row(k), r = right.Row(k);
            double balance = Math.Sqrt(Math.Sqrt(Vectors.Dot(r, r) / Vectors.Dot(e, e)));
            (double ofE, double ofR) = balance is 0 or double.PositiveInfinity or double.NaN
                ? (0, 0)
                : (Math.Sqrt(0.5) * balance, Math.Sqrt(0.5) / balance);
            Vectors.Scale(e, ofE);
            Vectors.Combine(e, -ofR, r, removed.Row(k));
            Vectors.AddScaled(e, ofR, r);
        }

        return (Vectors.Product(diagonal, diagonal), added, removed);
    }
}
