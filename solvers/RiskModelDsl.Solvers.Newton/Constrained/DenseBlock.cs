using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>A dense symmetric matrix on a run of variables.</summary>
internal abstract class DenseBlock(int start, int dimension)
{
    public int Start => start;

    public int End => start + dimension;

    protected double[] Buffer { get; } = new double[dimension];

    /// <summary>target += weight · block · d, where both vectors hold all the variables.</summary>
    public void AddProduct(ReadOnlySpan<double> d, double weight, Span<double> target)
    {
        Apply(d[Start..End], Buffer);
        Vectors.AddScaled(target[Start..End], weight, Buffer);
    }

    /// <summary>Adds weight times the last variable's row, at the given ascending variables.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddEntries(ReadOnlySpan<int> variables, double weight, Span<double> target)
    {
        Span<double> picked = Scratch<DenseBlock>.Take(variables.Length);
        Face.Pick(RowToDiagonal(variables[^1] - start), variables, start, picked);
        Vectors.AddScaled(target, weight, picked);
    }

    protected abstract ReadOnlySpan<double> RowToDiagonal(int row);

    protected abstract void Apply(ReadOnlySpan<double> d, Span<double> result);
}

/// <summary>A covariance matrix, read where it lies.</summary>
internal sealed class OperatorBlock(DenseOperator matrix, int start) : DenseBlock(start, matrix.Dimension)
{
    protected override ReadOnlySpan<double> RowToDiagonal(int row)
    {
        Span<double> values = Buffer.AsSpan(0, row + 1);
        matrix.Entries.CopyRow(row, values);
        return values;
    }

    protected override void Apply(ReadOnlySpan<double> d, Span<double> result) => matrix.Apply(d, result);
}

/// <summary>A Hessian that is written anew at each point.</summary>
internal sealed class HessianBlock(int start, int dimension) : DenseBlock(start, dimension)
{
    public Matrix Entries { get; } = new(dimension, dimension);

    protected override ReadOnlySpan<double> RowToDiagonal(int row) => Entries.Row(row)[..(row + 1)];

    protected override void Apply(ReadOnlySpan<double> d, Span<double> result) => Kernels.Multiply(Entries, d, result);
}
