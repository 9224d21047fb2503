using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// LDLᵀ of the regularised matrix. It is quasi-definite, so the local nodes can be eliminated in a fixed order; what their dense rows
/// leave on the retained nodes is gathered into one rank-k update.
/// </summary>
internal sealed class KktFactors
{
    // A few roundings of the magnitudes that cancel in a pivot.
    private const double PivotRoundOff = 1e-15;

    private readonly KktMatrix matrix;
    private readonly KktLayout layout;
    private readonly KktEntries entries;
    private readonly DenseFactors retained;

    // By node. Once a node is eliminated, its pivot gives way to its inverse.
    private readonly double[] pivots, pivotSizes;

    // The two nodes of each entry of L, and the node of each dense row.
    private readonly (int From, int To)[] edges;
    private readonly int[] denseNodes;

    private readonly double[] denseWeights, denseWork, retainedWork;

    public KktFactors(KktMatrix matrix)
    {
        this.matrix = matrix;
        layout = new KktLayout(matrix);
        retained = new DenseFactors(matrix, layout);
        entries = new KktEntries(matrix, layout, retained.Lower);
        (pivots, pivotSizes) = (new double[matrix.Size], new double[matrix.Size]);
        (edges, denseNodes) = (new (int, int)[layout.Pattern.Length], new int[layout.DenseRowCount]);
        for (int p = 0; p < layout.LocalCount; p++)
        {
            for (int e = layout.PatternStart[p]; e < layout.PatternStart[p + 1]; e++)
            {
                edges[e] = (layout.Nodes[p], layout.Nodes[layout.Pattern[e]]);
            }

            if (layout.DenseRow[p] >= 0)
            {
                denseNodes[layout.DenseRow[p]] = layout.Nodes[p];
            }
        }

        (denseWeights, denseWork) = (new double[denseNodes.Length], new double[denseNodes.Length]);
        retainedWork = new double[layout.RetainedCount];
    }

    public int DenseSize => layout.RetainedCount;

    /// <summary>False if the definite part is not so, even with its diagonal raised by this share.</summary>
    public bool TryFactor(double boost)
    {
        entries.Load();
        int variables = matrix.Variables;
        Vectors.Combine(matrix.Diagonal.AsSpan(0, variables), 1, matrix.Regularization.AsSpan(0, variables), pivots.AsSpan(0, variables));
        Vectors.Combine(matrix.Diagonal.AsSpan(variables), -1, matrix.Regularization.AsSpan(variables), pivots.AsSpan(variables));
        TensorPrimitives.Abs<double>(pivots, pivotSizes);
        EliminateLocals();
        for (int i = 0; i < retainedWork.Length; i++)
        {
            retained.Lower[i, i] += pivots[layout.Nodes[layout.LocalCount + i]];
        }

        for (int r = 0; r < denseNodes.Length; r++)
        {
            double inverse = pivots[denseNodes[r]];
            denseWeights[r] = Math.Abs(inverse) * KktMatrix.Rigid > 10 ? -inverse : 0;
        }

        Kernels.AddWeightedGram(retained.Lower, 0, entries.DenseRows, denseWeights);
        return retained.TryFactor(boost);
    }

    [MethodImpl(Simd.Hot)]
    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        (double[] multipliers, (int From, int To)[] pairs) = (entries.Columns, edges);
        rightSide.CopyTo(solution);
        for (int e = 0; e < pairs.Length; e++)
        {
            solution[pairs[e].To] -= multipliers[e] * solution[pairs[e].From];
        }

        SolveRetained(solution);
        for (int e = pairs.Length - 1; e >= 0; e--)
        {
            solution[pairs[e].From] -= multipliers[e] * solution[pairs[e].To];
        }
    }

    // Divides by the local pivots, and takes the dense rows forward and back around the dense solve.
    [MethodImpl(Simd.Hot)]
    private void SolveRetained(Span<double> x)
    {
        ReadOnlySpan<int> nodes = layout.Nodes.AsSpan(layout.LocalCount);
        for (int i = 0; i < nodes.Length; i++)
        {
            retainedWork[i] = x[nodes[i]];
        }

        Vectors.Multiply(x, pivots, x);
        for (int r = 0; r < denseNodes.Length; r++)
        {
            denseWork[r] = -x[denseNodes[r]];
        }

        Kernels.AddTransposed(entries.DenseRows, denseWork, retainedWork);
        retained.Solve(retainedWork);
        Kernels.Multiply(entries.DenseRows, retainedWork, denseWork);
        for (int r = 0; r < denseNodes.Length; r++)
        {
            x[denseNodes[r]] -= pivots[denseNodes[r]] * denseWork[r];
        }

        for (int i = 0; i < nodes.Length; i++)
        {
            x[nodes[i]] = retainedWork[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void EliminateLocals()
    {
        (int[] nodes, int[] starts, int[] denseRow) = (layout.Nodes, layout.PatternStart, layout.DenseRow);
        (double[] columns, double[] diagonal, double[] sizes) = (entries.Columns, pivots, pivotSizes);
        ((int From, int To)[] pairs, int variables) = (edges, matrix.Variables);
        for (int p = 0; p < denseRow.Length; p++)
        {
            // A pivot that has cancelled to below its own rounding is noise; only its sign is known.
            (int node, int end) = (nodes[p], starts[p + 1]);
            double sign = node < variables ? 1 : -1;
            double inverse = diagonal[node] = sign / double.MaxNative(PivotRoundOff * sizes[node], sign * diagonal[node]);
            for (int e = starts[p]; e < end; e++)
            {
                double multiplier = columns[e] * inverse, change = multiplier * columns[e];
                diagonal[pairs[e].To] -= change;
                sizes[pairs[e].To] += Math.Abs(change);
                if (e + 1 < end)
                {
                    UpdateColumn(e, end, multiplier);
                }

                if (denseRow[p] >= 0)
                {
                    UpdateDenseRow(layout.Pattern[e], denseRow[p], multiplier);
                }

                columns[e] = multiplier;
            }
        }
    }

    // The rest of a column's pattern lies within that of each of its entries, and both ascend.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void UpdateColumn(int e, int end, double multiplier)
    {
        (int[] pattern, double[] columns, int locals) = (layout.Pattern, entries.Columns, layout.LocalCount);
        int i = pattern[e];
        if (i >= locals)
        {
            for (int f = e + 1; f < end; f++)
            {
                retained.Lower[pattern[f] - locals, i - locals] -= multiplier * columns[f];
            }

            return;
        }

        for (int f = e + 1, target = layout.PatternStart[i], row = layout.DenseRow[i]; f < end; f++)
        {
            if (row >= 0 && layout.IsWide(pattern[f]))
            {
                entries.DenseRows[row, pattern[f] - locals] -= multiplier * columns[f];
                continue;
            }

            while (pattern[target] != pattern[f])
            {
                target++;
            }

            columns[target] -= multiplier * columns[f];
        }
    }

    private void UpdateDenseRow(int position, int source, double multiplier) => Vectors.AddScaled(
        position < layout.LocalCount ? entries.DenseRows.Row(layout.DenseRow[position]) : retained.Lower.Row(position - layout.LocalCount),
        -multiplier,
        entries.DenseRows.Row(source));
}
