using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Links to multiply by. Those that are constant and scattered are packed into one array, since a helper's row is so short.
/// </summary>
internal sealed class LinkSet
{
    private readonly Link[] unpacked;
    private readonly (int Node, int End)[] rows;
    private readonly int[] indices;
    private readonly double[] values;

    public LinkSet(List<Link> links)
    {
        static bool IsPacked(Link link) => link is { IsConstant: true, Run: 0 };
        List<Link> packed = links.FindAll(IsPacked);
        unpacked = [.. links.FindAll(link => !IsPacked(link))];
        int count = packed.Sum(link => link.Entries.Count), end = 0;
        (rows, indices, values) = (new (int, int)[packed.Count], new int[count], new double[count]);
        for (int r = 0; r < rows.Length; r++)
        {
            packed[r].Entries.Indices.CopyTo(indices.AsSpan(end));
            packed[r].Entries.Values.CopyTo(values.AsSpan(end));
            rows[r] = (packed[r].Node, end += packed[r].Entries.Count);
        }
    }

    /// <summary>Adds each row's product with a vector to its node's level, and each column's to the forces on the variables.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddProduct(ReadOnlySpan<double> vector, Span<double> levels, Span<double> forces)
    {
        foreach (Link link in unpacked)
        {
            link.AddProduct(vector, levels, forces);
        }

        ReadOnlySpan<int> columns = indices;
        ReadOnlySpan<double> entries = values;
        int k = 0;
        foreach ((int node, int end) in rows)
        {
            (double factor, double sum) = (vector[node], 0);
            for (; k < end; k++)
            {
                (int i, double entry) = (columns[k], entries[k]);
                sum += entry * vector[i];
                forces[i] += factor * entry;
            }

            levels[node] += sum;
        }
    }
}
