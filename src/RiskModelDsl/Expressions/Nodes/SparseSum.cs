using System.Runtime.InteropServices;
using RiskModelDsl.Exact;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>
/// Adds up many sparse vectors in time near their total length. Coefficients are combined as decimals, so that a proof reads 0.1 + 0.2
/// as 0.3.
/// </summary>
internal static class SparseSum
{
    /// <summary>Σ factorsₖ × rows[k].</summary>
    public static SparseVector Of(SparseVector factors, SparseVector[] rows)
    {
        if (factors.Count == 1)
        {
            return Times(rows[factors.Indices[0]], factors.Values[0]);
        }

        var scaled = new SparseVector[factors.Count];
        for (int k = 0; k < scaled.Length; k++)
        {
            scaled[k] = Times(rows[factors.Indices[k]], factors.Values[k]);
        }

        return Of(scaled);
    }

    public static SparseVector Of(IReadOnlyList<SparseVector> vectors)
    {
        if (vectors.Count <= 1)
        {
            return vectors.Count == 0 ? SparseVector.Empty : vectors[0];
        }

        var sums = new Dictionary<int, double>();
        foreach (SparseVector vector in vectors)
        {
            for (int k = 0; k < vector.Count; k++)
            {
                ref double sum = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, vector.Indices[k], out _);
                sum = Decimals.Sum(sum, vector.Values[k]);
            }
        }

        int[] indices = [.. sums.Where(entry => entry.Value != 0).Select(entry => entry.Key)];
        Array.Sort(indices);
        return new SparseVector(indices, Array.ConvertAll(indices, index => sums[index]));
    }

    public static SparseVector Times(SparseVector vector, double factor) => factor is 1 or -1 or 0 || vector.Count == 0
        ? vector.Times(factor)
        : new([.. vector.Indices], Array.ConvertAll(vector.Values.ToArray(), value => Decimals.Product(factor, value)));

    public static double Dot(SparseVector row, double[] values)
    {
        double sum = 0;
        for (int k = 0; k < row.Count; k++)
        {
            sum = Decimals.Sum(sum, Decimals.Product(row.Values[k], values[row.Indices[k]]));
        }

        return sum;
    }
}
