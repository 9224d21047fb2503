using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>B = Zᵀ(diagonal + dense blocks)Z = LLᵀ on a face. Only the columns that a dense block reaches need a Cholesky factor.</summary>
internal sealed class FreeBlock(QuadraticModel model, Face face, ProximalMap map, int length)
{
    // Multiples of the largest curvature. A matrix that the second does not make positive definite is not finite.
    private const double FirstRaise = 1e-10;
    private const double MostRaise = 1e4;

    private readonly double[] inverseRoots = new double[length];
    private readonly double[] tiedColumn = new double[map.Rates.Length == 0 ? 0 : length];
    private readonly double[] tiedProduct = new double[map.Rates.Length == 0 ? 0 : length];
    private Matrix factor = new(0, 0);
    private int denseCount;

    /// <summary>False if the matrix is not finite.</summary>
    public bool TryFactor(ReadOnlySpan<double> diagonal)
    {
        Span<double> entries = inverseRoots.AsSpan(0, face.Count);
        ReadOnlySpan<int> free = face.Free;
        for (int k = 0; k < entries.Length; k++)
        {
            entries[k] = diagonal[free[k]];
        }

        if (face.ScaleColumn >= 0)
        {
            entries[face.ScaleColumn] += map.TiedSum(diagonal);
        }

        denseCount = model.Dense.Count == 0 ? 0 : face.CountBefore(model.Anchor.Length);
        Vectors.Sqrt(entries[denseCount..], entries[denseCount..]);
        Vectors.Invert(entries[denseCount..], entries[denseCount..]);
        return denseCount == 0 || TryFactorDense(entries);
    }

    /// <summary>Overwrites v with L⁻¹v.</summary>
    public void SolveLower(Span<double> v)
    {
        Cholesky.SolveLower(factor, v[..denseCount]);
        Vectors.Multiply(v[denseCount..], inverseRoots.AsSpan(denseCount..v.Length), v[denseCount..]);
    }

    /// <summary>Overwrites v with L⁻ᵀv.</summary>
    public void SolveUpper(Span<double> v)
    {
        Cholesky.SolveUpper(factor, v[..denseCount]);
        Vectors.Multiply(v[denseCount..], inverseRoots.AsSpan(denseCount..v.Length), v[denseCount..]);
    }

    // A Hessian from differences may be a little indefinite; its diagonal is then raised until it is not.
    private bool TryFactorDense(ReadOnlySpan<double> diagonal)
    {
        if (factor.Rows < denseCount)
        {
            int capacity = Math.Min(Simd.RoundUp(denseCount + (denseCount / 8), 200), model.Anchor.Length);
            factor = Scratch<FreeBlock>.TakeMatrix(capacity, capacity);
        }

        for (double raise = 0; raise < MostRaise; raise = Math.Max(100 * raise, FirstRaise))
        {
            Assemble(diagonal, raise * Vectors.MaxMagnitude(model.Curvatures));
            if (Cholesky.TryFactor(factor, denseCount))
            {
                return true;
            }
        }

        return false;
    }

    private void Assemble(ReadOnlySpan<double> diagonal, double raise)
    {
        ReadOnlySpan<int> free = face.Free;
        for (int k = 0; k < denseCount; k++)
        {
            factor.Row(k)[..k].Clear();
            factor[k, k] = diagonal[k] + raise;
        }

        foreach ((DenseBlock block, double weight) in model.Dense)
        {
            (int first, int end) = (face.CountBefore(block.Start), face.CountBefore(block.End));
            for (int k = first; k < end; k++)
            {
                block.AddEntries(free[first..(k + 1)], weight, factor.Row(k)[first..]);
            }
        }

        if (face.ScaleColumn >= 0)
        {
            AddTiedColumn(face.ScaleColumn);
        }
    }

    private void AddTiedColumn(int column)
    {
        Array.Clear(tiedProduct);
        Array.Clear(tiedColumn);
        face.Rates.CopyTo(tiedColumn);
        foreach ((DenseBlock block, double weight) in model.Dense)
        {
            block.AddProduct(tiedColumn, weight, tiedProduct);
        }

        face.Gather(tiedProduct, 0, tiedColumn.AsSpan(0, face.Count));
        for (int k = 0; k < denseCount; k++)
        {
            factor[Math.Max(k, column), Math.Min(k, column)] += tiedColumn[k];
        }
    }
}
