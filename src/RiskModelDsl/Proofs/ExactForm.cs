using RiskModelDsl.Exact;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Proofs;

/// <summary>
/// States constraints exactly, straight from the model's words. Nothing is compiled, so a count is a true count of the weights that
/// are not 0, no position needs a bound, and a statement can be negated as it stands.
/// </summary>
internal sealed class ExactForm(Scope scope)
{
    private readonly int count = scope.Assets.Count;

    /// <summary>Null if the constraint is not piecewise linear in the weights.</summary>
    public Statement? Of(Constraint constraint) => constraint switch
    {
        BoxConstraint box => Of(box),
        MinPositionConstraint least =>
            Each(i => Statement.Any([IsZero(i), Weight(i).Magnitude().Between(least.Size, double.PositiveInfinity)])),
        BoundedQuantity bounded => Of(bounded.Quantity)?.Between(bounded.Min, bounded.Max),
        _ => null,
    };

    private static ExactValue.Variable Weight(int asset) => new(asset);

    private static Statement IsZero(int asset) => Weight(asset).Between(0, 0);

    private static ExactValue Turnover(double[]? from, double[] costs) => ExactValue.Total(
        costs.Select((cost, i) => Weight(i).Minus(ExactValue.Of(from?[i] ?? 0)).Magnitude().Times(Rational.Of(cost))));

    private Statement.All Of(BoxConstraint box)
    {
        (double[]? lower, double[]? upper) = (box.Lower(scope), box.Upper(scope));
        return Each(i => Weight(i).Between(lower?[i] ?? double.NegativeInfinity, upper?[i] ?? double.PositiveInfinity));
    }

    private ExactValue? Of(Quantity quantity)
    {
        ExactValue?[] parts = [.. quantity.Parts.Select(part => Of(part.Atom)?.Times(Rational.Of(part.Weight)))];
        return parts.Contains(null) ? null : ExactValue.Total([ExactValue.Of(quantity.Constant), .. parts.OfType<ExactValue>()]);
    }

    private ExactValue? Of(Atom atom) => atom switch
    {
        FactorExposureAtom exposure => ExactValue.Total(scope.FactorsOf(exposure.Of, "factor_exposure")
            .Select(factor => ExactValue.Of(SparseVector.FromDense(scope.Market.Factors!.Loadings.Row(factor))))),
        LinearAtom linear => ExactValue.Of(linear.Coefficients(scope)),
        TurnoverAtom turnover => Turnover(Origin.Of(turnover.From, scope), turnover.Costs.Resolve(scope.Assets, "costs")),
        CardinalityAtom names =>
            ExactValue.Total(names.Members(scope).Select(i => new ExactValue.Choice(IsZero(i), ExactValue.Of(0), ExactValue.Of(1)))),
        _ => null,
    };

    private Statement.All Each(Func<int, Statement> statement) => new([.. Enumerable.Range(0, count).Select(statement)]);
}
