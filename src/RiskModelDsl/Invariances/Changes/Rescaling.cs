namespace RiskModelDsl.Invariances;

/// <summary>
/// Σ times k and μ times √k. A bound on a volatility, a variance or a return is a figure in those units, and is converted with them.
/// A risk aversion, and the weights of terms, stay as they were written.
/// </summary>
internal sealed class Rescaling(Model model, double k, string how) : Change(model, model.Market.InUnits(k), Unchanged(model))
{
    public override string Description => $"Giving returns {how}";

    public override Model Carry()
    {
        Model carried = base.Carry();
        return carried.WithConstraints(carried.Constraints.Select(constraint => constraint.InUnits(Math.Sqrt(k))));
    }

    protected override Market Map(Market further) => further.InUnits(k);
}
