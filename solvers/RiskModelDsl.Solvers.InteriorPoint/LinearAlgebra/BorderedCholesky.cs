using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Solves with [C Bᵀ; B S]: Cholesky on the definite core C = LLᵀ, and pivoted LU on the small indefinite S − BC⁻¹Bᵀ. Rigid nodes of
/// the core are left out, so a polish pays only for the variables that are off their bounds.
/// </summary>
internal sealed class BorderedCholesky(int core, int border)
{
    private readonly PivotedLu corner = new(border);

    // The nodes of the core that are factored, and then the border's.
    private readonly int[] kept = new int[core + border];
    private readonly double[] work = new double[core + border];
    private int pivots;

    /// <summary>The matrix's lower triangle before <see cref="TryFactor"/>; L and BL⁻ᵀ, on the nodes that are kept, after it.</summary>
    public Matrix Lower { get; } = new(core + border, core + border);

    public bool TryFactor(double coreBoost)
    {
        DropRigidNodes();
        for (int i = 0; i < pivots; i++)
        {
            Lower[i, i] *= 1 + coreBoost;
        }

        if (pivots > 0 && !Cholesky.TryEliminate(Lower, pivots + border, pivots))
        {
            return false;
        }

        for (int i = 0; i < border; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                corner.Entries[i, j] = corner.Entries[j, i] = Lower[pivots + i, pivots + j];
            }
        }

        corner.Factor();
        return true;
    }

    public void Solve(Span<double> b)
    {
        if (pivots == core)
        {
            SolveKept(b);
            return;
        }

        Span<double> gathered = work.AsSpan(0, pivots + border);
        for (int i = 0; i < gathered.Length; i++)
        {
            gathered[i] = b[kept[i]];
        }

        SolveKept(gathered);
        b.Clear();
        for (int i = 0; i < gathered.Length; i++)
        {
            b[kept[i]] = gathered[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void DropRigidNodes()
    {
        int count = 0;
        for (int i = 0; i < kept.Length; i++)
        {
            if (i >= core || !(Lower[i, i] >= KktMatrix.Rigid))
            {
                kept[count++] = i;
            }
        }

        pivots = count - border;
        for (int i = 0; i < count && pivots < core; i++)
        {
            Span<double> row = Lower.Row(i), source = Lower.Row(kept[i]);
            for (int j = 0; j <= i; j++)
            {
                row[j] = source[kept[j]];
            }
        }
    }

    private void SolveKept(Span<double> b)
    {
        Span<double> head = b[..pivots];
        Cholesky.SolveLower(Lower, head);
        for (int i = 0; i < border; i++)
        {
            b[pivots + i] -= Vectors.Dot(Coupling(i), head);
        }

        corner.Solve(b[pivots..]);
        for (int i = 0; i < border; i++)
        {
            Vectors.AddScaled(head, -b[pivots + i], Coupling(i));
        }

        Cholesky.SolveUpper(Lower, head);
    }

    private Span<double> Coupling(int borderRow) => Lower.Row(pivots + borderRow)[..pivots];
}
