using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>The factor of 2R + diag(h) over the leads that are free. A lead joins or leaves it in O(n²).</summary>
internal sealed class UpdatedCholesky(QuadraticModel model)
{
    private readonly List<int> members = [];
    private readonly double[] added = new double[model.Count];
    private readonly double[] wanted = new double[model.Count];
    private readonly double[] cosines = new double[model.Count];
    private readonly double[] sines = new double[model.Count];
    private Matrix factor = new(Math.Min(model.Count, 64), Math.Min(model.Count, 64));

    /// <summary>The leads, in the factor's order.</summary>
    public List<int> Members => members;

    public long Work { get; private set; }

    public void Clear()
    {
        members.ForEach(j => added[j] = 0);
        members.Clear();
    }

    /// <summary>Asks for a lead, with h > 0, in the next <see cref="Update"/>.</summary>
    public void Want(int j, double curvature) => wanted[j] = curvature;

    /// <param name="candidates">They include every lead that is wanted.</param>
    [MethodImpl(Simd.Hot)]
    public void Update(ReadOnlySpan<int> candidates)
    {
        for (int k = members.Count - 1; k >= 0; k--)
        {
            if (wanted[members[k]] != added[members[k]])
            {
                Remove(k);
            }
        }

        foreach (int j in candidates)
        {
            if (wanted[j] > 0 && added[j] == 0)
            {
                Append(j, wanted[j]);
            }

            wanted[j] = 0;
        }
    }

    public void SolveLower(Span<double> b) => Cholesky.SolveLower(factor, b);

    public void SolveUpper(Span<double> b) => Cholesky.SolveUpper(factor, b);

    [MethodImpl(Simd.Hot)]
    private void Append(int j, double curvature)
    {
        int size = members.Count;
        if (size == factor.Rows)
        {
            (Matrix smaller, factor) = (factor, new(Math.Min(model.Count, 2 * size), Math.Min(model.Count, 2 * size)));
            for (int i = 0; i < size; i++)
            {
                smaller.Row(i).CopyTo(factor.Row(i));
            }
        }

        double[] column = model.Column(j);
        Span<double> row = factor.Row(size)[..size];
        for (int k = 0; k < size; k++)
        {
            row[k] = column[members[k]];
        }

        if (size > 0)
        {
            SolveLower(row);
        }

        // R is semidefinite, so a pivot below h is rounding.
        factor[size, size] = Math.Sqrt(curvature + Math.Max(column[j] - Vectors.Dot(row, row), 0));
        members.Add(j);
        added[j] = curvature;
        Work += 100 + (size * size / 6);
    }

    // Without row k the later rows reach one place past the diagonal, and Givens rotations of the columns clear that.
    [MethodImpl(Simd.Hot)]
    private void Remove(int k)
    {
        for (int i = k; i < members.Count - 1; i++)
        {
            Span<double> source = factor.Row(i + 1), row = factor.Row(i);
            source[..k].CopyTo(row);
            double carried = source[k];
            for (int c = k; c < i; c++)
            {
                double next = source[c + 1];
                row[c] = (cosines[c] * carried) + (sines[c] * next);
                carried = (cosines[c] * next) - (sines[c] * carried);
            }

            row[i] = Math.Sqrt((carried * carried) + (source[i + 1] * source[i + 1]));
            (cosines[i], sines[i]) = (carried / row[i], source[i + 1] / row[i]);
        }

        Work += 50 + ((members.Count - k) * (members.Count - k));
        added[members[k]] = 0;
        members.RemoveAt(k);
    }
}
