namespace RiskModelDsl.Expressions;

/// <summary>A sum over a linear vector, in which a binary switch says which of two formulas each element follows.</summary>
internal abstract class SwitchedSum : ScalarExpression
{
    /// <summary>An element that is computed from the weights is at a threshold if it is within this share of its unit.</summary>
    public const double ZeroTolerance = 1e-9;

    protected SwitchedSum(Expression vector)
        : base(vector) => Shape = Shape.Integer;

    public Expression Vector => Arguments[0];

    /// <summary>Where an element must lie while its switch is on, or off.</summary>
    public abstract (double Min, double Max) RangeWhile(bool isOn);
}

/// <summary>The number of elements that are not 0.</summary>
internal sealed class Count(Expression vector) : SwitchedSum(vector)
{
    /// <summary>The assets that it counts, if the vector is a selection of the weights.</summary>
    public int[]? Assets =>
        Diagonal.Of(Vector) is { Block.IsWeights: true } diagonal && !diagonal.Constants.AsSpan().ContainsAnyExcept(0.0)
            ? [.. diagonal.Indices.Where(index => index >= 0).Order()]
            : Vector.Length == 0 ? [] : null;

    public override Curvature OwnCurvature => Curvature.Affine;

    public override Sign Sign => Sign.NonNegative;

    public override (double Min, double Max) RangeWhile(bool isOn) => isOn ? (double.NegativeInfinity, double.PositiveInfinity) : (0, 0);

    public override double Value(Valuation at) => Assets is null
        ? Vector.Evaluate(at).Zip(Vector.Units(at)).Count(each => Math.Abs(each.First) > ZeroTolerance * each.Second)
        : Vector.Evaluate(at).Count(value => value != 0);

    public override double Unit(Valuation at) => 1;
}

/// <summary>
/// The sum of the elements that are above a level of 0 or more. It jumps up just past the level, so only a cap on it, or its minimum,
/// is attained. In that it counts as convex.
/// </summary>
internal sealed class SumAbove(Expression vector, double level) : SwitchedSum(vector)
{
    public double Level => level;

    public override Sign Sign => Sign.NonNegative;

    public override (double Min, double Max) RangeWhile(bool isOn) => (double.NegativeInfinity, isOn ? double.PositiveInfinity : level);

    public override double Value(Valuation at) =>
        Vector.Evaluate(at).Zip(Vector.Units(at)).Where(each => each.First > level + (ZeroTolerance * each.Second)).Sum(each => each.First);

    public override double Unit(Valuation at) => Numerics.Vectors.Max(Vector.Units(at));
}

/// <summary>Σ|x| as a choice of signs, on each of which it is linear, so that it can be bounded from below too.</summary>
/// <param name="weights">x.</param>
/// <param name="convex">The same sum as a convex function.</param>
internal sealed class ExactGrossExposure(VariableBlock weights, Expression convex) : SwitchedSum(weights)
{
    public Expression Convex => convex;

    public override Curvature OwnCurvature => Curvature.Affine;

    public override Sign Sign => Sign.NonNegative;

    public override (double Min, double Max) RangeWhile(bool isOn) => isOn ? (0, double.PositiveInfinity) : (double.NegativeInfinity, 0);

    public override double Value(Valuation at) => Numerics.Vectors.SumOfMagnitudes(at.Weights);

    public override double Unit(Valuation at) => at.Size;
}

/// <summary>The size of the smallest weight that is not 0, or a given size if nothing is held.</summary>
internal sealed class SmallestPosition : ScalarExpression
{
    public SmallestPosition(double size) => (Size, Shape) = (size, Shape.Integer);

    public double Size { get; }

    public override Curvature OwnCurvature => Curvature.Affine;

    public override double Value(Valuation at) => at.Weights.Where(weight => weight != 0).Select(Math.Abs).DefaultIfEmpty(Size).Min();

    public override double Unit(Valuation at) => at.Size;
}
