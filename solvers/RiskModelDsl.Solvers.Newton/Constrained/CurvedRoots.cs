using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>Solves φ′(xᵢ) + dᵢ(xᵢ − zᵢ) = 0 within fixed bounds, for all the variables that φ reads at once.</summary>
internal sealed class CurvedRoots(SeparablePart separable, double[] lower, double[] upper)
{
    private const int MostSteps = 100;

    // Newton's error after a step of this relative size is below rounding.
    private const double LastStep = 1e-10;

    // At a cusp a short step proves nothing, so the root is bracketed this closely: relative to itself, and near 0.
    private const double Resolution = 1e-13;
    private const double ResolutionAtZero = 1e-16;

    // Beside a slope this steep, a short step shows only that the curvature is steeper still.
    private const double HugeSlope = 1e100;

    // A step that changes the slope by more than this share of it is taken in logarithms.
    private const double LinearRange = 1e-2;

    // A smaller relative move is no move.
    private const double RoundOff = 1e-15;

    private readonly Bracket[] brackets = new Bracket[separable.LoneLogarithm is null ? separable.Length : 0];
    private readonly int[] unsettled = new int[separable.LoneLogarithm is null ? separable.Length : 0];

    /// <summary>Overwrites x, which holds a guess, with the roots.</summary>
    public void Solve(ReadOnlySpan<double> z, ReadOnlySpan<double> metric, Span<double> x)
    {
        if (separable.LoneLogarithm is { Function: PowerBarrier barrier } term)
        {
            Passes.LogRoots(term.Weight, barrier.Budgets.Values, z, metric, x);
        }

        BoundPasses.Clamp(x, lower, upper, x);
        Iterate(z, metric, x);
    }

    [MethodImpl(Simd.Hot)]
    private void Iterate(ReadOnlySpan<double> z, ReadOnlySpan<double> metric, Span<double> x)
    {
        int count = unsettled.Length;
        for (int i = 0; i < count; i++)
        {
            (unsettled[i], brackets[i]) = (i, new Bracket(double.NegativeInfinity, double.PositiveInfinity));
        }

        for (int pass = 0; count > 0 && pass < MostSteps; pass++)
        {
            separable.Differentiate(x);
            int left = 0;
            foreach (int i in unsettled.AsSpan(0, count))
            {
                unsettled[left] = i;
                left += Improve(i, z[i], metric[i], ref x[i]) ? 1 : 0;
            }

            count = left;
        }
    }

    // One safeguarded step toward φ′(x) + d(x − z) = 0. False once x is settled.
    [MethodImpl(Simd.Hot)]
    private bool Improve(int i, double z, double d, ref double x)
    {
        (double slope, double curvature, double from) = (separable.Slopes[i], separable.Curvatures[i], x);
        double value = slope + (d * (x - z));
        double step = -value / (curvature + d);
        bool isPositive = separable.NeedsPositive(i);
        double least = separable.MayHaveCusps ? (Resolution * Math.Abs(x)) + (isPositive ? 0 : ResolutionAtZero) : 0;
        if (separable.MayHaveCusps ? Math.Abs(value) <= d * least : Math.Abs(step) <= LastStep * Math.Abs(x) && Math.Abs(slope) < HugeSlope)
        {
            x = Math.Clamp(x + step, lower[i], upper[i]);
            return false;
        }

        double proposed = x + step;
        if (isPositive && curvature > d && Math.Abs(step) * curvature > LinearRange * Math.Min(Math.Abs(slope), x * curvature))
        {
            // Barriers are nearly linear in ln x, or in ln x and ln(−φ′) both, over hundreds of orders of magnitude.
            proposed = x * Math.Exp(slope < 0 && x > z
                ? Math.Log(-slope / (d * (x - z))) / ((x * curvature / -slope) + (x / (x - z)))
                : step / x);
        }

        brackets[i].Narrow(x, value, d);
        if (separable.MayHaveCusps && brackets[i].Width <= 2 * least)
        {
            x = Math.Clamp(Math.Abs(step) <= 2 * least ? x + step : x, lower[i], upper[i]);
            return false;
        }

        proposed = Math.Abs(proposed - x) < least ? x - Math.CopySign(least, value) : proposed;
        x = Math.Min(brackets[i].Next(x, proposed, lower[i]), upper[i]);
        return Math.Abs(x - from) > RoundOff * (Math.Abs(from) + (isPositive ? 0 : Math.Abs(z)));
    }
}
