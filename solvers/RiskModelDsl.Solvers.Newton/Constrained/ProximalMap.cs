using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Finds the x that minimises φ(x) + ½(x − z)ᵀD(x − z) within the bounds and ties, for a diagonal metric D.
/// Each variable is a problem of its own, and so is the scale t once the others are known as functions of it.
/// </summary>
internal sealed class ProximalMap
{
    private const int MostRootSteps = 100;

    // Newton's error after a step of this relative size is below rounding.
    private const double LastStep = 1e-10;

    private readonly Polytope polytope;
    private readonly SeparablePart separable;
    private readonly double[] fixedLower;
    private readonly double[] untied;
    private readonly Bracket[] brackets;
    private readonly int[] unsettled;

    public ProximalMap(Polytope polytope, SeparablePart separable)
    {
        (this.polytope, this.separable) = (polytope, separable);
        fixedLower = separable.Length == 0 ? polytope.Lower : [.. polytope.Lower];
        for (int i = 0; i < separable.Length; i++)
        {
            fixedLower[i] = separable.NeedsPositive(i) ? Math.Min(Math.Max(fixedLower[i], SeparablePart.Floor), polytope.Upper[i]) : fixedLower[i];
        }

        (Lower, Upper) = polytope.Ties is null ? (fixedLower, polytope.Upper) : ([.. fixedLower], [.. polytope.Upper]);
        Rates = new double[polytope.Ties?.Scale ?? 0];
        untied = new double[Rates.Length];
        brackets = new Bracket[separable.Length];
        unsettled = new int[separable.Length];
    }

    /// <summary>The bounds at the latest point, with the tied ones in place.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>How fast each variable before t moves with it at the latest point: 0 unless a tie holds it.</summary>
    public double[] Rates { get; }

    /// <summary>Overwrites x, which holds a guess, with the minimiser.</summary>
    public void Apply(ReadOnlySpan<double> z, ReadOnlySpan<double> metric, Span<double> x)
    {
        double scaleGuess = polytope.Ties is null ? 0 : x[polytope.Ties.Scale];
        int curved = separable.Length;
        Lanes.Clamp(z[curved..], fixedLower.AsSpan(curved), polytope.Upper.AsSpan(curved), x[curved..]);
        SolveCurved(z, metric, x);
        if (polytope.Ties is { } ties)
        {
            x[..ties.Scale].CopyTo(untied);
            SolveScale(ties, z, metric, x, scaleGuess);
        }

        Adopt(x);
    }

    /// <summary>Makes x the latest point, after moving it inside the bounds.</summary>
    public void Adopt(Span<double> x)
    {
        if (polytope.Ties is { } ties)
        {
            x[..ties.Scale].CopyTo(untied);
            PlaceAt(ties, Math.Max(x[ties.Scale], 0), x);
        }

        separable.Differentiate(x);
    }

    private void SolveCurved(ReadOnlySpan<double> z, ReadOnlySpan<double> metric, Span<double> x)
    {
        int count = separable.Length;
        Lanes.Clamp(x, fixedLower, polytope.Upper, x[..count]);
        for (int i = 0; i < count; i++)
        {
            (unsettled[i], brackets[i]) = (i, new Bracket(double.NegativeInfinity, double.PositiveInfinity));
        }

        for (int pass = 0; count > 0 && pass < MostRootSteps; pass++)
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
    private bool Improve(int i, double z, double d, ref double x)
    {
        (double slope, double curvature, double from) = (separable.Slopes[i], separable.Curvatures[i], x);
        double value = slope + (d * (x - z));
        double step = -value / (curvature + d);
        bool isPositive = separable.NeedsPositive(i);
        if (Math.Abs(step) <= LastStep * Math.Abs(x) && Math.Abs(slope) < 1e100)
        {
            x = Math.Clamp(x + step, fixedLower[i], polytope.Upper[i]);
            return false;
        }

        double proposed = x + step;
        if (isPositive && curvature > d && Math.Abs(step) * curvature > 1e-2 * Math.Min(Math.Abs(slope), x * curvature))
        {
            // Barriers are nearly linear in ln x, or in ln x and ln(−φ′) both, over hundreds of orders of magnitude.
            proposed = x * Math.Exp(slope < 0 && x > z ? Math.Log(-slope / (d * (x - z))) / ((x * curvature / -slope) + (x / (x - z))) : step / x);
        }

        brackets[i].Narrow(x, value, d);
        x = Math.Min(brackets[i].Next(x, proposed, fixedLower[i]), polytope.Upper[i]);
        return Math.Abs(x - from) > 1e-15 * (Math.Abs(from) + (isPositive ? 0 : Math.Abs(z)));
    }

    // The derivative in t gathers the forces on the variables that ties hold. It rises with t.
    private void SolveScale(Ties ties, ReadOnlySpan<double> z, ReadOnlySpan<double> metric, Span<double> x, double t)
    {
        var bracket = new Bracket(double.NegativeInfinity, double.PositiveInfinity);
        for (int pass = 0; pass < MostRootSteps; pass++)
        {
            PlaceAt(ties, t, x);
            separable.Differentiate(x);
            (double value, double slope) = (metric[ties.Scale] * (t - z[ties.Scale]), metric[ties.Scale]);
            for (int i = 0; i < Rates.Length; i++)
            {
                (double force, double stiffness) = i < separable.Length ? (separable.Slopes[i], separable.Curvatures[i]) : (0, 0);
                value += Rates[i] * (force + (metric[i] * (x[i] - z[i])));
                slope += Rates[i] * Rates[i] * (stiffness + metric[i]);
            }

            bracket.Narrow(t, value, metric[ties.Scale]);
            bool isLast = Math.Abs(value) <= 1e-13 * t * slope;
            double from = t;
            t = isLast ? t - (value / slope) : bracket.Next(t, t - (value / slope), 0);
            if (isLast || Math.Abs(t - from) <= 1e-15 * from)
            {
                break;
            }
        }

        PlaceAt(ties, t, x);
    }

    private void PlaceAt(Ties ties, double t, Span<double> x)
    {
        x[ties.Scale] = t;
        ties.Place(t, Lower, Upper);
        Lanes.Clamp(untied, Lower, Upper, x[..ties.Scale]);
        for (int i = 0; i < Rates.Length; i++)
        {
            Rates[i] = ties.Rate(i, untied[i], t);
        }
    }

    /// <summary>forceᵀ (∂x/∂(Dz)) force at the latest point: how far x gives way to a force, given the stiffness D + φ″.</summary>
    public double Compliance(ReadOnlySpan<double> force, ReadOnlySpan<double> stiffness, ReadOnlySpan<double> x)
    {
        if (polytope.Ties is not { Scale: int t } || x[t] == 0)
        {
            return Lanes.Compliance(force, stiffness, x, Lower, Upper);
        }

        (double joint, double jointStiffness) = (force[t] + Vectors.Dot(Rates, force[..t]), stiffness[t] + TiedSum(stiffness));
        return Lanes.Compliance(force[..t], stiffness, x, Lower, Upper)
            + (joint * joint / jointStiffness)
            + Lanes.Compliance(force[(t + 1)..], stiffness[(t + 1)..], x[(t + 1)..], Lower.AsSpan(t + 1), Upper.AsSpan(t + 1));
    }

    /// <summary>Σ rateᵢ² diagonalᵢ: what the tied variables add to the curvature of t.</summary>
    public double TiedSum(ReadOnlySpan<double> diagonal)
    {
        double sum = 0;
        for (int i = 0; i < Rates.Length; i++)
        {
            sum += Rates[i] * Rates[i] * diagonal[i];
        }

        return sum;
    }
}
