using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Stands in for the terms that are not separable: gᵀd + ½dᵀHd with d = x − anchor,
/// where H ⪰ 0 is a diagonal, plus weighted outer products, plus dense blocks.
/// </summary>
internal sealed class QuadraticModel(int variables)
{
    private readonly double[] move = new double[variables];

    public double[] Anchor { get; } = new double[variables];

    /// <summary>g.</summary>
    public double[] Slopes { get; } = new double[variables];

    /// <summary>The diagonal part of H.</summary>
    public double[] Diagonal { get; } = new double[variables];

    /// <summary>As much of the diagonal part as is known to leave H semidefinite when taken away.</summary>
    public double[] Detachable { get; } = new double[variables];

    /// <summary>The entries Hᵢᵢ, or bounds on them.</summary>
    public double[] Curvatures { get; } = new double[variables];

    /// <summary>Those of negative weight come last.</summary>
    public List<OuterProducts> LowRank { get; } = [];

    public List<(DenseBlock Block, double Weight)> Dense { get; } = [];

    /// <summary>The size below which slopes are lost among the numbers that cancel in them.</summary>
    public double LeastSlope { get; set; }

    public void ClearCurvature()
    {
        Array.Clear(Diagonal);
        Array.Clear(Detachable);
        Array.Clear(Curvatures);
        LowRank.Clear();
        Dense.Clear();
    }

    public void AddDiagonal(ReadOnlySpan<double> diagonal, int start, double weight, bool isDetachable)
    {
        Vectors.AddScaled(Diagonal.AsSpan(start, diagonal.Length), weight, diagonal);
        if (isDetachable)
        {
            Vectors.AddScaled(Detachable.AsSpan(start, diagonal.Length), weight, diagonal);
        }
    }

    public void AddLowRank(Matrix vectors, int start, double weight) =>
        LowRank.Insert(weight > 0 ? 0 : LowRank.Count, new OuterProducts(vectors, start, weight));

    public void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Vectors.Combine(x[..variables], -1, Anchor, move);
        Slopes.CopyTo(gradient);
        if (!Vectors.AllEqual(move, 0))
        {
            AddProduct(move, gradient);
        }
    }

    /// <summary>target += Hd.</summary>
    public void AddProduct(ReadOnlySpan<double> d, Span<double> target)
    {
        Span<double> product = Scratch<QuadraticModel>.Take(variables);
        Vectors.Multiply(Diagonal, d, product);
        Vectors.AddScaled(target, 1, product);
        foreach ((Matrix vectors, int start, double weight) in LowRank)
        {
            Span<double> exposures = Scratch<QuadraticModel>.Take(vectors.Rows);
            Kernels.Multiply(vectors, d[start..], exposures);
            Vectors.Scale(exposures, weight);
            Kernels.AddTransposed(vectors, exposures, target[start..]);
        }

        foreach ((DenseBlock block, double weight) in Dense)
        {
            block.AddProduct(d, weight, target);
        }
    }

    /// <summary>Weight · Σ vvᵀ over the rows v of a matrix, on the variables from Start on.</summary>
    internal readonly record struct OuterProducts(Matrix Vectors, int Start, double Weight);
}
