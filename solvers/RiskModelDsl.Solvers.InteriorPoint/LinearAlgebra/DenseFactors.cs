using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Factors what is left on the retained nodes. Its definite part is the core; or, where there is none, rows that are too many to pivot,
/// which are negative definite once their variables are gone. Then they are moved to the front, and the whole is negated.
/// </summary>
internal sealed class DenseFactors
{
    private readonly BorderedCholesky factors;
    private readonly int[] order = [];
    private readonly double[] work = [];

    public DenseFactors(KktMatrix matrix, KktLayout layout)
    {
        int size = layout.RetainedCount;
        if (matrix.DefiniteRows.Count == 0)
        {
            factors = new BorderedCholesky(matrix.CoreSize, size - matrix.CoreSize);
            Lower = factors.Lower;
            return;
        }

        int[] definite = [.. matrix.DefiniteRows.Select(node => layout.Position[node] - layout.LocalCount).Order()];
        factors = new BorderedCholesky(definite.Length, size - definite.Length);
        (order, work, Lower) = ([.. definite.Union(Enumerable.Range(0, size))], new double[size], new Matrix(size, size));
    }

    /// <summary>Where the lower triangle is gathered before <see cref="TryFactor"/>.</summary>
    public Matrix Lower { get; }

    public bool TryFactor(double boost)
    {
        for (int i = 0; i < order.Length; i++)
        {
            Span<double> row = factors.Lower.Row(i), source = Lower.Row(order[i]);
            for (int j = 0; j <= i; j++)
            {
                row[j] = -(order[j] <= order[i] ? source[order[j]] : Lower[order[j], order[i]]);
            }
        }

        return factors.TryFactor(boost);
    }

    public void Solve(Span<double> b)
    {
        for (int i = 0; i < order.Length; i++)
        {
            work[i] = -b[order[i]];
        }

        factors.Solve(order.Length == 0 ? b : work);
        for (int i = 0; i < order.Length; i++)
        {
            b[order[i]] = work[i];
        }
    }
}
