using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Which variables and slacks are off their bounds. A move within the face is Zs, with one column of Z for each free one:
/// a unit vector, except that the column of the scale t carries the tied variables along.
/// </summary>
internal sealed class Face(Polytope polytope, ProximalMap map)
{
    private readonly byte[] sides = new byte[polytope.Length];
    private readonly int[] free = new int[polytope.Length + 1];
    private readonly int[] columns = new int[polytope.Length];

    public int Count { get; private set; }

    /// <summary>The free variables in ascending order, then the free slacks.</summary>
    public ReadOnlySpan<int> Free => free.AsSpan(0, Count);

    /// <summary>The column of t, or −1 if there is no free t.</summary>
    public int ScaleColumn { get; private set; }

    public ReadOnlySpan<double> Rates => map.Rates;

    /// <summary>Takes the face of the map's latest point, and returns how many variables changed sides.</summary>
    public int Read(ReadOnlySpan<double> x)
    {
        (double[] lower, double[] upper) = (map.Lower, map.Upper);
        (int count, int changes) = (0, 0);
        for (int i = 0; i < x.Length; i++)
        {
            int side = (x[i] <= lower[i] ? 1 : 0) | ((x[i] >= upper[i] ? 1 : 0) << 1);
            changes += side != sides[i] ? 1 : 0;
            (sides[i], free[count], columns[i]) = ((byte)side, i, count);
            count += side == 0 ? 1 : 0;
        }

        Count = count;
        ScaleColumn = polytope.Ties is { Scale: int t } && sides[t] == 0 ? columns[t] : -1;
        return changes;
    }

    /// <summary>The number of free variables before this one.</summary>
    public int CountBefore(int variable) => variable < columns.Length ? columns[variable] : Count;

    /// <summary>reduced = Zᵀv, where v holds the entries from <paramref name="start"/> on and is 0 elsewhere.</summary>
    public void Gather(ReadOnlySpan<double> v, int start, Span<double> reduced)
    {
        (int first, int end) = (CountBefore(start), CountBefore(start + v.Length));
        reduced[..first].Clear();
        reduced[end..].Clear();
        for (int k = first; k < end; k++)
        {
            reduced[k] = v[free[k] - start];
        }

        if (ScaleColumn >= 0 && Math.Min(v.Length, Rates.Length - start) is > 0 and int shared)
        {
            reduced[ScaleColumn] += Vectors.Dot(v[..shared], Rates.Slice(start, shared));
        }
    }

    /// <summary>reduced = Zᵀ(a, −1) for a row a and its slack.</summary>
    public void GatherRow(int row, Span<double> reduced)
    {
        ReadOnlySpan<int> indices = polytope.Rows[row].Indices;
        ReadOnlySpan<double> values = polytope.Rows[row].Values;
        if (!indices.IsEmpty && indices[^1] - indices[0] == indices.Length - 1)
        {
            Gather(values, indices[0], reduced);
        }
        else
        {
            GatherScattered(indices, values, reduced);
        }

        int slack = polytope.VariableCount + row;
        if (sides[slack] == 0)
        {
            reduced[columns[slack]] = -1;
        }
    }

    /// <summary>move = Zs.</summary>
    public void Scatter(ReadOnlySpan<double> s, Span<double> move)
    {
        move.Clear();
        if (ScaleColumn >= 0)
        {
            Vectors.AddScaled(move[..Rates.Length], s[ScaleColumn], Rates);
        }

        for (int k = 0; k < s.Length; k++)
        {
            move[free[k]] = s[k];
        }
    }

    private void GatherScattered(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, Span<double> reduced)
    {
        reduced.Clear();
        double tied = 0;
        for (int e = 0; e < indices.Length; e++)
        {
            int i = indices[e];
            if (sides[i] == 0)
            {
                reduced[columns[i]] = values[e];
            }
            else if (i < Rates.Length)
            {
                tied += values[e] * Rates[i];
            }
        }

        if (ScaleColumn >= 0)
        {
            reduced[ScaleColumn] += tied;
        }
    }
}
