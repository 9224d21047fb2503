using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// Σ fᵢ(uᵢ). A barrier's slope −(b/u)^q is far from linear when q is far from 1, and Newton's method then creeps or overshoots.
/// So each curvature is the secant to the point where the slope would balance the other forces, and no step may make a slope much steeper.
/// </summary>
internal sealed class SeparableModel(Term term, SeparableFunction function) : TermModel(term)
{
    // Below this a function that ends at 0 is continued along its tangent, so that a weight too small to matter may be 0.
    private const double Floor = 1e-14;
    private const double LongestStride = 100;
    private const double Steepening = 10;
    private const int Bisections = 24;

    // An entry below this share of them all is judged as if it were that large.
    private const double NegligibleShare = 1e-5;

    // A slope near 0 may still steepen by a multiple of this share of the mean slope.
    private const double GentleShare = 1e-3;

    // Over a shorter relative move the bisection's error would spoil the secant.
    private const double ShortestSecant = 1e-5;

    /// <summary>Takes from the Lagrangian's gradient what a cusp cancels.</summary>
    public void AbsorbAtCusps(double[] x, double multiplier, Span<double> gradient)
    {
        if (!function.HasContinuousCurvature)
        {
            Cusps.Absorb(Term, Lifted(Term.Argument(x)), multiplier * Term.Weight, gradient);
        }
    }

    /// <summary>Adds the change of slope that a relative change of each argument brings, against which a residual is judged.</summary>
    public void AddSensitivity(double[] x, double multiplier, Span<double> sensitivity)
    {
        if (!function.HasContinuousCurvature)
        {
            return;
        }

        double[] u = Lifted(Term.Argument(x));
        double[] curvature = Curvature(u);
        double negligible = NegligibleShare * Dense.SumOfMagnitudes(u);
        for (int i = 0; i < u.Length; i++)
        {
            sensitivity[Term.Start + i] += multiplier * Term.Weight * curvature[i] * (Math.Abs(u[i]) + negligible);
        }
    }

    protected override double Evaluate(ReadOnlySpan<double> u, double[] slope)
    {
        double[] lifted = Lifted(u);
        function.Gradient(lifted, slope);
        double value = function.Value(lifted);
        for (int i = 0; i < lifted.Length; i++)
        {
            value += u[i] < lifted[i] ? slope[i] * (u[i] - lifted[i]) : 0;
        }

        return value;
    }

    protected override void AddSquares(StepProgram step, Iterate at, double weight)
    {
        double[] u = Lifted(Term.Argument(at.Point));
        (double[] slope, double[] curvature) = (Slope(u), Curvature(u));
        double inLagrangian = weight * Term.ScaleAt(at.Point);
        double[] balanced = [.. slope.Select((entry, i) => entry - (at.Imbalance(Term.Start + i) / inLagrangian))];
        if (!function.HasContinuousCurvature && inLagrangian > 0)
        {
            Cusps.UseSecants(Term, u, [.. u.Select((_, i) => at.Imbalance(Term.Start + i) / inLagrangian)], curvature);
        }

        double[] target = WhereSlopeIs(balanced, u);
        double[] reached = Slope(target);
        double gentle = GentleShare * Dense.DotOfMagnitudes(slope, u) / Dense.SumOfMagnitudes(u);
        double[] lowest =
            WhereSlopeIs([.. slope.Select((entry, i) => entry - (Steepening * (Math.Max(Math.Abs(entry), -balanced[i]) + gentle)))], u);
        for (int i = 0; i < u.Length; i++)
        {
            bool isFar = function.NeedsPositive(i) && Math.Abs(reached[i] - slope[i]) > 0.1 * Math.Abs(slope[i])
                && Math.Abs(target[i] - u[i]) > ShortestSecant * u[i];
            isFar |= function.NeedsPositive(i) && Math.Abs(target[i] - u[i]) > 0.1 * u[i];
            double secant = isFar && function.HasContinuousCurvature ? (reached[i] - slope[i]) / (target[i] - u[i]) : curvature[i];
            step.AddSquare(Change(SparseVector.Unit(i), at.Point), weight * (double.IsFinite(secant) ? secant : curvature[i]));
            if (function.NeedsPositive(i) && lowest[i] > Floor)
            {
                KeepAbove(step, at.Point, i, lowest[i]);
            }
        }
    }

    private void KeepAbove(StepProgram step, double[] x, int i, double lowest)
    {
        double ratio = lowest + (Term.Center.IsEmpty ? 0 : Term.Center[i]);
        SparseVector variable = SparseVector.Unit(Term.Start + i);
        step.Limit(Term.ScaleVariable is int t ? variable.Plus(t, -ratio) : variable, (ratio * Term.ScaleAt(x)) - x[Term.Start + i]);
    }

    // Bisection on ln u within one stride, for all entries at once. A slope out of reach gives the end of the stride.
    private double[] WhereSlopeIs(double[] wanted, double[] u)
    {
        double[] point = [.. u];
        double factor = LongestStride;
        for (int round = 0; round < Bisections; round++)
        {
            double[] slope = Slope(point);
            factor = Math.Sqrt(factor);
            for (int i = 0; i < point.Length; i++)
            {
                point[i] *= !function.NeedsPositive(i) ? 1 : slope[i] < wanted[i] ? factor : 1 / factor;
            }
        }

        return point;
    }

    private double[] Lifted(ReadOnlySpan<double> u) =>
        [.. u.ToArray().Select((entry, i) => function.NeedsPositive(i) ? Math.Max(entry, Floor) : entry)];

    private double[] Slope(double[] u)
    {
        double[] slope = new double[u.Length];
        function.Gradient(u, slope);
        return slope;
    }

    private double[] Curvature(double[] u)
    {
        double[] curvature = new double[u.Length];
        function.Curvature(u, curvature);
        return curvature;
    }
}
