using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Which variables and slacks are off their bounds. A move within the face is Zs, with one column of Z for each free one:
/// a unit vector, except that the column of the scale t carries the tied variables along.
/// </summary>
internal sealed class Face(Polytope polytope, ProximalMap map)
{
    private readonly double[] sides = new double[polytope.Length];
    private readonly int[] free = new int[polytope.Length];
    private readonly int[] columns = new int[polytope.Length];

    public int Count { get; private set; }

    /// <summary>The free variables in ascending order, then the free slacks.</summary>
    public ReadOnlySpan<int> Free => free.AsSpan(0, Count);

    /// <summary>The column of t, or −1 if there is no free t.</summary>
    public int ScaleColumn { get; private set; }

    /// <summary>0 for what is free, 1 on a lower bound, 2 on an upper one, 3 on both.</summary>
    public ReadOnlySpan<double> Sides => sides;

    public ReadOnlySpan<double> Rates => map.Rates;

    /// <summary>picked[k] = values[indices[k] − offset], for ascending indices.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Pick(ReadOnlySpan<double> values, ReadOnlySpan<int> indices, int offset, Span<double> picked)
    {
        if (indices.Length == values.Length)
        {
            values.CopyTo(picked);
            return;
        }

        picked = picked[..indices.Length];
        for (int k = 0; k < indices.Length; k++)
        {
            picked[k] = values[indices[k] - offset];
        }
    }

    /// <summary>Takes the face of the map's latest point, and returns how many variables changed sides.</summary>
    public int Read(ReadOnlySpan<double> x)
    {
        int changes = (int)BoundPasses.UpdateSides(x, map.Lower, map.Upper, sides);
        if (changes > 0 || Count == 0)
        {
            ListFree();
        }

        ScaleColumn = polytope.Ties is { Scale: int t } && sides[t] == 0 ? columns[t] : -1;
        return changes;
    }

    /// <summary>The number of free variables before this one.</summary>
    public int CountBefore(int variable) => Free.BinarySearch(variable) is var place && place < 0 ? ~place : place;

    /// <summary>reduced = Zᵀv, where v holds the entries from <paramref name="start"/> on and is 0 elsewhere.</summary>
    public void Gather(ReadOnlySpan<double> v, int start, Span<double> reduced)
    {
        (int first, int end) = (CountBefore(start), CountBefore(start + v.Length));
        reduced[..first].Clear();
        reduced[end..].Clear();
        Pick(v, free.AsSpan(first..end), start, reduced[first..]);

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
    [MethodImpl(Simd.Hot)]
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

    [MethodImpl(Simd.Hot)]
    private void ListFree()
    {
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(sides);
        int count = 0;
        for (int i = 0; i < bits.Length; i++)
        {
            int skipped = bits[i] == 0 ? 0 : bits[i..].IndexOf(0L);
            if (skipped < 0)
            {
                break;
            }

            i += skipped;
            (free[count], columns[i]) = (i, count++);
        }

        Count = count;
    }

    [MethodImpl(Simd.Hot)]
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
