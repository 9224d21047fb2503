using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>The entries of a symmetric matrix between one node and some variables: mostly a run of weights, then a few helpers.</summary>
internal sealed class Link
{
    public Link(int node, SparseVector entries, bool isConstant = false)
    {
        (Node, Entries, IsConstant) = (node, entries, isConstant);
        ReadOnlySpan<int> indices = entries.Indices;
        int run = indices.Length;
        while (run > 0 && indices[run - 1] - indices[0] != run - 1)
        {
            run--;
        }

        Run = run < 8 ? 0 : run;
    }

    public int Node { get; }

    public SparseVector Entries { get; }

    /// <summary>If not, whoever owns the entries' values may change them between factorisations.</summary>
    public bool IsConstant { get; }

    /// <summary>How many leading entries stand side by side, if they are enough for the vector kernels.</summary>
    public int Run { get; }

    /// <summary>A link to the run of variables from <paramref name="start"/>, then to the helpers, which ascend.</summary>
    public static Link Over(int node, int start, double[] values, params ReadOnlySpan<int> helpers) =>
        new(node, new SparseVector([.. Enumerable.Range(start, values.Length - helpers.Length), .. helpers], values));

    /// <summary>Adds the row's product with a vector to its node's level, and the column's to the forces on the variables.</summary>
    public void AddProduct(ReadOnlySpan<double> vector, Span<double> levels, Span<double> forces)
    {
        ReadOnlySpan<int> indices = Entries.Indices;
        ReadOnlySpan<double> values = Entries.Values;
        double factor = vector[Node], sum = Run == 0 ? 0 : AddProductOfRun(vector, factor, forces);
        for (int k = Run; k < indices.Length; k++)
        {
            sum += values[k] * vector[indices[k]];
            forces[indices[k]] += factor * values[k];
        }

        levels[Node] += sum;
    }

    public void AddTo(Span<double> dense, double factor)
    {
        ReadOnlySpan<int> indices = Entries.Indices;
        ReadOnlySpan<double> values = Entries.Values;
        if (Run > 0 && factor != 0)
        {
            Vectors.AddScaled(dense.Slice(indices[0], Run), factor, values[..Run]);
        }

        for (int k = Run; k < indices.Length && factor != 0; k++)
        {
            dense[indices[k]] += factor * values[k];
        }
    }

    private double AddProductOfRun(ReadOnlySpan<double> vector, double factor, Span<double> forces) => Simd.Loop(
        new BothWays(Entries.Values[..Run], vector.Slice(Entries.Indices[0], Run), factor, forces.Slice(Entries.Indices[0], Run)), Run);

    // Many scenarios do not fit in the cache, so each row is read once for both products.
    private readonly ref struct BothWays(ReadOnlySpan<double> row, ReadOnlySpan<double> vector, double factor, Span<double> forces) : ILoop
    {
        private readonly ReadOnlySpan<double> row = row, vector = vector;
        private readonly Span<double> forces = forces;

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T sum = default, lanes = T.Of(factor);
            for (int i = start; i < end; i += T.Count)
            {
                T entry = T.Load(in row[i]);
                sum = T.MultiplyAdd(entry, T.Load(in vector[i]), sum);
                T.MultiplyAdd(entry, lanes, T.Load(in forces[i])).Store(ref forces[i]);
            }

            return sum.Sum();
        }
    }
}
