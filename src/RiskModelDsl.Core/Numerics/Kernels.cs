namespace RiskModelDsl.Numerics;

/// <summary>Dense matrix products.</summary>
internal static class Kernels
{
    /// <summary>result = Ax.</summary>
    public static void Multiply(Matrix a, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            result[i] = Vectors.Dot(a.Row(i), x);
        }
    }

    /// <summary>result = Aᵀw.</summary>
    public static void MultiplyTransposed(Matrix a, ReadOnlySpan<double> w, Span<double> result)
    {
        result.Clear();
        for (int i = 0; i < a.Rows; i++)
        {
            Vectors.AddScaled(result, w[i], a.Row(i));
        }
    }

    /// <summary>
    /// The rank-k update: adds Aᵀ diag(w) A to the lower triangle of the square block of the target that starts at the offset.
    /// Only the first w.Length rows of A count. Weights may have either sign, and a row of weight 0 costs nothing.
    /// </summary>
    public static void AddWeightedGram(Matrix target, int offset, Matrix a, ReadOnlySpan<double> weights)
    {
        for (int k = 0; k < weights.Length; k++)
        {
            for (int i = 0; weights[k] != 0 && i < a.Columns; i++)
            {
                Vectors.AddScaled(target.Row(offset + i).Slice(offset, i + 1), weights[k] * a[k, i], a.Row(k)[..(i + 1)]);
            }
        }
    }

    /// <summary>
    /// The same for long rows: adds A diag(w) Aᵀ to the lower triangle of the square block of the target that starts at the offset.
    /// </summary>
    public static void AddWeightedRowGram(Matrix target, int offset, Matrix a, ReadOnlySpan<double> weights) =>
        AddWeightedGram(target, offset, a.Transposed(), weights);
}
