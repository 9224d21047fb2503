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
    private readonly int locals;
    private readonly double[] pivots;
    private readonly double[] pivotSizes;
    private readonly double[] inversePivots;
    private readonly double[] columns;
    private readonly Matrix denseRows;
    private readonly double[] denseWeights;
    private readonly double[] denseWork;
    private readonly BorderedCholesky retained;
    private readonly double[] ordered;
    private readonly double[] retainedWork;

    public KktFactors(KktMatrix matrix)
    {
        this.matrix = matrix;
        layout = new KktLayout(matrix);
        locals = layout.LocalCount;
        (pivots, pivotSizes, inversePivots) = (new double[locals], new double[locals], new double[locals]);
        columns = new double[layout.Pattern.Length];
        denseRows = new Matrix(layout.DenseRowCount, layout.RetainedCount);
        (denseWeights, denseWork) = (new double[denseRows.Rows], new double[denseRows.Rows]);
        retained = new BorderedCholesky(matrix.CoreSize, layout.RetainedCount - matrix.CoreSize);
        (ordered, retainedWork) = (new double[matrix.Size], new double[layout.RetainedCount]);
    }

    /// <summary>False if the core is not positive definite, even with its diagonal raised by this share.</summary>
    public bool TryFactor(double coreBoost)
    {
        Load();
        for (int p = 0; p < locals; p++)
        {
            Eliminate(p);
        }

        Kernels.AddWeightedGram(retained.Lower, 0, denseRows, denseWeights);
        return retained.TryFactor(coreBoost);
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution)
    {
        int[] nodes = layout.Nodes;
        for (int p = 0; p < nodes.Length; p++)
        {
            ordered[p] = rightSide[nodes[p]];
        }

        SubstituteForward();
        retained.Solve(ordered.AsSpan(locals));
        SubstituteBack();
        for (int p = 0; p < nodes.Length; p++)
        {
            solution[nodes[p]] = ordered[p];
        }
    }

    private void Load()
    {
        Array.Clear(columns);
        denseRows.Clear();
        retained.Lower.Clear();
        for (int p = 0; p < matrix.Size; p++)
        {
            int node = layout.Nodes[p];
            double entry = matrix.Diagonal[node] + (SignOf(node) * matrix.Regularization[node]);
            if (p < locals)
            {
                (pivots[p], pivotSizes[p]) = (entry, Math.Abs(entry));
            }
            else
            {
                retained.Lower[p - locals, p - locals] = entry;
            }
        }

        foreach (Link link in matrix.Links)
        {
            Load(link);
        }

        foreach (IDenseBlock block in matrix.Blocks)
        {
            block.AddTo(retained.Lower);
        }
    }

    private void Load(Link link)
    {
        ReadOnlySpan<int> indices = link.Entries.Indices;
        ReadOnlySpan<double> values = link.Entries.Values;
        int[] position = layout.Position;
        int own = position[link.Node];
        Span<double> row = own >= locals + matrix.CoreSize ? retained.Lower.Row(own - locals)
            : own < locals && layout.DenseRow[own] >= 0 ? denseRows.Row(layout.DenseRow[own])
            : [];
        int run = row.IsEmpty ? 0 : layout.CoreRun(link);
        if (run > 0)
        {
            Vectors.AddScaled(row.Slice(indices[0], run), 1, values[..run]);
        }

        for (int k = run; k < indices.Length; k++)
        {
            int other = position[indices[k]];
            Entry(Math.Min(own, other), Math.Max(own, other)) += values[k];
        }
    }

    private void Eliminate(int p)
    {
        // A pivot that has cancelled to below its own rounding is noise; only its sign is known.
        double sign = SignOf(layout.Nodes[p]);
        double inverse = inversePivots[p] = sign / Math.Max(sign * pivots[p], PivotRoundOff * pivotSizes[p]);
        (int[] pattern, int end, int denseRow) = (layout.Pattern, layout.PatternStart[p + 1], layout.DenseRow[p]);
        for (int e = layout.PatternStart[p]; e < end; e++)
        {
            (int i, double multiplier) = (pattern[e], columns[e] * inverse);
            Entry(i, i) -= multiplier * columns[e];
            if (i < locals)
            {
                pivotSizes[i] += Math.Abs(multiplier * columns[e]);
            }

            for (int f = e + 1; f < end; f++)
            {
                Entry(i, pattern[f]) -= multiplier * columns[f];
            }

            if (denseRow >= 0)
            {
                Vectors.AddScaled(denseRows.Row(layout.DenseRow[i]), -multiplier, denseRows.Row(denseRow));
            }
        }

        if (denseRow >= 0)
        {
            denseWeights[denseRow] = Math.Abs(inverse) * KktMatrix.Rigid > 10 ? -inverse : 0;
        }
    }

    private double SignOf(int node) => node < matrix.Variables ? 1 : -1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Entry(int first, int last)
    {
        if (first >= locals)
        {
            return ref retained.Lower[last - locals, first - locals];
        }

        if (last >= locals && layout.DenseRow[first] >= 0)
        {
            return ref denseRows[layout.DenseRow[first], last - locals];
        }

        if (first == last)
        {
            return ref pivots[first];
        }

        int e = layout.PatternStart[first];
        while (layout.Pattern[e] != last)
        {
            e++;
        }

        return ref columns[e];
    }

    private void SubstituteForward()
    {
        (int[] pattern, int[] start, int[] denseRow) = (layout.Pattern, layout.PatternStart, layout.DenseRow);
        for (int p = 0; p < locals; p++)
        {
            double scaled = ordered[p] * inversePivots[p];
            for (int e = start[p]; e < start[p + 1]; e++)
            {
                ordered[pattern[e]] -= columns[e] * scaled;
            }

            if (denseRow[p] >= 0)
            {
                denseWork[denseRow[p]] = scaled;
            }
        }

        Kernels.MultiplyTransposed(denseRows, denseWork, retainedWork);
        Vectors.AddScaled(ordered.AsSpan(locals), -1, retainedWork);
    }

    private void SubstituteBack()
    {
        (int[] pattern, int[] start, int[] denseRow) = (layout.Pattern, layout.PatternStart, layout.DenseRow);
        Kernels.Multiply(denseRows, ordered.AsSpan(locals), denseWork);
        for (int p = locals - 1; p >= 0; p--)
        {
            double rest = ordered[p] - (denseRow[p] >= 0 ? denseWork[denseRow[p]] : 0);
            for (int e = start[p]; e < start[p + 1]; e++)
            {
                rest -= columns[e] * ordered[pattern[e]];
            }

            ordered[p] = rest * inversePivots[p];
        }
    }
}
