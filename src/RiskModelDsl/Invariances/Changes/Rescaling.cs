using RiskModelDsl.Modeling;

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
        return carried.WithConstraints(carried.Constraints.Select(Converted));
    }

    /// <summary>The power of the unit of returns that an atom is measured in.</summary>
    private static int Degree(Atom atom) => atom switch
    {
        VarianceAtom => 2,
        VolatilityAtom or RiskAtom or ExpectedReturnAtom => 1,
        BudgetErrorAtom { Form: not ErrorForm.Relative } error =>
            (error.Form is ErrorForm.Variance or ErrorForm.Pairwise ? 2 : 1) * (error.Norm is ErrorNorm.L1 or ErrorNorm.Max ? 1 : 2),
        _ => 0,
    };

    private Constraint Converted(Constraint constraint)
    {
        if (constraint is not BoundedQuantity bounded
            || bounded.Quantity.Parts.Select(part => Degree(part.Atom)).Distinct().ToArray() is not [> 0 and var degree])
        {
            return constraint;
        }

        double InNewUnits(double bound) => ((bound - bounded.Quantity.Constant) * Math.Pow(k, degree / 2.0)) + bounded.Quantity.Constant;
        Constraint converted = bounded.Quantity.Between(InNewUnits(bounded.Min), InNewUnits(bounded.Max));
        return constraint.Name is { } name ? converted.Named(name) : converted;
    }
}
