using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

/// <summary>Text in place of quantities, and quantities in place of numbers.</summary>
/// <remarks>These are extensions so that F# still infers the arguments of the methods whose names they share.</remarks>
public static class FormulaExtensions
{
    /// <summary>Minimises a formula in text.</summary>
    public static Model Minimize(this Model model, string formula) => model.Minimize(Quantity.Parse(formula));

    /// <summary>Maximises a formula in text.</summary>
    public static Model Maximize(this Model model, string formula) => model.Maximize(Quantity.Parse(formula));

    /// <summary>Adds constraints in text, each named by its text.</summary>
    public static Model SubjectTo(this Model model, string rule, params string[] others) =>
        model.SubjectTo([.. others.Prepend(rule).Select(Constraint.Parse)]);

    /// <inheritdoc cref="Model.Define"/>
    public static Model Define(this Model model, string name, string formula) => model.Define(name, Quantity.Parse(formula));

    /// <summary>The constraint min ≤ quantity ≤ max, where the bounds are quantities too.</summary>
    public static Constraint Between(this Quantity quantity, Quantity min, Quantity max) =>
        (min.Number, max.Number) is (double low, double high)
        ? quantity.Between(low, high)
        : new FormulaConstraint(new Relation(["<=", "<="], [min.Formula, quantity.Formula, max.Formula]));

    /// <summary>The constraint that two quantities are equal.</summary>
    public static Constraint EqualTo(this Quantity quantity, Quantity other) =>
        other.Number is double value ? quantity.EqualTo(value) : FormulaConstraint.Of(quantity, "=", other);
}
