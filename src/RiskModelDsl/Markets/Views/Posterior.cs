using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>
/// The distribution of μ, conditioned on one view after another. This is the Cholesky factorisation LLᵀ = PΣPᵀ + Ω/τ a row at a time, with
/// G = L⁻¹PΣ, so a view that the earlier ones settle shows as a pivot of 0. The covariance of μ is τ(Σ − GᵀG).
/// </summary>
internal sealed class Posterior(double[] prior, SymmetricOperator covariance)
{
    // A pivot below this share of the view's undiversified variance is round-off.
    private const double ZeroPivot = 1e-13;

    // A settled view may differ from what the others imply by this much, a year, and still agree with them.
    private const double Agreement = 1e-9;

    // A view whose part in another is smaller than this is no party to their clash.
    private const double ZeroPart = 1e-7;

    private const int MostDenseAssets = 10_000;

    private readonly List<(ReturnView View, double[] RowOfL, double[] RowOfG)> steps = [];

    public double[] Mean { get; } = [.. prior];

    /// <summary>Takes in the view that pᵀμ is this excess return.</summary>
    /// <returns>The volatility of p.</returns>
    public double Observe(ReturnView view, double[] p, double excessReturn)
    {
        double[] gain = covariance.Apply(p);
        double variance = Math.Max(Vectors.Dot(p, gain), 0);
        if (view.Confidence == 0)
        {
            return Math.Sqrt(variance);
        }

        double[] row = [.. steps.Select(step => Vectors.Dot(step.RowOfG, p))];
        double pivot = (variance / view.Confidence) - Vectors.Dot(row, row), surprise = excessReturn - Vectors.Dot(p, Mean);
        double roundOff = ZeroPivot * Math.Pow(Vectors.DotOfMagnitudes(covariance.RootDiagonal, p), 2);
        if (pivot <= roundOff)
        {
            return Math.Abs(surprise) <= Agreement ? Math.Sqrt(variance)
                : throw new ModelException(variance <= roundOff ? Riskless(view, surprise) : Clash(view, row, surprise));
        }

        for (int k = 0; k < row.Length; k++)
        {
            Vectors.AddScaled(gain, -row[k], steps[k].RowOfG);
        }

        Vectors.AddScaled(Mean, surprise / pivot, gain);
        steps.Add((view, [.. row, Math.Sqrt(pivot)], Vectors.Scaled(gain, 1 / Math.Sqrt(pivot))));
        return Math.Sqrt(variance);
    }

    /// <summary>Σ plus the covariance of μ.</summary>
    public SymmetricOperator Predictive(double tau)
    {
        if (Mean.Length > MostDenseAssets)
        {
            throw new ModelException($"'adjust_covariance' forms a dense matrix, so it takes at most {MostDenseAssets} assets.");
        }

        (Matrix lower, Matrix g) = (new(Mean.Length, Mean.Length), new(steps.Count, Mean.Length));
        for (int k = 0; k < steps.Count; k++)
        {
            steps[k].RowOfG.CopyTo(g.Row(k));
        }

        covariance.AddTo(lower, 0, 1 + tau);
        Kernels.AddWeightedGram(lower, 0, g, Vectors.Filled(g.Rows, -tau));
        return new DenseOperator(lower);
    }

    private static string Riskless(ReturnView view, double surprise) => Invariant(
        $"The view '{view.Name}' is of a portfolio with no risk, so its return cannot move from {view.Return - surprise:0.####%}.");

    // The view's portfolio is Σ aₖpₖ over the earlier ones, where Lᵀa is its row of L.
    private string Clash(ReturnView view, double[] row, double surprise)
    {
        double[] parts = [.. row];
        for (int k = parts.Length - 1; k >= 0; k--)
        {
            parts[k] /= steps[k].RowOfL[k];
            Vectors.AddScaled(parts.AsSpan(0, k), -parts[k], steps[k].RowOfL.AsSpan(0, k));
        }

        double least = ZeroPart * Vectors.MaxMagnitude(parts);
        ReturnView[] parties = [.. steps.Where((_, k) => Math.Abs(parts[k]) > least).Select(step => step.View), view];
        return $"The 'views' {Spelling.List(parties.Select(party => Invariant($"'{party.Name}' at {party.Return:0.####%}")))} contradict "
            + Invariant($"each other at full confidence: without the last, its return is {view.Return - surprise:0.####%}. ")
            + "Give one of them less confidence, or leave it out.";
    }
}
