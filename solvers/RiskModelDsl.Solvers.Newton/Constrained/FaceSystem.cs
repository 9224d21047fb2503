using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Newton's equations on a face. The rows and the model's outer products are alike: vectors V that border the free block B,
///   Bs + Vᵀλ = −ρ,   Vs − Eλ = −b,
/// with E the softness of a row, or 1/weight of an outer product. So λ solves the small system (E + VB⁻¹Vᵀ)λ = b − VB⁻¹ρ.
/// </summary>
internal sealed class FaceSystem(Polytope polytope, QuadraticModel model, Face face, ProximalMap map)
{
    // A pivot that cancels to less than this share of its entry belongs to a dependent row.
    private const double LeastPivot = 1e-14;

    private readonly FreeBlock block = new(model, face, map, polytope.Length);
    private readonly double[] reduced = new double[polytope.Length];
    private readonly double[] ones = Vectors.Filled(polytope.Length, 1);
    private Matrix border = new(0, polytope.Length);
    private Matrix schur = new(0, 0);
    private double[] pivots = [];
    private double[] duals = [];
    private int size;

    public bool TryFactor(ReadOnlySpan<double> diagonal, ReadOnlySpan<double> softness)
    {
        if (!block.TryFactor(diagonal))
        {
            return false;
        }

        Reserve();
        int next = 0;
        for (; next < softness.Length; next++)
        {
            face.GatherRow(next, Border(next));
            pivots[next] = softness[next];
        }

        foreach ((Matrix vectors, int start, double weight) in model.LowRank)
        {
            for (int k = 0; k < vectors.Rows; k++, next++)
            {
                face.Gather(vectors.Row(k), start, Border(next));
                pivots[next] = 1 / weight;
            }
        }

        for (int j = 0; j < size; j++)
        {
            block.SolveLower(Border(j));
        }

        schur.Clear();
        Kernels.AddWeightedRowGram(schur, 0, border, size, ones.AsSpan(0, face.Count));
        for (int j = 0; j < size; j++)
        {
            Eliminate(j, softness: pivots[j]);
        }

        return true;
    }

    /// <summary>Writes the move Zs and the change of the rows' multipliers.</summary>
    public void Solve(ReadOnlySpan<double> residual, ReadOnlySpan<double> rowResiduals, Span<double> move, Span<double> multiplierMove)
    {
        Span<double> s = reduced.AsSpan(0, face.Count), lambda = duals.AsSpan(0, size);
        face.Gather(residual, 0, s);
        block.SolveLower(s);
        for (int j = 0; j < size; j++)
        {
            lambda[j] = (j < rowResiduals.Length ? rowResiduals[j] : 0)
                - Vectors.Dot(Border(j), s) - Vectors.Dot(schur.Row(j)[..j], lambda[..j]);
        }

        Vectors.Divide(1, lambda, pivots.AsSpan(0, size), lambda);
        for (int j = size - 1; j >= 0; j--)
        {
            Vectors.AddScaled(lambda[..j], -lambda[j], schur.Row(j)[..j]);
            Vectors.AddScaled(s, lambda[j], Border(j));
        }

        block.SolveUpper(s);
        Vectors.Scale(s, -1);
        face.Scatter(s, move);
        lambda[..rowResiduals.Length].CopyTo(multiplierMove);
    }

    private Span<double> Border(int j) => border.Row(j)[..face.Count];

    // One more row of the small system's LDLᵀ. Negative weights come last, so each pivot has the sign of its softness.
    private void Eliminate(int j, double softness)
    {
        Span<double> row = schur.Row(j);
        for (int k = 0; k < j; k++)
        {
            row[k] -= Vectors.Dot(row[..k], schur.Row(k)[..k]);
        }

        double entry = row[j], pivot = entry + softness;
        for (int k = 0; k < j; k++)
        {
            pivot -= row[k] * row[k] / pivots[k];
            row[k] /= pivots[k];
        }

        pivots[j] = softness > 0 ? Math.Max(pivot, Math.Max(softness, LeastPivot * entry)) : Math.Min(pivot, LeastPivot * softness);
    }

    private void Reserve()
    {
        size = polytope.Rows.Length;
        foreach (QuadraticModel.OuterProducts products in model.LowRank)
        {
            size += products.Vectors.Rows;
        }

        if (schur.Rows < size)
        {
            (schur, pivots, duals) = (new Matrix(size, size), new double[size], new double[size]);
        }

        if (border.Rows < size)
        {
            border = Scratch<FaceSystem>.TakeMatrix(size, polytope.Length);
        }
    }
}
