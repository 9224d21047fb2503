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

    private double AddProductOfRun(ReadOnlySpan<double> vector, double factor, Span<double> forces)
    {
        ReadOnlySpan<double> values = Entries.Values[..Run];
        if (factor != 0)
        {
            Vectors.AddScaled(forces.Slice(Entries.Indices[0], Run), factor, values);
        }

        return Vectors.Dot(values, vector.Slice(Entries.Indices[0], Run));
    }
}
