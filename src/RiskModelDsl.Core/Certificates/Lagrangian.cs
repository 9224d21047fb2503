using System.Numerics.Tensors;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>Adds up the gradient of objective + Σ y · row at the point under test, and the sizes against which it is measured.</summary>
/// <param name="probe">The point.</param>
/// <param name="solution">The backend's choice of subgradients.</param>
/// <param name="roundOffShare">The share of what cancels in the objective's gradient that counts as its slope.</param>
internal sealed class Lagrangian(Probe probe, Solution solution, double roundOffShare = RoundOff.Share)
{
    // A row whose own variables are 0 still has the size that this share of the point would give it.
    private const double LeastShareOfPoint = 1e-2;

    // The relative move over which a row's slope is shown: that of the default tolerance.
    private const double TrialMove = 1e-8;

    private readonly double[] x = probe.Point;

    public double[] Gradient { get; } = new double[probe.Point.Length];

    /// <summary>The magnitudes of the objective's slopes. Multipliers never enter, so that huge ones cannot hide a residual.</summary>
    public double[] Slopes { get; } = new double[probe.Point.Length];

    /// <summary>The magnitudes of the other numbers that cancel in each entry of the gradient, the rows' among them.</summary>
    public double[] Forces { get; } = new double[probe.Point.Length];

    /// <summary>The weighted sum of how far the chosen subgradients are from true ones; NaN outside the objective's domain.</summary>
    public double Shortfall { get; private set; }

    /// <summary>Adds the objective, and returns the sum of the magnitudes of its parts' values.</summary>
    public double AddObjective(ConvexSum objective) => Add(objective, 1, isObjective: true).Size;

    /// <summary>Adds a row, and returns its value and the size of the numbers that make it up.</summary>
    public (double Value, double Size) AddRow(Row row, double multiplier) => Add(row.Body, multiplier, isObjective: false);

    private (double Value, double Size) Add(ConvexSum sum, double multiplier, bool isObjective)
    {
        (double value, double size) = AddLinear(sum.Linear, multiplier, isObjective);
        for (int k = 0; k < sum.Terms.Count; k++)
        {
            (double termValue, double termSize) = AddTerm(sum.Terms[k], multiplier, isObjective);
            (value, size) = (value + termValue, size + termSize);
        }

        return (value, size);
    }

    private (double Value, double Size) AddLinear(SparseVector linear, double multiplier, bool isObjective)
    {
        if (linear.Count == 0)
        {
            return (0, 0);
        }

        linear.AddTo(Gradient, multiplier);
        linear.AddMagnitudesTo(isObjective ? Slopes : Forces, Math.Abs(multiplier));
        double value = linear.Dot(x);
        if (isObjective)
        {
            return (value, Math.Abs(value));
        }

        double least = LeastShareOfPoint * probe.Unit * Vectors.SumOfMagnitudes(linear.Values) / linear.Count;
        return (value, WithinUnit(linear.DotOfMagnitudes(x), linear.Values, value) + least);
    }

    private (double Value, double Size) AddTerm(Term term, double multiplier, bool isObjective)
    {
        ReadOnlySpan<double> u = term.Argument(x);
        Slope slope = term.Function.SlopeAt(u, probe, solution.DualOf(term));
        double value = term.Weight * term.Multiplier(x) * slope.Value;
        if (multiplier != 0)
        {
            AddSlope(term, slope, multiplier * term.Weight, isObjective);
        }

        // A formula for a slope often goes on past the end of the domain, as −1/u does.
        if (isObjective && !double.IsFinite(slope.Value)
            && (term.Function as SeparableFunction)?.IsDefinedNear(u, probe.Negligible) != true)
        {
            Shortfall = double.NaN;
        }

        return (value, isObjective ? Math.Abs(value) : term.Weight * SizeInRow(term, slope, u));
    }

    // What a relative move of the variables does to the term, for each unit of that move.
    private double SizeInRow(Term term, Slope slope, ReadOnlySpan<double> u)
    {
        ReadOnlySpan<double> own = x.AsSpan(term.Start, term.Dimension), slopes = slope.Magnitudes ?? slope.Gradient;
        double value = term.Multiplier(x) * slope.Value;
        double size = WithinUnit(Vectors.DotOfMagnitudes(slopes, own), slopes, value);
        if (size > Math.Abs(value) && term.Function is SeparableFunction { MayHaveCusps: true } or SmoothFunction { IsHomogeneous: false })
        {
            // Such a slope may be steep at this point alone, so it counts only as far as the function does fall.
            double[] moved = [.. u];
            for (int i = 0; i < moved.Length; i++)
            {
                moved[i] -= slope.Gradient[i] == 0 ? 0 : Math.CopySign(TrialMove * own[i] / term.Multiplier(x), slope.Gradient[i]);
            }

            double fall = term.Multiplier(x) * (slope.Value - term.Function.Value(moved)) / TrialMove;
            size = Math.Min(size, double.MaxNumber(fall, Math.Abs(value)));
        }

        double natural = term.Function is KinkedFunction ? probe.Undiversified(term.Function.Spread, own) * probe.Unit / probe.Length : 0;

        // Where there is no gradient the row is given no size, which is the strictest test of it.
        return (double.IsFinite(size) ? size : 0) + (LeastShareOfPoint * natural);
    }

    // Large variables that offset each other give a row no more size than a point of the unit's length, or its own value, would.
    private double WithinUnit(double size, ReadOnlySpan<double> slopes, double value) => probe.Unit == probe.Length
        ? size
        : Math.Min(size, Math.Max(probe.Unit * Vectors.MaxMagnitude(slopes), Math.Abs(value)));

    private void AddSlope(Term term, Slope slope, double weight, bool isObjective)
    {
        double[] allSizes = isObjective ? Slopes : Forces;
        Span<double> sizes = allSizes.AsSpan(term.Start, term.Dimension), forces = Forces.AsSpan(term.Start, term.Dimension);
        double magnitude = Math.Abs(weight);

        Vectors.AddScaled(Gradient.AsSpan(term.Start, term.Dimension), weight, slope.Gradient);
        Vectors.AddMagnitudes(sizes, magnitude, slope.Magnitudes ?? slope.Gradient);
        if (term.Function.Spread is { IsEmpty: false } spread)
        {
            double cancellation = magnitude * probe.Credit * slope.Cancellation;
            Vectors.AddScaled(sizes, (magnitude * slope.Freedom) + (isObjective ? roundOffShare * cancellation : 0), spread);
            Vectors.AddScaled(forces, cancellation, spread);
        }

        if (term.Function is SmoothFunction)
        {
            // Nothing is known of what cancels in such a gradient, so each entry is taken to be rounded as the mean one is.
            TensorPrimitives.Add(forces, magnitude * Vectors.SumOfMagnitudes(slope.Gradient) / term.Dimension, forces);
        }

        if (term.ScaleVariable is int t)
        {
            double scaleSlope = term.ScaleSlope(x, slope.Value, slope.Gradient);
            Gradient[t] += weight * scaleSlope;
            allSizes[t] += magnitude * Math.Abs(scaleSlope);
        }

        Shortfall += magnitude * slope.Shortfall;
    }
}
