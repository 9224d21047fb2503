using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Budgeting;

/// <summary>
/// Anderson's acceleration of an iteration x ← T(x): the combination of the last few T(x) whose moves T(x) − x cancel best.
/// Near a solution it works like a Krylov method, on any T.
/// </summary>
internal sealed class AndersonMixing
{
    private const double LeastShare = 0.1;

    // Just above the round-off of the Gram matrix's diagonal.
    private const double Ridge = 1e-13;

    private readonly BudgetEquation equation;
    private readonly Matrix imageChanges, moveChanges, gram, factor;
    private readonly double[] move, lastMove, lastImage, mix;
    private int seen;

    public AndersonMixing(BudgetEquation equation, int longestMemory)
    {
        this.equation = equation;
        int n = equation.Count, memory = Math.Min(n, longestMemory);
        (imageChanges, moveChanges) = (Scratch<Images>.TakeMatrix(memory, n), Scratch<Moves>.TakeMatrix(memory, n));
        (gram, factor) = (new(memory, memory), new(memory, memory));
        (move, lastMove, lastImage, mix) = (new double[n], new double[n], new double[n], new double[memory]);
    }

    public void Forget() => seen = 0;

    /// <summary>
    /// Takes in that T(x) is the image, and overwrites the image with a better point to try. No entry falls below a share of what it was,
    /// unless it is free. False if the image is left as it is.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool Improve(ReadOnlySpan<double> x, Span<double> image)
    {
        Vectors.Combine(image, -1, x, move);
        Vectors.Multiply(move, equation.Spread, move);
        int used = Math.Min(seen, gram.Rows);
        if (seen > 0)
        {
            Remember((seen - 1) % gram.Rows, used, image);
        }

        move.CopyTo(lastMove, 0);
        image.CopyTo(lastImage);
        seen++;
        if (used == 0 || !TryFactor(used))
        {
            return false;
        }

        Span<double> weights = mix.AsSpan(0, used);
        Kernels.MultiplyRows(moveChanges, move, weights);
        Cholesky.Solve(factor, weights);
        Vectors.Scale(weights, -1);
        Kernels.AddTransposed(imageChanges, weights, image);
        KeepInDomain(image);
        return true;
    }

    private void KeepInDomain(Span<double> y)
    {
        if (equation.Budgets.AllPositive)
        {
            Vectors.AtLeast(y, LeastShare, lastImage, y);
            return;
        }

        for (int i = 0; i < y.Length; i++)
        {
            y[i] = equation.IsFree(i) ? y[i] : Math.Max(y[i], LeastShare * lastImage[i]);
        }
    }

    private void Remember(int slot, int used, ReadOnlySpan<double> image)
    {
        Vectors.Combine(image, -1, lastImage, imageChanges.Row(slot));
        Vectors.Combine(move, -1, lastMove, moveChanges.Row(slot));
        Kernels.MultiplyRows(moveChanges, moveChanges.Row(slot), gram.Row(slot)[..used]);
        for (int k = 0; k < used; k++)
        {
            gram[k, slot] = gram[slot, k];
        }
    }

    // The changes soon become dependent, and a little more diagonal keeps the mix from exploding.
    private bool TryFactor(int used)
    {
        gram.Entries.CopyTo(factor.Entries);
        for (int k = 0; k < used; k++)
        {
            factor[k, k] *= 1 + Ridge;
        }

        return Cholesky.TryFactor(factor, used);
    }

    private struct Images;

    private struct Moves;
}
