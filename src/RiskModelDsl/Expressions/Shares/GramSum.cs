using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>Gathers a semidefinite matrix as a diagonal plus Σ weight · UᵀU. A weight may be negative. The matrices are kept.</summary>
internal sealed class GramSum(int dimension)
{
    private readonly double[] diagonal = new double[dimension];
    private readonly List<(Matrix Root, double Weight)> squares = [];

    public bool IsEmpty => squares.Count == 0;

    /// <summary>The rows of all the matrices.</summary>
    public int Rank => squares.Sum(part => part.Root.Rows);

    public double Trace => Vectors.Sum(diagonal) + squares.Sum(part => part.Weight * Vectors.Dot(part.Root.Entries, part.Root.Entries));

    public void Add(Matrix root, double weight) => squares.Add((root, weight));

    public void Add(double[] entries, double weight) => Vectors.AddScaled(diagonal, weight, entries);

    /// <summary>In factors, which costs no more than a copy.</summary>
    public SymmetricOperator InFactors() => squares.Exists(part => part.Weight < 0)
        ? new DowndatedOperator(new(Stacked(1), diagonal), new(Stacked(-1), new double[dimension]))
        : new FactorOperator(Stacked(1), diagonal);

    /// <summary>In the form that is quicker to factorise.</summary>
    public SymmetricOperator ForSolving()
    {
        if (3 * Rank < dimension)
        {
            return InFactors();
        }

        Matrix lower = Scratch<GramSum>.TakeMatrix(dimension, dimension);
        lower.Clear();
        squares.ForEach(part => Kernels.AddWeightedGram(lower, 0, part.Root, Vectors.Filled(part.Root.Rows, part.Weight)));
        for (int i = 0; i < dimension; i++)
        {
            lower[i, i] += diagonal[i];
        }

        return new DenseOperator(lower);
    }

    private Matrix Stacked(int sign)
    {
        List<(Matrix Root, double Weight)> parts = squares.FindAll(part => sign * part.Weight > 0);
        if (parts is [var only] && only.Weight == sign)
        {
            return only.Root;
        }

        var stacked = new Matrix(parts.Sum(part => part.Root.Rows), dimension);
        Span<double> rest = stacked.Entries;
        foreach ((Matrix root, double weight) in parts)
        {
            Vectors.Scale(root.Entries, Math.Sqrt(sign * weight), rest);
            rest = rest[root.Entries.Length..];
        }

        return stacked;
    }
}
