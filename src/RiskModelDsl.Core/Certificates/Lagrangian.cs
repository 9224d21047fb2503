using System.Numerics.Tensors;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>Adds up the gradient of objective + Σ y · row at the point under test, and the sizes against which it is measured.</summary>
/// <param name="probe">The point.</param>
/// <param name="solution">The backend's choice of subgradients.</param>
internal sealed class Lagrangian(Probe probe, Solution solution)
{
    // At the default tolerance this allows a few hundred roundings of the numbers that cancel.
    private const double Rounding = 1e-5;
    private readonly double[] x = probe.Point;

    public double[] Gradient { get; } = new double[probe.Point.Length];

    /// <summary>The magnitudes of the objective's slopes. Multipliers never enter, so that huge ones cannot excuse a residual.</summary>
    public double[] Slopes { get; } = new double[probe.Point.Length];

    /// <summary>What rounding alone can do to each entry of the gradient, in the units of <see cref="Slopes"/>.</summary>
    public double[] Allowance { get; } = new double[probe.Point.Length];

    /// <summary>The weighted sum of how far the chosen subgradients are from true ones.</summary>
    public double Shortfall { get; private set; }

    public void AddObjective(ConvexSum objective) => Add(objective, 1, isObjective: true);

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
        linear.AddMagnitudesTo(isObjective ? Slopes : Allowance, isObjective ? 1 : Rounding * Math.Abs(multiplier));
        double typical = probe.Length * Vectors.SumOfMagnitudes(linear.Values) / linear.Count;
        return (linear.Dot(x), probe.Credit * (linear.DotOfMagnitudes(x) + (1e-2 * typical)));
    }

    private (double Value, double Size) AddTerm(Term term, double multiplier, bool isObjective)
    {
        ReadOnlySpan<double> u = term.Argument(x);
        Slope slope = term.Function.SlopeAt(u, probe, solution.DualOf(term));
        double value = term.Weight * term.Multiplier(x) * slope.Value;
        if (multiplier != 0)
        {
            AddSlope(term, slope, u, multiplier * term.Weight, isObjective);
        }

        if (isObjective)
        {
            return (value, 0);
        }

        ReadOnlySpan<double> spread = term.Function.Spread;
        double natural = term.Function is KinkedFunction ? probe.Undiversified(spread, x.AsSpan(term.Start, term.Dimension)) : 0;
        double size = Vectors.DotOfMagnitudes(slope.Magnitudes ?? slope.Gradient, x.AsSpan(term.Start, term.Dimension));
        if (probe.Credit < 1 && term.Function is Quadratic or { IsHomogeneous: true })
        {
            size = Math.Max(probe.Credit * size, Math.Abs(slope.Value));
        }

        // Where there is no gradient the row is given no size, which is the strictest test of it.
        return (value, term.Weight * ((double.IsNaN(size) ? 0 : size) + (1e-2 * natural)));
    }

    private void AddSlope(Term term, Slope slope, ReadOnlySpan<double> u, double weight, bool isObjective)
    {
        Span<double> sizes = (isObjective ? Slopes : Allowance).AsSpan(term.Start, term.Dimension);
        Span<double> allowance = Allowance.AsSpan(term.Start, term.Dimension);
        double magnitude = Math.Abs(weight);
        double share = isObjective ? magnitude : Rounding * magnitude;

        Vectors.AddScaled(Gradient.AsSpan(term.Start, term.Dimension), weight, slope.Gradient);
        Vectors.AddMagnitudes(sizes, share, slope.Magnitudes ?? slope.Gradient);
        if (term.Function.Spread is { IsEmpty: false } spread)
        {
            Vectors.AddScaled(sizes, (share * slope.Freedom) + (magnitude * Rounding * probe.Credit * slope.Cancellation), spread);
        }

        if (!isObjective && term.Function is SmoothFunction)
        {
            // Nothing is known of what cancels in such a gradient, so each entry is taken to be rounded as the mean one is.
            TensorPrimitives.Add(allowance, share * Vectors.SumOfMagnitudes(slope.Gradient) / term.Dimension, allowance);
        }

        if (slope.Curvature is { } curvature)
        {
            // A steep slope is judged by the change of the variable that would mend it: relative, or negligible.
            Vectors.AddScaled(allowance, magnitude * Rounding * probe.Size, curvature);
            Vectors.Multiply(curvature, u, curvature);
            Vectors.AddMagnitudes(allowance, magnitude, curvature);
        }

        if (term.ScaleVariable is int t)
        {
            double scaleSlope = term.ScaleSlope(x, slope.Value, slope.Gradient);
            Gradient[t] += weight * scaleSlope;
            (isObjective ? Slopes : Allowance)[t] += share * Math.Abs(scaleSlope);
        }

        Shortfall += magnitude * slope.Shortfall;
    }
}
