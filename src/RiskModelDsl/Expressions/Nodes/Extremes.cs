using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>The largest of several arguments, element by element; with a side of −1, the least.</summary>
internal sealed class Extremum(int side, Expression[] arguments) : Expression(arguments[0].Labels, arguments)
{
    public int Side => side;

    public override Curvature OwnCurvature => side > 0 ? Curvature.Convex : Curvature.Concave;

    // One argument on the outer side of 0 puts the extreme there; it takes them all to put it on the other.
    public override Sign Sign
    {
        get
        {
            (Sign outer, Sign inner) = side > 0 ? (Sign.NonNegative, Sign.NonPositive) : (Sign.NonPositive, Sign.NonNegative);
            return (Arguments.Any(each => each.Sign.HasFlag(outer)) ? outer : 0) | (Arguments.All(
                each => each.Sign.HasFlag(inner)) ? inner : 0);
        }
    }

    public override Monotonicity MonotonicityIn(int argument) => Monotonicity.Increasing;

    public override double[] Evaluate(Valuation at) => Fold(each => each.Evaluate(at), side > 0 ? Math.Max : Math.Min);

    public override double[] Units(Valuation at) => Fold(each => each.Units(at), Math.Max);

    private double[] Fold(Func<Expression, double[]> read, Func<double, double, double> choose) =>
        Arguments.Select(read).Aggregate((left, right) => [.. left.Zip(right, choose)]);
}

/// <summary>
/// The sum of the largest few elements, or with a side of −1 the smallest. A fraction of a count takes that much of the next.
/// </summary>
internal sealed class SumOfExtremes(int side, Expression vector, double count) : ScalarExpression(vector)
{
    public int Side => side;

    public double Count => count;

    public override Curvature OwnCurvature => side > 0 ? Curvature.Convex : Curvature.Concave;

    public override Sign Sign => vector.Sign;

    public override Monotonicity MonotonicityIn(int argument) => Monotonicity.Increasing;

    public override double Value(Valuation at) => vector.Evaluate(at)
        .OrderByDescending(value => double.IsNaN(value) ? double.PositiveInfinity : side * value)
        .Take((int)Math.Ceiling(count))
        .Select((value, rank) => Math.Min(count - rank, 1) * value)
        .Sum();

    public override double Unit(Valuation at) => Vectors.Max(vector.Units(at));
}

/// <summary>(Σ |v|^p)^(1/p) for 1 &lt; p &lt; ∞.</summary>
internal sealed class VectorNorm(Expression vector, double exponent) : ScalarExpression(vector)
{
    public double Exponent => exponent;

    public override Sign Sign => Sign.NonNegative;

    public override Monotonicity MonotonicityIn(int argument) => AwayFromZero(vector);

    // Divided by the largest element, so that no power overflows.
    public static double Of(double[] values, double exponent) => Vectors.MaxMagnitude(values) is not 0 and var largest
        ? largest * Math.Pow(values.Sum(value => Math.Pow(Math.Abs(value) / largest, exponent)), 1 / exponent)
        : 0;

    public override double Value(Valuation at) => Of(vector.Evaluate(at), exponent);

    public override double Unit(Valuation at) => Vectors.Max(vector.Units(at));
}
