using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>A model's objective and constraints as a model file states them, with every argument and every digit.</summary>
internal static class ModelText
{
    public static object Of(Objective objective) => objective switch
    {
        FormulaObjective formula => new Keys { { formula.Maximises ? "maximize" : "minimize", formula.Formula.Formula.ToString() } },
        GivenWeightsObjective given => new Keys { { objective.Name, given.Weights } },
        _ => Options(objective).Under(objective.Name),
    };

    /// <summary>Items of <c>constraints</c>, each under the name that results give it.</summary>
    public static Keys Of(Constraint constraint, string? name)
    {
        string? rule = Comparison(constraint);
        return new Keys
        {
            { "name", name == rule ? null : name },
            { "rule", rule },
            { "box", (constraint as BoxConstraint)?.Options },
            { "min_position", (constraint as MinPositionConstraint)?.Size },
            { "soft", constraint.Softness is { } soft ? new Keys { { "penalty", soft.Penalty }, { "priority", soft.Priority } } : null },
        };
    }

    /// <summary>The stated constraints, as items of <c>constraints</c>.</summary>
    public static IEnumerable<Keys> Stated(ModelState model)
    {
        List<Rule> unused = [.. model.Mandate.All];
        foreach (Constraint constraint in model.Constraints)
        {
            Rule? rule = unused.Find(each => each.Constraint == constraint);
            unused.Remove(rule!);
            yield return Of(constraint, rule?.Name ?? constraint.Name);
        }
    }

    private static string? Comparison(Constraint constraint) => constraint switch
    {
        BoxConstraint or MinPositionConstraint => null,
        FormulaConstraint => constraint.Formula!.ToString(),
        BoundedQuantity { Formula: var value, Min: var min, Max: var max } => (
            min == max ? new Relation(["="], [value, new Literal(max)])
            : double.IsFinite(min) == double.IsFinite(max) ? new Relation(["<=", "<="], [new Literal(min), value, new Literal(max)])
            : double.IsFinite(max) ? new Relation(["<="], [value, new Literal(max)])
            : new Relation([">="], [value, new Literal(min)])).ToString(),
        _ => throw new ModelException($"The constraint '{constraint}' has no form in a model file."),
    };

    private static Keys Options(Objective objective) => objective switch
    {
        RiskBudgetObjective budget => new()
        {
            { "budgets", budget.Budgets },
            { "alpha", budget.Alpha },
            { "over", Words.Of(budget.Over) },
            { "within", budget.Over == Over.Assets ? null : Words.Of(budget.Within) },
            { "signs", budget.Signs },
            { "fit", Words.Of(budget.Fit) },
            { "target", budget.Target },
        },
        RiskBasedObjective based =>
            new() { { "gamma", based.Gamma }, { "delta", based.Delta }, { "characteristic", based.Characteristic } },
        MeanVarianceObjective { RiskAversion: not 0 } utility => new() { { "risk_aversion", utility.RiskAversion } },
        MinConcentrationObjective spread => new() { { "index", Words.Of(spread.Index) }, { "over", Words.Of(spread.Over) } },
        HierarchicalObjective tree => new() { { "linkage", Words.Of(tree.Linkage) }, { "split", Words.Of(tree.Split) } },
        InverseVolatilityObjective inverse => new() { { "budgets", inverse.Budgets } },
        MinRiskObjective or MeanVarianceObjective or MaxSharpeObjective or MaxRatioObjective or MaxDiversificationObjective
            or EqualWeightObjective => [],
        _ => throw new ModelException($"The objective '{objective.Name}' has no form in a model file."),
    };
}
