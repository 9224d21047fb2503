using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>A rule in mathematics: min ≤ value ≤ max, for each element.</summary>
internal sealed class Limit
{
    private readonly double[] min;
    private readonly double[] max;
    private readonly Lazy<BoxForm?> box;

    /// <param name="value">What is bounded.</param>
    /// <param name="min">One number for all elements, or one for each. It may be −∞.</param>
    /// <param name="max">Likewise; it may be +∞.</param>
    public Limit(Expression value, double[] min, double[] max) =>
        (Value, this.min, this.max, box) = (value, min, max, new(() => BoxForm.Of(this)));

    public Limit(Expression value, double min, double max)
        : this(value, [min], [max])
    {
    }

    public Expression Value { get; }

    /// <summary>The same as bounds on variables, if each element of a vector reads one.</summary>
    public BoxForm? Box => box.Value;

    public bool HasMin => Vectors.Max(min) > double.NegativeInfinity;

    public bool HasMax => Vectors.Min(max) < double.PositiveInfinity;

    public bool IsFree => !HasMin && !HasMax;

    /// <summary>The lower bound that all elements share, if they do.</summary>
    public double? SharedMin => min is [var first, ..] && Vectors.AllEqual(min, first) ? first : null;

    /// <summary>The upper bound that all elements share, if they do.</summary>
    public double? SharedMax => max is [var first, ..] && Vectors.AllEqual(max, first) ? first : null;

    /// <summary>
    /// How far the value lies outside its bounds, summed over the elements. It is convex, unless the value is an average.
    /// </summary>
    public Expression Excess => Algebra.Sum([Beyond(-1, MinOf), Beyond(1, MaxOf)]);

    public double MinOf(int element) => min[min.Length == 1 ? 0 : element];

    public double MaxOf(int element) => max[max.Length == 1 ? 0 : element];

    /// <summary>
    /// How some weights stand to it, by its definition: for a vector, the element that is nearest its bound or furthest past it.
    /// </summary>
    public Residual Evaluate(Valuation at)
    {
        if (Value is not VariableBlock { Labels: not null } block)
        {
            return Value.Labels is null ? Of(0, Value.ValueAt(at), Value.Units(at)[0]) : Worst(Elements(at));
        }

        double[] values = block.Evaluate(at);
        (Residual below, Residual above) = (Nearest(values, min, -1, block.Unit(at)), Nearest(values, max, 1, block.Unit(at)));
        return below.Violation > above.Violation ? below : above;
    }

    public Residual[] Elements(Valuation at)
    {
        (double[] values, double[] units) = (Value.Evaluate(at), Value.Units(at));
        return [.. values.Select((value, j) => Of(j, value, units[j]))];
    }

    /// <summary>The sum of the violations that are beyond the tolerance.</summary>
    public double Violation(Valuation at, double tolerance) =>
        Elements(at).Where(each => !each.Holds(tolerance)).Sum(each => each.Violation);

    /// <summary>The limit as it can be solved. A gross exposure between two bounds becomes a choice of signs.</summary>
    /// <exception cref="ModelException">The weights that meet it form no convex set.</exception>
    public Limit CheckedConvex()
    {
        if (HasMin && HasMax && Value is Combination { Labels: null, Constants: [0], Parts: [(Absolute sizes, [var factors])] }
            && sizes is { Argument: VariableBlock weights, Source: Call call } && call.Word == PortfolioWords.GrossExposure
            && Vectors.AllEqual(factors.Values, 1))
        {
            return new Limit(weights.Sign.HasFlag(Sign.NonNegative) ? weights.Total() : new ExactGrossExposure(weights, Value), min, max);
        }

        if (Value is not Average && !IsFree)
        {
            (Curvature wanted, string use) = !HasMin ? (Curvature.Convex, "This upper bound")
                : !HasMax ? (Curvature.Concave, "This lower bound")
                : (Curvature.Affine, "A bound on both sides");
            Convexity.Require(Value, wanted, use);
        }

        return this;
    }

    private static Residual Worst(Residual[] elements) => elements.Length == 0
        ? new Residual(double.NaN, double.NaN, double.NegativeInfinity, 1)
        : elements.MaxBy(each => double.IsNaN(each.RelativeViolation) ? double.PositiveInfinity : each.RelativeViolation);

    private static Residual Nearest(double[] values, double[] bounds, int side, double unit)
    {
        if (bounds is [var bound])
        {
            double extreme = double.IsInfinity(bound) ? double.NaN : side > 0 ? Vectors.Max(values) : Vectors.Min(values);
            return new Residual(extreme, bound, double.IsInfinity(bound) ? double.NegativeInfinity : side * (extreme - bound), unit);
        }

        double[] violations = GC.AllocateUninitializedArray<double>(bounds.Length);
        Vectors.Combine(side > 0 ? values : bounds, -1, side > 0 ? bounds : values, violations);
        int worst = Math.Max(violations.AsSpan().IndexOf(Vectors.Max(violations)), 0);
        return new Residual(values[worst], bounds[worst], violations[worst], unit);
    }

    // An empty selection has no average, and meets any bound on it.
    private Residual Of(int element, double value, double unit) => Value is Average && double.IsNaN(value)
        ? new Residual(value, double.NaN, double.NegativeInfinity, 1)
        : Residual.Of(value, MinOf(element), MaxOf(element), unit);

    private Expression Beyond(int side, Func<int, double> boundOf)
    {
        int[] bounded = [.. Enumerable.Range(0, Value.Length).Where(j => double.IsFinite(boundOf(j)))];
        if (bounded.Length == 0)
        {
            return Algebra.Number(0);
        }

        Labels? labels = Value.Labels is { } all ? new Labels(all.Kind, bounded.Select(j => all[j])) : null;
        Expression past = Value.Picked(labels, bounded).Minus(Algebra.Constant(labels, [.. bounded.Select(boundOf)])).Times(side);
        return new PositivePart(past).Total();
    }
}
