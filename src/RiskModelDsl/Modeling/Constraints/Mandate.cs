using System.Collections;
using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>The hard rules in force in a model: the stated ones, and the defaults that they do not replace.</summary>
internal sealed class Mandate : IReadOnlyList<Rule>
{
    private readonly Rule[] rules;

    /// <param name="context">The blocks of variables that the rules are over.</param>
    /// <param name="all">The rules, hard and soft.</param>
    public Mandate(Context context, IEnumerable<Rule> all)
    {
        (Context, All) = (context, [.. all]);
        rules = [.. All.Where(rule => rule.Constraint.Softness is null)];
        HasFurtherRules = Array.Exists(rules, rule => rule.Kind == RuleKind.Further);
        IsInteger = Array.Exists(rules, rule => rule.Shape == Shape.Integer);
        IsNonConvex = Array.Exists(rules, rule => rule.Limit.Value.IsNonConvex);
        Budget = Array.Find(rules, rule => rule is { Kind: RuleKind.Budget, Limit.IsFree: false });
        FixedBudget = Budget?.Limit is { } budget && budget.MinOf(0) == budget.MaxOf(0) ? budget.MaxOf(0) : null;
    }

    public Context Context { get; }

    /// <summary>With the soft rules too, in the order of the model.</summary>
    public IReadOnlyList<Rule> All { get; }

    public IEnumerable<Rule> SoftRules => All.Where(rule => rule.Constraint.Softness is not null);

    public bool HasSoftRules => All.Count > rules.Length;

    public bool HasFurtherRules { get; }

    public bool IsInteger { get; }

    public bool IsNonConvex { get; }

    /// <summary>The first rule that bounds the sum of the weights.</summary>
    public Rule? Budget { get; }

    /// <summary>What the weights must add up to, if that is one number.</summary>
    public double? FixedBudget { get; }

    /// <summary>What the user should know about how the rules were put together.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public int Count => rules.Length;

    public Rule this[int index] => rules[index];

    /// <summary>Some of the hard rules.</summary>
    public Mandate Only(Func<Rule, bool> keep) => With(rules.Where(keep));

    /// <summary>Other rules over the same variables.</summary>
    public Mandate With(IEnumerable<Rule> others) => new(Context, others);

    /// <summary>A further rule over the same variables.</summary>
    public Rule RuleOf(string name, Constraint constraint) => new(name, constraint, constraint.Resolve(Context), RuleKind.Further);

    public IEnumerator<Rule> GetEnumerator() => ((IEnumerable<Rule>)rules).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
