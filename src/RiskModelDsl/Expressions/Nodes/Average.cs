using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>
/// Σ aᵢxᵢ / Σ xᵢ over weights that cannot be negative. It is neither convex nor concave, but a bound on it can be multiplied out.
/// </summary>
internal sealed class Average(double[] figures, Expression sleeve) : ScalarExpression(sleeve)
{
    /// <summary>A sleeve below this share of the weights is empty but for rounding, and has no average.</summary>
    private const double Empty = 1e-12;

    public Expression Sleeve => Arguments[0];

    public override Curvature OwnCurvature => Curvature.Unknown;

    /// <summary>Σ (aᵢ − level) xᵢ, which has the sign of the average less the level.</summary>
    public Expression Above(double level) => Sleeve.Dot(Array.ConvertAll(figures, figure => Exact.Decimals.Sum(figure, -level)));

    public double Held(Valuation at) => Vectors.Sum(Sleeve.Evaluate(at));

    public override double Value(Valuation at) =>
        Held(at) is var held && held > Empty * at.Size ? Vectors.Dot(figures, Sleeve.Evaluate(at)) / held : double.NaN;

    // That of the bound as it is multiplied out, over what is held.
    public override double Unit(Valuation at) => Vectors.MaxMagnitude(figures) * at.Size / Held(at);
}
