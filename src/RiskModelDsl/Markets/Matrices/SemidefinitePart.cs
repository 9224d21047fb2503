using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>X = (G + diag y)₊, the part with positive eigenvalues, and how its diagonal changes with y.</summary>
internal sealed class SemidefinitePart
{
    private readonly SymmetricEigen eigen;
    private readonly double[] kept;

    /// <param name="given">The lower triangle of G.</param>
    /// <param name="shift">y.</param>
    /// <param name="workspace">As large as G.</param>
    public SemidefinitePart(Matrix given, double[] shift, Matrix workspace)
    {
        for (int i = 0; i < given.Rows; i++)
        {
            given.Row(i)[..i].CopyTo(workspace.Row(i));
            workspace[i, i] = given[i, i] + shift[i];
        }

        (Shift, eigen) = (shift, SymmetricEigen.Of(workspace));
        kept = Array.ConvertAll(eigen.Values, value => Math.Max(value, 0));
        Excess = Vectors.Filled(shift.Length, -1);
        double[] squares = new double[shift.Length];
        for (int k = 0; k < kept.Length; k++)
        {
            Vectors.Multiply(eigen.Vectors.Row(k), eigen.Vectors.Row(k), squares);
            Vectors.AddScaled(Excess, kept[k], squares);
        }
    }

    /// <summary>y.</summary>
    public double[] Shift { get; }

    /// <summary>diag X − 1.</summary>
    public double[] Excess { get; }

    /// <summary>‖X‖², in the Frobenius norm.</summary>
    public double SquaredNorm => Vectors.Dot(kept, kept);

    public double SpectralRadius => Vectors.MaxMagnitude(eigen.Values);

    public void AddTo(Matrix lower) => Kernels.AddWeightedGram(lower, 0, eigen.Vectors, kept);

    /// <summary>
    /// The product h ↦ diag(Pᵀ(Ω ∘ P diag(h) Pᵀ)P) with the derivative of diag X, and that matrix's diagonal. P has the eigenvectors as
    /// rows, and Ω the divided differences of max(λ, 0). Those are 1 within the positive side and 0 within the other, so the sum need
    /// only run over the rows of the smaller side. If that is the negative one, it gives what is missing from the identity.
    /// </summary>
    public (Func<double[], double[]> Apply, double[] Diagonal) Derivative()
    {
        (int n, int negatives) = (kept.Length, kept.Count(value => value == 0));
        bool isComplement = 2 * negatives < n;
        (int first, int count) = isComplement ? (0, negatives) : (negatives, n - negatives);
        (Matrix weights, Matrix inner, Matrix outer) = (new(count, n), new(count, n), new(count, n));
        (Matrix rows, Matrix columns) = (eigen.Vectors, new Matrix(n, n));
        for (int a = 0; a < count; a++)
        {
            // A pair from both sides stands for its mirror too.
            double own = eigen.Values[first + a];
            for (int b = 0; b < n; b++)
            {
                weights[a, b] = b >= first && b < first + count ? 1 : 2 * own / (own - eigen.Values[b]);
            }
        }

        // Σₐ Bₐ ∘ (MB)ₐ over the smaller side, or its complement.
        double[] Folded(Matrix middle, Matrix basis, double[] identity)
        {
            double[] sum = isComplement ? [.. identity] : new double[n];
            outer.Clear();
            Kernels.AddProduct(outer, middle, basis);
            for (int a = 0; a < count; a++)
            {
                Vectors.Multiply(outer.Row(a), basis.Row(first + a), outer.Row(a));
                Vectors.AddScaled(sum, isComplement ? -1 : 1, outer.Row(a));
            }

            return sum;
        }

        double[] Apply(double[] h)
        {
            for (int a = 0; a < count; a++)
            {
                Vectors.Multiply(rows.Row(first + a), h, outer.Row(a));
            }

            inner.Clear();
            Kernels.AddProduct(inner, outer, columns);
            Vectors.Multiply(inner.Entries, weights.Entries, inner.Entries);
            return Folded(inner, rows, h);
        }

        Vectors.Multiply(rows.Entries, rows.Entries, columns.Entries);
        double[] diagonal = Folded(weights, columns, Vectors.Filled(n, 1));
        columns = rows.Transposed();
        return (Apply, diagonal);
    }
}
