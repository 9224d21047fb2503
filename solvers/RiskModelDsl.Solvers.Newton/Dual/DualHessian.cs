using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// The negated Hessian of the dual function, B C Bᵀ. B holds the factors that have a weight and the gradients of the rows that have a price
/// or are broken, over the variables that are off their bounds and kinks. C holds those variables' compliances.
/// </summary>
internal sealed class DualHessian(SeparableProgram program, DualFunction dual)
{
    private const int RowsAtOnce = 16;

    private readonly int[] free = new int[program.Length];
    private readonly double[] weights = new double[program.Length + 1], gradient = new double[program.Length];
    private Matrix columns = new(0, 0);
    private int freeCount;

    /// <summary>The rows that are unknowns. They come after the factors.</summary>
    public List<int> Rows { get; } = [];

    /// <summary>Where each block's factors begin; −1 if it has no weight.</summary>
    public int[] FirstFactors { get; } = new int[program.Blocks.Count];

    public int FirstRow { get; private set; }

    public int Size => FirstRow + Rows.Count;

    /// <summary>Its lower triangle. One more row holds B C (x − anchor).</summary>
    public Matrix Lower { get; private set; } = new(0, 0);

    /// <summary>For each row, what its diagonal entry would be if all variables were free.</summary>
    public double[] Ceilings { get; } = new double[program.Rows.Count];

    public void Build()
    {
        ChooseUnknowns();
        double meanCompliance = FindFree();
        for (int b = 0; b < FirstFactors.Length; b++)
        {
            for (int k = 0; FirstFactors[b] >= 0 && k < program.Blocks[b].Rows; k++)
            {
                Gather(program.Blocks[b].Row(k), columns.Row(FirstFactors[b] + k));
            }
        }

        for (int j = 0; j < Rows.Count; j++)
        {
            Array.Clear(gradient);
            dual.AddGradient(program.Sums[Rows[j]], gradient);
            Ceilings[j] = meanCompliance * Vectors.Dot(gradient, gradient);
            AddFactors(program.Sums[Rows[j]]);
            Gather(gradient, columns.Row(FirstRow + j));
        }

        Vectors.Combine(dual.X, -1, dual.Anchor, gradient);
        Gather(gradient, columns.Row(Size));
        Lower.Clear();
        Kernels.AddWeightedRowGram(Lower, 0, columns, Size + 1, weights.AsSpan(0, freeCount + 1));
    }

    private void ChooseUnknowns()
    {
        FirstRow = 0;
        for (int b = 0; b < FirstFactors.Length; b++)
        {
            FirstFactors[b] = dual.BlockWeights[b] > 0 ? FirstRow : -1;
            FirstRow += dual.BlockWeights[b] > 0 ? program.Blocks[b].Rows : 0;
        }

        Rows.Clear();
        for (int r = 0; r < program.Rows.Count; r++)
        {
            if (dual.Prices[r] != 0 || dual.Excess(r) != 0 || program.Sums[r].IsEquality)
            {
                Rows.Add(r);
            }
        }

        if (Lower.Rows <= Size)
        {
            int room = Simd.RoundUp(program.Blocks.Sum(block => block.Rows) + Rows.Count + 1, RowsAtOnce);
            (Lower, columns) = (new Matrix(room, room), Scratch<DualHessian>.TakeMatrix(room, program.Length + 1));
        }
    }

    // Returns the mean compliance that the variables would have if they were free.
    [MethodImpl(Simd.Hot)]
    private double FindFree()
    {
        (double[] compliances, int count) = (dual.Compliances, 0);
        for (int i = 0; i < compliances.Length; i++)
        {
            (free[count], weights[count]) = (i, compliances[i]);
            count += compliances[i] > 0 ? 1 : 0;
        }

        (freeCount, weights[count]) = (count, dual.Shared?.Compliance ?? 0);
        return count > 0 ? Vectors.Sum(weights.AsSpan(0, count)) / count : compliances.Length / Vectors.Sum(dual.Curvatures);
    }

    private void AddFactors(PricedSum sum)
    {
        foreach ((int block, double weight, double[] center) in sum.Risks)
        {
            Span<double> pull = Scratch<DualHessian>.Take(center.Length);
            Vectors.Combine(dual.Guesses[block], -1, center, pull);
            Vectors.Scale(pull, 2 * weight);
            Kernels.AddTransposed(program.Blocks[block], pull, gradient);
        }
    }

    // The shared variable takes the last place.
    [MethodImpl(Simd.Hot)]
    private void Gather(ReadOnlySpan<double> source, Span<double> target)
    {
        ReadOnlySpan<int> indices = free.AsSpan(0, freeCount);
        Span<double> gathered = target[..indices.Length];
        for (int k = 0; k < indices.Length; k++)
        {
            gathered[k] = (uint)indices[k] < (uint)source.Length ? source[indices[k]] : 0;
        }

        target[indices.Length] = dual.Shared is { Compliance: > 0 } shared ? Vectors.Dot(source, shared.Rates) : 0;
    }
}
