namespace RiskModelDsl.Expressions;

/// <summary>The number of elements that are not 0.</summary>
internal sealed class Count : ScalarExpression
{
    public Count(Expression vector)
        : base(vector) => Shape = Shape.Integer;

    public Expression Vector => Arguments[0];

    /// <summary>The assets that it counts, if the vector is a selection of the weights.</summary>
    public int[]? Assets =>
        Diagonal.Of(Vector) is { Block.IsWeights: true } diagonal && !diagonal.Constants.AsSpan().ContainsAnyExcept(0.0)
            ? [.. diagonal.Indices.Where(index => index >= 0).Order()]
            : Vector.Length == 0 ? [] : null;

    public override Curvature OwnCurvature => Curvature.Affine;

    public override Sign Sign => Sign.NonNegative;

    public override double Value(Valuation at) => Vector.Evaluate(at).Count(value => value != 0);

    public override double Unit(Valuation at) => 1;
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
