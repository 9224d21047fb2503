using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Testing.Judging;

/// <summary>
/// Restates a fully invested model for another budget, as its author would: holdings and references are multiplied by the budget, each
/// bound by the power of it that its quantity is measured in, and a risk aversion is divided by it.
/// </summary>
internal sealed class InMoney(Model model, double budget) : Rebinding(model.Scope, model.Market, Vectors.Range(model.Market.Assets.Count))
{
    private const string ScaleFree = "a model each of whose quantities grows as one power of the budget";

    /// <summary>Values that agree to this share of their size are the same but for rounding.</summary>
    private const double Rounding = 1e-10;

    private static readonly double[] Degrees = [0, 1, 2, 4];

    // Any scale will do, because it changes no degree.
    private readonly BoundRisk risk = model.Risk.Bind(model.Market, () => 1);

    public Model Restated()
    {
        Subject.Needs(
            model is { Mandate.FixedBudget: 1, Normalizes: false } && model.Objective.AssetSigns(model.Scope) is null
                && model.Objective is not (EqualWeightObjective or InverseVolatilityObjective),
            "weights that are solved for, and that sum to a budget of 1");
        Subject.Needs(
            !model.Mandate.HasSoftRules && model.Objective.Quantity?.IsItems != false
                && model.Constraints.TrueForAll(
                    constraint => constraint is not (FormulaConstraint or BoundedQuantity { Quantity.IsItems: false })),
            "a model with no formulas or soft rules, whose numbers do not say which are in money");
        Model restated = model.Rebind(this).WithConstraints(model.Constraints.Select(Restated));
        restated = model.Mandate.Budget!.IsDefault ? restated.SubjectTo(Quantities.Budget.EqualTo(budget)) : restated;
        if (model.Objective is MeanVarianceObjective utility)
        {
            return restated.MeanVariance(utility.RiskAversion / budget);
        }

        if (model.Objective is FormulaObjective sum)
        {
            DegreeOf(sum.Formula);
        }

        return restated;
    }

    public override ModelVector Map(ModelVector vector, VectorRole role) =>
        vector == ModelVector.Current || role is VectorRole.PerUnit or VectorRole.Signs
            ? vector
            : Vectors.Scaled(Resolve(vector, role), budget);

    public override UserFunction Map(UserFunction function) => function;

    /// <summary>The objective of a sum at weights that sum to 1, with the size that it naturally has; null for any other goal.</summary>
    public (double Value, double Unit)? ObjectiveAt(double[] weights) =>
        model.Goal is SumGoal sum && new Valuation(model.Scope, risk, weights) is var at
            ? (sum.Expression.ValueAt(at), sum.Expression.Units(at)[0])
            : null;

    private Constraint Restated(Constraint constraint)
    {
        Constraint restated = constraint switch
        {
            BoundedQuantity bounded => Restated(bounded),
            MinPositionConstraint least => Quantities.MinPosition(budget * least.Size),
            _ => constraint.Rebind(this),
        };
        return constraint.Name is { } name ? restated.Named(name) : restated;
    }

    private Constraint Restated(BoundedQuantity bounded)
    {
        (double factor, double constant) = (Math.Pow(budget, DegreeOf(bounded.Quantity)), bounded.Quantity.Constant);
        double Bound(double bound) => ((bound - constant) * factor) + constant;
        return bounded.Quantity.Rebind(this).Between(Bound(bounded.Min), Bound(bounded.Max));
    }

    // Found by doubling a few portfolios, so that it holds for a user's function too.
    private double DegreeOf(Quantity quantity)
    {
        var doubling = new InMoney(model, 2);
        Expression once = quantity.Resolve(new Resolver(Source.Provisional));
        Expression twice = quantity.Rebind(doubling).Resolve(new Resolver(doubling.Target.Provisional));
        int n = model.Market.Assets.Count;
        (double Once, double Twice)[] values = [.. Enumerable.Range(1, 3).Select(k =>
        {
            double[] weights = [.. Enumerable.Range(1, n).Select(i => (1.5 + Math.Sin(i * k)) / n)];
            return (
                once.ValueAt(new Valuation(Source, risk, weights)) - quantity.Constant,
                twice.ValueAt(new Valuation(doubling.Target, risk, Vectors.Scaled(weights, 2))) - quantity.Constant);
        })];
        int found = Array.FindIndex(Degrees, degree => Array.TrueForAll(
            values, value => Math.Abs(value.Twice - (Math.Pow(2, degree) * value.Once)) <= Rounding * Math.Abs(value.Twice)));
        Subject.Needs(found >= 0, ScaleFree);
        return Degrees[found];
    }
}
