using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Finds the x that minimises φ(x) + ½(x − z)ᵀD(x − z) within the bounds and ties, for a diagonal metric D.
/// Each variable is a problem of its own, and so is the scale t once the others are known as functions of it.
/// </summary>
internal sealed class ProximalMap
{
    private const int MostScaleSteps = 100;

    // Relative changes of t: a Newton step that leaves only rounding, and a move that is none.
    private const double LastStep = 1e-13;
    private const double RoundOff = 1e-15;

    private readonly Polytope polytope;
    private readonly SeparablePart separable;
    private readonly CurvedRoots roots;
    private readonly double[] fixedLower;
    private readonly double[] untied;
    private readonly double[] pulls;

    public ProximalMap(Polytope polytope, SeparablePart separable)
    {
        (this.polytope, this.separable) = (polytope, separable);
        fixedLower = separable.Length == 0 ? polytope.Lower : separable.Floored(polytope.Lower, polytope.Upper);
        roots = new CurvedRoots(separable, fixedLower, polytope.Upper);
        (Lower, Upper) = (fixedLower, polytope.Upper);
        int tied = polytope.Ties?.Scale ?? 0;
        (Rates, untied, pulls) = (new double[tied], new double[tied], new double[tied]);
        if (polytope.Ties is not null)
        {
            (Lower, Upper) = ([.. Lower], [.. Upper]);
            Lower[tied] = Ties.LeastScale;
        }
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
        BoundPasses.Clamp(z[curved..], fixedLower.AsSpan(curved), polytope.Upper.AsSpan(curved), x[curved..]);
        roots.Solve(z, metric, x[..curved]);
        if (polytope.Ties is { } ties)
        {
            x[..ties.Scale].CopyTo(untied);
            PlaceAt(ties, SolveScale(ties, z, metric, x, scaleGuess), x);
        }

        separable.Differentiate(x);
    }

    /// <summary>Makes x the latest point, after moving it inside its ties.</summary>
    public void Adopt(Span<double> x)
    {
        if (polytope.Ties is { } ties)
        {
            x[..ties.Scale].CopyTo(untied);
            PlaceAt(ties, x[ties.Scale], x);
        }

        separable.Differentiate(x);
    }

    /// <summary>forceᵀ (∂x/∂(Dz)) force at the latest point: how far x gives way to a force, given the stiffness D + φ″.</summary>
    public double Compliance(ReadOnlySpan<double> force, ReadOnlySpan<double> stiffness, ReadOnlySpan<double> x)
    {
        if (polytope.Ties is not { Scale: int t } || x[t] == Ties.LeastScale)
        {
            return BoundPasses.Compliance(force, stiffness, x, Lower, Upper);
        }

        (double joint, double jointStiffness) = (force[t] + Vectors.Dot(Rates, force), stiffness[t] + TiedSum(stiffness));
        return BoundPasses.Compliance(force[..t], stiffness, x, Lower, Upper)
            + (joint * joint / jointStiffness)
            + BoundPasses.Compliance(force[(t + 1)..], stiffness[(t + 1)..], x[(t + 1)..], Lower.AsSpan(t + 1), Upper.AsSpan(t + 1));
    }

    /// <summary>Σ rateᵢ² diagonalᵢ: what the tied variables add to the curvature of t.</summary>
    public double TiedSum(ReadOnlySpan<double> diagonal) => Passes.Squares(Rates, diagonal);

    // The derivative in t gathers the forces on the variables that ties hold. It rises with t.
    private double SolveScale(Ties ties, ReadOnlySpan<double> z, ReadOnlySpan<double> metric, Span<double> x, double t)
    {
        ReadOnlySpan<double> curvedRates = Rates.AsSpan(0, Math.Min(Rates.Length, separable.Length));
        var bracket = new Bracket(double.NegativeInfinity, double.PositiveInfinity);
        double own = metric[ties.Scale];
        for (int pass = 0; pass < MostScaleSteps; pass++)
        {
            PlaceAt(ties, t, x);
            separable.Differentiate(x);
            Vectors.Multiply(Rates, metric, pulls);
            double value = (own * (t - z[ties.Scale])) + Passes.Work(pulls, z, x) + Vectors.Dot(curvedRates, separable.Slopes);
            double step = -value / (own + Vectors.Dot(pulls, Rates) + Passes.Squares(curvedRates, separable.Curvatures));
            if (Math.Abs(step) <= LastStep * t)
            {
                return t + step;
            }

            bracket.Narrow(t, value, own);
            (double from, t) = (t, bracket.Next(t, t + step, Ties.LeastScale));
            if (Math.Abs(t - from) <= RoundOff * from)
            {
                break;
            }
        }

        return t;
    }

    private void PlaceAt(Ties ties, double t, Span<double> x)
    {
        x[ties.Scale] = t = Math.Max(t, Ties.LeastScale);
        BoundPasses.Tighten(fixedLower, ties.LowerRates, t, side: -1, Lower);
        BoundPasses.Tighten(polytope.Upper, ties.UpperRates, t, side: 1, Upper);
        BoundPasses.Clamp(untied, Lower, Upper, x[..ties.Scale]);
        BoundPasses.HoldingRates(untied, ties.LowerRates, ties.UpperRates, t, Rates);
    }
}
