namespace RiskModelDsl.Numerics;

/// <summary>The non-zero entries of a vector, in ascending order of index.</summary>
public sealed class SparseVector
{
    private readonly int[] indices;
    private readonly double[] values;

    /// <summary>Keeps the arrays, whose indices must ascend.</summary>
    internal SparseVector(int[] indices, double[] values)
    {
        this.indices = indices;
        this.values = values;
    }

    /// <summary>The number of entries.</summary>
    public int Count => indices.Length;

    /// <summary>Where the entries stand.</summary>
    public ReadOnlySpan<int> Indices => indices;

    /// <summary>The entries.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>The zero vector.</summary>
    public static SparseVector Empty { get; } = new([], []);

    // Most rows cover a run of assets, and then the vector kernels apply.
    private bool IsRun => Count > 0 && indices[^1] - indices[0] == Count - 1;

    /// <summary>The inner product with a dense vector.</summary>
    public double Dot(ReadOnlySpan<double> dense)
    {
        if (IsRun)
        {
            return Vectors.Dot(values, dense.Slice(indices[0], Count));
        }

        double sum = 0;
        for (int k = 0; k < indices.Length; k++)
        {
            sum += values[k] * dense[indices[k]];
        }

        return sum;
    }

    /// <summary>Adds <paramref name="factor"/> times this vector to a dense one.</summary>
    public void AddTo(Span<double> dense, double factor)
    {
        if (IsRun)
        {
            Vectors.AddScaled(dense.Slice(indices[0], Count), factor, values);
            return;
        }

        for (int k = 0; k < indices.Length; k++)
        {
            dense[indices[k]] += factor * values[k];
        }
    }

    /// <summary>Copies these entries.</summary>
    /// <exception cref="ArgumentException">The lengths differ, or the indices do not ascend from 0 or more.</exception>
    public static SparseVector Of(ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        bool isValid = indices.Length == values.Length;
        for (int k = 0; isValid && k < indices.Length; k++)
        {
            isValid = indices[k] > (k == 0 ? -1 : indices[k - 1]);
        }

        return isValid
            ? new(indices.ToArray(), values.ToArray())
            : throw new ArgumentException("There must be one index for each value, in ascending order from 0.", nameof(indices));
    }

    /// <summary>A vector with one entry.</summary>
    public static SparseVector Unit(int index, double value = 1) => new([index], [value]);

    internal static SparseVector Filled(int count, double value) => new(Vectors.Range(count), Vectors.Filled(count, value));

    /// <summary>The entries that are not 0. The first place of <paramref name="dense"/> has the index <paramref name="offset"/>.</summary>
    public static SparseVector FromDense(ReadOnlySpan<double> dense, int offset = 0)
    {
        int count = dense.Length - dense.Count(0.0);
        var vector = new SparseVector(new int[count], new double[count]);
        for (int i = 0, k = 0; k < count; i++)
        {
            if (dense[i] != 0)
            {
                vector.indices[k] = offset + i;
                vector.values[k++] = dense[i];
            }
        }

        return vector;
    }

    /// <summary>Σ |aᵢxᵢ|.</summary>
    internal double DotOfMagnitudes(ReadOnlySpan<double> dense)
    {
        if (IsRun)
        {
            return Vectors.DotOfMagnitudes(values, dense.Slice(indices[0], Count));
        }

        double sum = 0;
        for (int k = 0; k < indices.Length; k++)
        {
            sum += Math.Abs(values[k] * dense[indices[k]]);
        }

        return sum;
    }

    /// <summary>dense += factor · |a|.</summary>
    internal void AddMagnitudesTo(Span<double> dense, double factor)
    {
        if (IsRun)
        {
            Vectors.AddMagnitudes(dense.Slice(indices[0], Count), factor, values);
            return;
        }

        for (int k = 0; k < indices.Length; k++)
        {
            dense[indices[k]] += factor * Math.Abs(values[k]);
        }
    }

    /// <summary>Sets the leading entries to factor · source, for the owner of a row that is used again.</summary>
    internal void Overwrite(ReadOnlySpan<double> source, double factor) => Vectors.Scale(source, factor, values.AsSpan(0, source.Length));

    /// <summary>The same entries, each this many places further on.</summary>
    public SparseVector Shifted(int offset) => offset == 0 ? this : new(Array.ConvertAll(indices, index => index + offset), [.. values]);

    /// <summary>A multiple of this vector.</summary>
    public SparseVector Times(double factor) => factor switch
    {
        1 => this,
        0 => Empty,
        _ => new(indices, Vectors.Scaled(values, factor)),
    };

    /// <summary>This vector with a number added to one entry.</summary>
    public SparseVector Plus(int index, double value) => value == 0 ? this : Plus(Unit(index, value));

    /// <summary>The sum of two vectors.</summary>
    public SparseVector Plus(SparseVector other)
    {
        if (Count == 0 || other.Count == 0)
        {
            return Count == 0 ? other : this;
        }

        if (indices[^1] < other.indices[0])
        {
            return new([.. indices, .. other.indices], [.. values, .. other.values]);
        }

        var mergedIndices = new List<int>(Count + other.Count);
        var mergedValues = new List<double>(Count + other.Count);
        for (int a = 0, b = 0; a < Count || b < other.Count;)
        {
            int index = Math.Min(a < Count ? indices[a] : int.MaxValue, b < other.Count ? other.indices[b] : int.MaxValue);
            double value = (a < Count && indices[a] == index ? values[a++] : 0)
                + (b < other.Count && other.indices[b] == index ? other.values[b++] : 0);
            if (value != 0)
            {
                mergedIndices.Add(index);
                mergedValues.Add(value);
            }
        }

        return new([.. mergedIndices], [.. mergedValues]);
    }
}
