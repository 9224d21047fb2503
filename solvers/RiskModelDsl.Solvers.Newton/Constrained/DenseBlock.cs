using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>A dense symmetric matrix on a run of variables.</summary>
internal abstract class DenseBlock(int start, int dimension)
{
    private readonly double[] product = new double[dimension];

    public int Start => start;

    public int End => start + dimension;

    /// <summary>target += weight · block · d, where both vectors hold all the variables.</summary>
    public void AddProduct(ReadOnlySpan<double> d, double weight, Span<double> target)
    {
        Apply(d[Start..End], product);
        Vectors.AddScaled(target[Start..End], weight, product);
    }

    /// <summary>Adds weight times the entries of one variable's row, at the given variables.</summary>
    public abstract void AddEntries(int variable, ReadOnlySpan<int> others, double weight, Span<double> target);

    protected abstract void Apply(ReadOnlySpan<double> d, Span<double> result);
}

/// <summary>A covariance matrix, read where it lies.</summary>
internal sealed class OperatorBlock(DenseOperator matrix, int start) : DenseBlock(start, matrix.Dimension)
{
    public override void AddEntries(int variable, ReadOnlySpan<int> others, double weight, Span<double> target)
    {
        for (int k = 0; k < others.Length; k++)
        {
            target[k] += weight * matrix[variable - Start, others[k] - Start];
        }
    }

    protected override void Apply(ReadOnlySpan<double> d, Span<double> result) => matrix.Apply(d, result);
}

/// <summary>A Hessian that is written anew at each point.</summary>
internal sealed class HessianBlock(int start, int dimension) : DenseBlock(start, dimension)
{
    /// <summary>Row after row.</summary>
    public double[] Entries { get; } = new double[checked(dimension * dimension)];

    public override void AddEntries(int variable, ReadOnlySpan<int> others, double weight, Span<double> target)
    {
        ReadOnlySpan<double> row = Row(variable - Start);
        for (int k = 0; k < others.Length; k++)
        {
            target[k] += weight * row[others[k] - Start];
        }
    }

    protected override void Apply(ReadOnlySpan<double> d, Span<double> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = Vectors.Dot(Row(i), d);
        }
    }

    private ReadOnlySpan<double> Row(int i) => Entries.AsSpan(i * (End - Start), End - Start);
}
