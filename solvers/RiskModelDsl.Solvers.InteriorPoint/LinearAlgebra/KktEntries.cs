using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// The matrix's entries off the diagonal, where the elimination works on them. Constant links are put in place once: their sparse part
/// is copied back for each factorisation, and of the dense rows only those columns that the elimination or another link changes.
/// </summary>
internal sealed class KktEntries
{
    private readonly KktMatrix matrix;
    private readonly KktLayout layout;
    private readonly Matrix retained;
    private readonly List<Link> varying = [];
    private readonly List<(int Row, int Column, double Value)> constantRetained = [];
    private readonly double[] constantColumns;
    private readonly double[] constantDense = [];

    /// <summary>Null if all columns of the dense rows change.</summary>
    private readonly int[]? changing;

    public KktEntries(KktMatrix matrix, KktLayout layout, Matrix retained)
    {
        (this.matrix, this.layout, this.retained) = (matrix, layout, retained);
        Columns = new double[layout.Pattern.Length];
        DenseRows = new Matrix(layout.DenseRowCount, layout.DenseWidth);
        foreach (Link link in matrix.Links)
        {
            if (link.IsConstant && matrix.CoreRun(link) == 0)
            {
                LoadOnce(link);
            }
            else
            {
                varying.Add(link);
            }
        }

        constantColumns = [.. Columns];
        changing = ChangingColumns();
        if (changing is not null)
        {
            constantDense = new double[DenseRows.Rows * changing.Length];
            for (int k = 0; k < constantDense.Length; k++)
            {
                constantDense[k] = DenseRows[k / changing.Length, changing[k % changing.Length]];
            }
        }
        else if (DenseRows.Entries.ContainsAnyExcept(0.0))
        {
            constantDense = [.. DenseRows.Entries];
        }
    }

    /// <summary>The entries of the layout's pattern.</summary>
    public double[] Columns { get; }

    public Matrix DenseRows { get; }

    public void Load()
    {
        constantColumns.CopyTo(Columns, 0);
        RestoreDenseRows();
        retained.Clear();
        foreach ((int row, int column, double value) in constantRetained)
        {
            retained[row, column] += value;
        }

        foreach (Link link in varying)
        {
            Load(link);
        }

        foreach (IDenseBlock block in matrix.Blocks)
        {
            block.AddTo(retained);
        }
    }

    private void RestoreDenseRows()
    {
        Span<double> entries = DenseRows.Entries;
        if (changing is not null)
        {
            for (int start = 0, k = 0, width = DenseRows.Columns; k < constantDense.Length; start += width)
            {
                foreach (int column in changing)
                {
                    entries[start + column] = constantDense[k++];
                }
            }
        }
        else if (constantDense.Length > 0)
        {
            constantDense.CopyTo(entries);
        }
        else
        {
            entries.Clear();
        }
    }

    private int[]? ChangingColumns()
    {
        int locals = layout.LocalCount;
        if (DenseRows.Rows == 0 || layout.HasDenseChains || varying.Exists(link => layout.Position[link.Node] < locals))
        {
            return null;
        }

        bool[] changes = new bool[matrix.Size];
        foreach (int position in layout.Pattern)
        {
            changes[position] = true;
        }

        varying.ForEach(link => changes[layout.Position[link.Node]] = true);
        int[] columns = [.. Enumerable.Range(0, layout.DenseWidth).Where(column => changes[locals + column])];
        return 2 * columns.Length > layout.DenseWidth ? null : columns;
    }

    [MethodImpl(Simd.Hot)]
    private void LoadOnce(Link link)
    {
        ReadOnlySpan<int> indices = link.Entries.Indices;
        ReadOnlySpan<double> values = link.Entries.Values;
        (int[] position, int locals) = (layout.Position, layout.LocalCount);
        int own = position[link.Node];
        for (int k = 0; k < indices.Length; k++)
        {
            (int first, int last) = (Math.Min(own, position[indices[k]]), Math.Max(own, position[indices[k]]));
            if (first >= locals)
            {
                constantRetained.Add((last - locals, first - locals, values[k]));
            }
            else
            {
                Entry(first, last) += values[k];
            }
        }
    }

    private void Load(Link link)
    {
        ReadOnlySpan<int> indices = link.Entries.Indices;
        ReadOnlySpan<double> values = link.Entries.Values;
        (int[] position, int locals) = (layout.Position, layout.LocalCount);
        int own = position[link.Node];
        Span<double> row = own >= locals + matrix.CoreSize ? retained.Row(own - locals)
            : own < locals && layout.DenseRow[own] >= 0 ? DenseRows.Row(layout.DenseRow[own])
            : [];
        int run = row.IsEmpty ? 0 : matrix.CoreRun(link);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Entry(int first, int last)
    {
        int locals = layout.LocalCount;
        if (first >= locals)
        {
            return ref retained[last - locals, first - locals];
        }

        if (layout.DenseRow[first] is >= 0 and var row && layout.IsWide(last))
        {
            return ref DenseRows[row, last - locals];
        }

        (int start, int end) = (layout.PatternStart[first], layout.PatternStart[first + 1]);
        return ref Columns[layout.Pattern[start] == last ? start : start + layout.Pattern.AsSpan(start..end).BinarySearch(last)];
    }
}
