using System.Collections;

namespace RiskModelDsl.Modeling;

internal enum RuleKind
{
    /// <summary>Long-only, or the signs: which side each weight is on.</summary>
    Sides,

    /// <summary>What the weights add up to.</summary>
    Budget,
    Further,
}

/// <summary>A constraint in force, under the name that results give it. A default is one that the user did not state.</summary>
internal sealed record Rule(string Name, Constraint Constraint, RuleKind Kind, bool IsDefault = false);

/// <summary>Every constraint in force in a model: the stated ones, and the defaults that they do not replace.</summary>
internal sealed class Mandate : IReadOnlyList<Rule>
{
    private const string LongOnlyName = "long_only";
    private const string BudgetName = "budget";
    private const string SignsName = "signs";
    private static readonly Constraint NoShorts = Quantities.EachWeight >= 0;
    private static readonly Constraint FullyInvested = Quantities.Budget.EqualTo(1);
    private readonly Rule[] rules;

    public Mandate(IEnumerable<Rule> rules)
    {
        this.rules = [.. rules];
        HasFurtherRules = Array.Exists(this.rules, rule => rule.Kind == RuleKind.Further);
        IsInteger = Array.Exists(this.rules, rule => rule.Constraint.Shape == Shape.Integer);
        IsNonConvex = Array.Exists(this.rules, rule => rule.Constraint.Shape == Shape.NonConvex);
        Budget = Array.Find(this.rules, rule => rule is { Kind: RuleKind.Budget, Constraint: BoundedQuantity { IsFree: false } });
        FixedBudget = Budget?.Constraint is BoundedQuantity budget && budget.Min == budget.Max ? budget.Max : null;
    }

    public bool HasFurtherRules { get; }

    public bool IsInteger { get; }

    public bool IsNonConvex { get; }

    /// <summary>The first rule that bounds the sum of the weights.</summary>
    public Rule? Budget { get; }

    /// <summary>What the weights must add up to, if that is one number.</summary>
    public double? FixedBudget { get; }

    /// <summary>What the user should know about how the rules were put together.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    public int Count => rules.Length;

    public Rule this[int index] => rules[index];

    public static Mandate Of(Model model)
    {
        double[]? signs = model.Objective.AssetSigns(model.Scope);
        bool statesBudget = model.Constraints.Exists(IsBudget);
        List<Rule> rules = signs is null ? [] : [.. SignRules(signs)];
        if (signs is null && model.StatedLongOnly != false)
        {
            rules.Add(new Rule(LongOnlyName, NoShorts, RuleKind.Sides, IsDefault: model.StatedLongOnly is null));
        }

        if (signs is null && !statesBudget)
        {
            rules.Add(new Rule(BudgetName, FullyInvested, RuleKind.Budget, IsDefault: true));
        }

        HashSet<string> taken =
            [.. rules.Select(rule => rule.Name), .. model.Constraints.Select(constraint => constraint.Name).OfType<string>()];
        foreach (Constraint constraint in model.Constraints.Where(constraint => signs is null || !IsBudget(constraint)))
        {
            bool isFirstBudget = IsBudget(constraint) && !rules.Exists(rule => rule.Kind == RuleKind.Budget);
            string name = constraint.Name ?? Unique(constraint.DefaultName, taken);
            rules.Add(new Rule(name, constraint, isFirstBudget ? RuleKind.Budget : RuleKind.Further));
        }

        return new Mandate(rules)
        {
            Warnings = signs is not null && statesBudget ? ["'signs' replace the stated 'budget': the sizes of the weights sum to 1."] : [],
        };
    }

    public static void CheckName(Constraint constraint, IEnumerable<Constraint> earlier)
    {
        if (constraint.Name is { } name)
        {
            bool isReserved = name is LongOnlyName or SignsName || (name == BudgetName && !IsBudget(constraint));
            Require.That(!isReserved, $"The name '{name}' belongs to a built-in constraint. Give '{constraint}' another 'name'.");
            Require.That(!earlier.Any(other => other.Name == name), $"Two constraints are named '{name}'. Give each a 'name' of its own.");
        }
    }

    public Mandate Only(Func<Rule, bool> keep) => new(rules.Where(keep));

    public IEnumerator<Rule> GetEnumerator() => ((IEnumerable<Rule>)rules).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static bool IsBudget(Constraint constraint) => constraint is BoundedQuantity { IsBudget: true };

    private static Rule[] SignRules(double[] signs) =>
    [
        new(SignsName, Quantities.EachWeight.Between(
            Array.ConvertAll(signs, sign => sign > 0 ? 0 : double.NegativeInfinity),
            Array.ConvertAll(signs, sign => sign > 0 ? double.PositiveInfinity : 0)), RuleKind.Sides),
        new(BudgetName, Quantities.Linear(signs).EqualTo(1), RuleKind.Budget),
    ];

    private static string Unique(string name, HashSet<string> taken)
    {
        string unique = name;
        for (int count = 2; !taken.Add(unique); count++)
        {
            unique = FormattableString.Invariant($"{name} ({count})");
        }

        return unique;
    }
}
