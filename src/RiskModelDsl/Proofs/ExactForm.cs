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
        MinPositionConstraint least => Each(i => Statement.Any([IsZero(i), Weight(i).Magnitude().Between(least.Size, double.PositiveInfinity)])),
        BoundedQuantity bounded => Of(bounded.Quantity)?.Between(bounded.Min, bounded.Max),
        _ => null,
    };

    private static ExactValue.Variable Weight(int asset) => new(asset);

    private static Statement IsZero(int asset) => Weight(asset).Between(0, 0);

    private Statement.All Of(BoxConstraint box)
    {
        (double[]? lower, double[]? upper) = (box.Lower(scope), box.Upper(scope));
        Statement Side(double? bound, Func<ExactValue, Statement> limit) => bound is double value && double.IsFinite(value) ? limit(Number(value)) : new Statement.All([]);
        return Each(i => new Statement.All(
            [Side(lower?[i], bound => new Statement.AtMost(bound, Weight(i))), Side(upper?[i], bound => new Statement.AtMost(Weight(i), bound))]));
    }

    private ExactValue? Of(Quantity quantity)
    {
        ExactValue?[] parts = [.. quantity.Parts.Select(part => Of(part.Atom)?.Times(Rational.Of(part.Weight)))];
        return parts.Contains(null) ? null : ExactValue.Total([ExactValue.Of(quantity.Constant), .. parts.OfType<ExactValue>()]);
    }

    private ExactValue? Of(Atom atom) => atom switch
    {
        FactorExposureAtom exposure => ExactValue.Total(
            scope.FactorsOf(exposure.Of, "factor_exposure").Select(factor => Linear(SparseVector.FromDense(scope.Market.Factors!.Loadings.Row(factor))))),
        LinearAtom linear => Linear(linear.Coefficients(scope)),
        TurnoverAtom turnover => Turnover(Origin.Of(turnover.From, scope), turnover.Costs.Resolve(scope.Assets, "costs")),
        CardinalityAtom names => ExactValue.Total(names.Members(scope).Select(i => new ExactValue.Choice(IsZero(i), ExactValue.Of(0), ExactValue.Of(1)))),
        _ => null,
    };

    private ExactValue Linear(SparseVector a) =>
        ExactValue.Total(Enumerable.Range(0, a.Count).Select(k => Weight(a.Indices[k]).Times(Number(a.Values[k]).Value)));

    private ExactValue Turnover(double[]? from, double[] costs) =>
        ExactValue.Total(costs.Select((cost, i) => Weight(i).Minus(Number(from?[i] ?? 0)).Magnitude().Times(Number(cost).Value)));

    // The vector 'equal' is the one input that is no decimal.
    private ExactValue.Number Number(double entry) => new(entry == 1.0 / count ? new Rational(1, count) : Rational.Of(entry));

    private Statement.All Each(Func<int, Statement> statement) => new([.. Enumerable.Range(0, count).Select(statement)]);
}
