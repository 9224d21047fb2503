using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>The entries of a symmetric matrix between one node and some variables: mostly a run of weights, then a few helpers.</summary>
internal sealed class Link
{
    /// <summary>Whoever owns the entries' values may change them between factorisations.</summary>
    public Link(int node, SparseVector entries)
    {
        Node = node;
        Entries = entries;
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

    /// <summary>How many leading entries stand side by side, if they are enough for the vector kernels.</summary>
    public int Run { get; }

    /// <summary>A link to the run of variables from <paramref name="start"/>, then to the helpers, which ascend.</summary>
    public static Link Over(int node, int start, double[] values, params ReadOnlySpan<int> helpers) =>
        new(node, new SparseVector([.. Enumerable.Range(start, values.Length - helpers.Length), .. helpers], values));

    public double Dot(ReadOnlySpan<double> dense)
    {
        ReadOnlySpan<int> indices = Entries.Indices;
        ReadOnlySpan<double> values = Entries.Values;
        double sum = Run == 0 ? 0 : Vectors.Dot(values[..Run], dense.Slice(indices[0], Run));
        for (int k = Run; k < indices.Length; k++)
        {
            sum += values[k] * dense[indices[k]];
        }

        return sum;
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
}
