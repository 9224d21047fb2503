using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Solves with [C Bᵀ; B S]: Cholesky on the definite core C = LLᵀ, and pivoted LU on the small indefinite S − BC⁻¹Bᵀ.</summary>
internal sealed class BorderedCholesky(int core, int border)
{
    private readonly PivotedLu corner = new(border);

    /// <summary>The matrix's lower triangle before <see cref="TryFactor"/>; L and BL⁻ᵀ after it.</summary>
    public Matrix Lower { get; } = new(core + border, core + border);

    public bool TryFactor(double coreBoost)
    {
        for (int i = 0; i < core; i++)
        {
            Lower[i, i] *= 1 + coreBoost;
        }

        if (!Cholesky.TryFactor(Lower, core))
        {
            return false;
        }

        for (int i = 0; i < border; i++)
        {
            Cholesky.SolveLower(Lower, Coupling(i));
            for (int j = 0; j <= i; j++)
            {
                corner.Entries[i, j] = corner.Entries[j, i] = Lower[core + i, core + j] - Vectors.Dot(Coupling(i), Coupling(j));
            }
        }

        corner.Factor();
        return true;
    }

    public void Solve(Span<double> b)
    {
        Span<double> head = b[..core];
        Cholesky.SolveLower(Lower, head);
        for (int i = 0; i < border; i++)
        {
            b[core + i] -= Vectors.Dot(Coupling(i), head);
        }

        corner.Solve(b[core..]);
        for (int i = 0; i < border; i++)
        {
            Vectors.AddScaled(head, -b[core + i], Coupling(i));
        }

        Cholesky.SolveUpper(Lower, head);
    }

    private Span<double> Coupling(int borderRow) => Lower.Row(core + borderRow)[..core];
}
