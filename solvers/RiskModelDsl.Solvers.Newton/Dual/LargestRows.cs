using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// A sum of the k largest of xⱼ − oⱼ as it is compiled: k t + Σ eⱼ, with a row a (xⱼ − t − eⱼ) ≤ a oⱼ for each excess eⱼ ≥ 0.
/// The level t and the excesses are a run of variables, and the rows are a run too.
/// </summary>
internal sealed class LargestRows
{
    private readonly ConvexProgram program;
    private readonly int firstRow, level, count;

    private LargestRows(ConvexProgram program, int firstRow)
    {
        (this.program, this.firstRow, level) = (program, firstRow, program.Rows[firstRow].Body.Linear.Indices[1]);
        double[] offsets = Vectors.Filled(program.VariableCount, double.PositiveInfinity);
        while (firstRow + count < program.Rows.Count && program.Rows[firstRow + count] is var row
            && Excess(program, row) == level + 1 + count && row.Body.Linear.Indices is [int i, int t, _]
            && t == level && double.IsInfinity(offsets[i]))
        {
            offsets[i] = row.Upper / row.Body.Linear.Values[0];
            count++;
        }

        Offsets = End == offsets.Length ? offsets[..level] : offsets;
    }

    /// <summary>o, by variable; +∞ for one that takes no part. If t and the excesses are the last variables, they are left out.</summary>
    public double[] Offsets { get; }

    /// <summary>k, once a sum has been read.</summary>
    public double Taken { get; private set; }

    private int End => level + 1 + count;

    /// <summary>The program's first such sum.</summary>
    public static LargestRows? Find(ConvexProgram program)
    {
        for (int r = 0; r < program.Rows.Count; r++)
        {
            if (Excess(program, program.Rows[r]) is > 0 and int excess && program.Rows[r].Body.Linear.Indices[1] == excess - 1)
            {
                return new LargestRows(program, r);
            }
        }

        return null;
    }

    public bool Covers(int row) => row >= firstRow && row < firstRow + count;

    public bool IsReadBy(Term term) => term.Start < End && term.Start + term.Dimension > level;

    /// <summary>Fixes at 0 those of t and the excesses that could not be left out.</summary>
    public void Retire(Span<double> bounds) => bounds[level..Math.Min(End, bounds.Length)].Clear();

    /// <summary>
    /// Takes the sum out of a linear part and gives its coefficient. False if the part reads t or an excess in any other way, or is the
    /// second to read them.
    /// </summary>
    public bool TryTakeFrom(ref SparseVector linear, out double coefficient)
    {
        ReadOnlySpan<int> indices = linear.Indices;
        ReadOnlySpan<double> values = linear.Values;
        int first = indices.IndexOfAnyInRange(level, End - 1), end = first + 1 + count;
        coefficient = first >= 0 && end <= indices.Length && indices[end - 1] == End - 1 ? values[end - 1] : 0;
        if (first < 0 || Taken > 0 || !(coefficient > 0) || !Vectors.AllEqual(values[(first + 1)..end], coefficient))
        {
            return first < 0;
        }

        Taken = values[first] / coefficient;
        linear = new SparseVector([.. indices[..first], .. indices[end..]], [.. values[..first], .. values[end..]]);
        return Taken > 0 && Taken < count;
    }

    /// <summary>Writes t, the excesses and their rows' multipliers, given each variable's share of the sum's price.</summary>
    public void Restore(double t, double price, ReadOnlySpan<double> shares, Span<double> point, Span<double> multipliers)
    {
        point[level] = t;
        for (int j = 0; j < count; j++)
        {
            SparseVector entries = program.Rows[firstRow + j].Body.Linear;
            int i = entries.Indices[0];
            point[level + 1 + j] = shares[i] < 1 ? 0 : Math.Max(point[i] - Offsets[i] - t, 0);
            multipliers[firstRow + j] = price * shares[i] / entries.Values[0];
        }
    }

    // The index of e if the row has that form, with t free; else −1.
    private static int Excess(ConvexProgram program, Row row) =>
        row.Body is { IsLinear: true, Linear: { Indices: [_, int t, int e], Values: [> 0 and var a, var b, var c] } } && b == -a && c == -a
        && double.IsInfinity(row.Lower) && double.IsFinite(row.Upper) && program.Lower[e] == 0 && double.IsInfinity(program.Upper[e])
        && double.IsInfinity(program.Lower[t]) && double.IsInfinity(program.Upper[t])
            ? e
            : -1;
}
