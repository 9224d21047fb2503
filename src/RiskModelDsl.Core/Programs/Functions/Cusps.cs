using System.Numerics.Tensors;

namespace RiskModelDsl.Programs;

/// <summary>
/// What a backend needs at a cusp of a separable term's slope, as of |u|^p at 0 for p &lt; 2. There the slope leaps between neighbouring
/// doubles, so it is taken as the interval of the slopes within round-off. And Newton's step on the tangent stands still at the cusp and
/// overshoots beside it (to −u, for p = 3/2), so a secant takes the tangent's place.
/// </summary>
/// <remarks>The or_tools backend compiles this file too, so it uses the public API alone.</remarks>
internal static class Cusps
{
    // A variable's resolution: relative to itself, and to the whole point. Both are well inside the move that the certificate tries.
    private const double OwnResolution = 1e-12;
    private const double PointResolution = 1e-14;

    // A tangent serves if its step brings the change of slope that was wanted to within this share.
    private const double TangentError = 0.25;

    // A change of slope below this share of the slope may be round-off.
    private const double SlopeNoise = 1e-10;

    // On the logarithm of a step between the resolution and the point's length, these leave a relative error of 3e-5.
    private const int Bisections = 20;

    public static bool MayBeIn(Term term) => term.Function is SeparableFunction { HasContinuousCurvature: false };

    /// <summary>Takes from each residual as much as a slope within the resolution of u cancels.</summary>
    /// <param name="term">A separable term.</param>
    /// <param name="u">Its argument.</param>
    /// <param name="weight">The factor of the function's slopes in the residuals.</param>
    /// <param name="residuals">One for each variable of the program.</param>
    /// <param name="blur">The share of the mean entry that is added to the resolution, far from the optimum.</param>
    public static void Absorb(Term term, ReadOnlySpan<double> u, double weight, Span<double> residuals, double blur = 0)
    {
        if (!(weight > 0))
        {
            return;
        }

        Span<double> own = residuals.Slice(term.Start, u.Length);
        double[] here = SlopesAt(term, u, []), there = SlopesAt(term, u, LeastSteps(term, u, own, blur));
        for (int i = 0; i < u.Length; i++)
        {
            double available = weight * (own[i] > 0 ? here[i] - there[i] : there[i] - here[i]);
            double change = available > 0 ? -Math.CopySign(Math.Min(available, Math.Abs(own[i])), own[i]) : 0;
            own[i] += change;
            if (term.ScaleVariable is int t)
            {
                residuals[t] -= change * (u[i] + (term.Center.IsEmpty ? 0 : term.Center[i]));
            }
        }
    }

    /// <summary>Replaces each second derivative that is a poor guide by the secant to where the slope would cancel the residual.</summary>
    /// <param name="term">A separable term.</param>
    /// <param name="u">Its argument.</param>
    /// <param name="residuals">What <see cref="Absorb"/> left of them, over the weight; one for each entry of u.</param>
    /// <param name="curvature">The second derivatives.</param>
    public static void UseSecants(Term term, ReadOnlySpan<double> u, ReadOnlySpan<double> residuals, Span<double> curvature)
    {
        double[] least = LeastSteps(term, u, residuals, blur: 0), steps = new double[u.Length];
        double[] here = SlopesAt(term, u, []), edge = SlopesAt(term, u, least);
        double length = Length(term, u);
        for (int i = 0; i < u.Length; i++)
        {
            double leap = (edge[i] - here[i]) / least[i];
            bool isAtCusp = leap > 2 * curvature[i] && Math.Abs(edge[i] - here[i]) > SlopeNoise * Math.Abs(here[i]);
            curvature[i] = isAtCusp || !double.IsFinite(curvature[i]) ? double.MaxNumber(leap, 0) : curvature[i];
            steps[i] = residuals[i] == 0 ? 0 : least[i] - Math.Clamp(residuals[i] / curvature[i], -length, length);
        }

        double[] reached = SlopesAt(term, u, steps);
        List<int> poor = [];
        for (int i = 0; i < u.Length; i++)
        {
            double miss = Math.Abs(reached[i] - edge[i] + residuals[i]);
            if (residuals[i] != 0 && !(miss <= (TangentError * Math.Abs(residuals[i])) + (SlopeNoise * Math.Abs(here[i]))))
            {
                poor.Add(i);
            }
        }

        FindSteps(term, u, residuals, poor, (least, edge), steps);
        foreach (int i in poor)
        {
            curvature[i] = -residuals[i] / steps[i];
        }
    }

    // Bisects for all the entries at once. A slope out of reach gives the point's length, and the end of the domain stops a step.
    private static void FindSteps(
        Term term,
        ReadOnlySpan<double> u,
        ReadOnlySpan<double> residuals,
        List<int> entries,
        (double[] Steps, double[] Slopes) from,
        double[] steps)
    {
        double length = Length(term, u);
        double[] factors = [.. from.Steps.Select(step => Math.Sqrt(length / Math.Abs(step)))];
        entries.ForEach(i => steps[i] = from.Steps[i] * factors[i]);
        for (int round = 0; round < Bisections && entries.Count > 0; round++)
        {
            double[] reached = SlopesAt(term, u, steps);
            foreach (int i in entries)
            {
                factors[i] = Math.Sqrt(factors[i]);
                bool isShort = (from.Slopes[i] - reached[i]) / residuals[i] < 1;
                steps[i] *= isShort ? factors[i] : 1 / factors[i];
            }
        }
    }

    private static double Length(Term term, ReadOnlySpan<double> u) =>
        TensorPrimitives.SumOfMagnitudes(u) + TensorPrimitives.SumOfMagnitudes(term.Center) is > OwnResolution and var sum ? sum : 1;

    // The resolution, in the direction that lowers each residual.
    private static double[] LeastSteps(Term term, ReadOnlySpan<double> u, ReadOnlySpan<double> residuals, double blur)
    {
        (var function, double floor) = ((SeparableFunction)term.Function, (PointResolution + (blur / u.Length)) * Length(term, u));
        double[] steps = new double[u.Length];
        for (int i = 0; i < u.Length; i++)
        {
            double step = floor + (OwnResolution * Math.Abs(u[i] + (term.Center.IsEmpty ? 0 : term.Center[i])));
            steps[i] = !(residuals[i] > 0) ? step : function.NeedsPositive(i) ? -Math.Min(step, u[i] / 2) : -step;
        }

        return steps;
    }

    // NaN past the end of the domain, where the function is not asked.
    private static double[] SlopesAt(Term term, ReadOnlySpan<double> u, ReadOnlySpan<double> steps)
    {
        var function = (SeparableFunction)term.Function;
        (double[] moved, double[] slopes) = ([.. u], new double[u.Length]);
        for (int i = 0; i < steps.Length; i++)
        {
            moved[i] += u[i] + steps[i] > 0 || !function.NeedsPositive(i) ? steps[i] : 0;
        }

        function.Gradient(moved, slopes);
        for (int i = 0; i < steps.Length; i++)
        {
            slopes[i] = steps[i] == 0 || moved[i] != u[i] ? slopes[i] : double.NaN;
        }

        return slopes;
    }
}
