namespace RiskModelDsl.Expressions;

/// <summary>A convex function of a <see cref="ShareMap"/>. The map alone is what makes it non-convex.</summary>
internal abstract class ShareFunction : ScalarExpression
{
    protected ShareFunction(ShareMap map) => (Map, Shape, IsNonConvex) = (map, Shape.NonConvex, true);

    public ShareMap Map { get; }

    /// <summary>The function as a weighted sum of the squares of some map, if it is one.</summary>
    public virtual (ShareMap Map, double Weight)? Squares => null;

    /// <summary>The budgets whose convex answer is the natural start, if there are any.</summary>
    public virtual Budgeting? Budgets => null;

    /// <summary>How far the shares are from where the function is least, on the scale of a share; null if it has no such place.</summary>
    public virtual double? Error(Valuation at) => null;
}

/// <summary>The risk share of some assets, or of some factors.</summary>
internal sealed class RiskShareOf(ShareMap map) : ShareFunction(map)
{
    public override Curvature OwnCurvature => Curvature.Affine;

    public override double Value(Valuation at) => Map.Value(at)[0];

    public override double Unit(Valuation at) => 1;
}
