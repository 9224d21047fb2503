using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>Puts a model's stated constraints and its defaults together, and gives each a name of its own.</summary>
internal static class Mandates
{
    private const string LongOnlyName = "long_only";
    private const string BudgetName = "budget";
    private const string SignsName = "signs";

    private static readonly Constraint NoShorts = Quantities.EachWeight >= 0;
    private static readonly Constraint FullyInvested = Quantities.Budget.EqualTo(1);

    /// <param name="scope">What names stand for.</param>
    /// <param name="stated">The user's constraints.</param>
    /// <param name="longOnly">Null if the user did not say, and then the model is long-only.</param>
    /// <param name="objective">It may fix the sides.</param>
    /// <exception cref="ModelException">A rule is convex only for weights that cannot be negative, and they can.</exception>
    public static Mandate Of(Scope scope, IReadOnlyList<Constraint> stated, bool? longOnly, Objective objective)
    {
        double[]? signs = objective.AssetSigns(scope);
        Constraint? sides = signs is not null ? OnSides(signs) : longOnly != false ? NoShorts : null;
        var context = new Context(scope, () => Range(scope, [.. sides is null ? [] : new[] { sides }, .. stated]));
        Limit[] limits = [.. stated.Select(constraint => constraint.Resolve(context))];
        bool statesBudget = Array.Exists(limits, limit => limit.Value == context.Budget);
        bool fixesSizes = signs is not null && objective.RiskTarget is null;
        List<Rule> rules = [];
        if (sides is not null)
        {
            string name = signs is null ? LongOnlyName : SignsName;
            rules.Add(new Rule(name, sides, sides.Resolve(context), RuleKind.Sides, IsDefault: signs is null && longOnly is null));
        }

        if (!statesBudget && !CashRules.FreeTheBudget(scope, objective) && signs is null)
        {
            double total = 1 - (scope.Cash?.Min is > double.NegativeInfinity and double kept ? kept : 0);
            Constraint invested = total == 1 ? FullyInvested : Quantities.Budget.EqualTo(total);
            rules.Add(new Rule(BudgetName, invested, new Limit(context.Budget, total, total), RuleKind.Budget, IsDefault: true));
        }
        else if (fixesSizes)
        {
            rules.Add(
                new Rule(BudgetName, Quantities.Linear(signs!).EqualTo(1), new Limit(context.Weights.Dot(signs), 1, 1), RuleKind.Budget));
        }

        HashSet<string> taken = [.. rules.Select(rule => rule.Name), .. stated.Select(constraint => constraint.Name).OfType<string>()];
        bool hasBudget = !statesBudget;
        foreach (
            (Constraint constraint, Limit limit) in stated.Zip(limits).Where(pair => !fixesSizes || pair.Second.Value != context.Budget))
        {
            bool isFirstBudget = !hasBudget && limit.Value == context.Budget && constraint.Softness is null;
            hasBudget |= isFirstBudget;
            rules.Add(new Rule(constraint.Name ?? Unique(constraint.DefaultName, taken), constraint, limit, isFirstBudget ? RuleKind.Budget
                : RuleKind.Further));
        }

        rules.AddRange(CashRules.Of(context, objective, rules.Exists(rule => rule.Kind == RuleKind.Budget), name => Unique(name, taken)));
        if (!scope.Variables.IsEmpty)
        {
            rules.AddRange(
                scope.Variables.Select(context.BlockOf).Select(block => BoundsOf(block, taken)).Where(rule => !rule.Limit.IsFree));
            VariableScales.Set(context, [.. rules.Select(rule => rule.Limit)], objective.Quantity?.Resolve(new Resolver(context)));
        }

        return new Mandate(context, rules)
        {
            Warnings = fixesSizes && statesBudget
                ? [.. scope.Book?.Warnings ?? [], "'signs' replace the stated 'budget': the sizes of the weights sum to 1."]
                : scope.Book?.Warnings ?? [],
        };
    }

    /// <summary>Throws if the constraint does not fit the scope, or its name is not free.</summary>
    public static void Check(Constraint constraint, Scope scope, IReadOnlySet<string> taken)
    {
        Limit limit = Checked(constraint, scope);
        if (constraint.Name is { } name)
        {
            bool isReserved = name is LongOnlyName or SignsName || (name == BudgetName && limit.Value != scope.Provisional.Budget);
            Require.That(!isReserved, $"The name '{name}' belongs to a built-in constraint. Give '{constraint}' another 'name'.");
            Require.That(!taken.Contains(name), $"Two constraints are named '{name}'. Give each a 'name' of its own.");
        }
    }

    public static Limit Checked(Constraint constraint, Scope scope)
    {
        Limit limit = constraint.Resolve(scope.Provisional);
        Callback.CheckAtSamples(limit.Value, scope);
        Require.That(
            limit.Value is not SmallestPosition || constraint.Softness is null,
            $"'min_position' cannot be 'soft'. To discourage small positions, charge for each name with count(w).");
        Require.That(
            limit.Value is not Average || constraint.Softness?.Penalty is null,
            $"A 'penalty' on the average in '{constraint}' is not convex. Give it a 'priority' of its own, ",
            $"or multiply it out, as in dot(a[S], w[S]) >= 5 * weight(S).");
        return limit;
    }

    private static Constraint OnSides(double[] signs) => Quantities.EachWeight.Between(
        Array.ConvertAll(signs, sign => sign > 0 ? 0 : double.NegativeInfinity),
        Array.ConvertAll(signs, sign => sign > 0 ? double.PositiveInfinity : 0));

    private static Rule BoundsOf(VariableBlock block, HashSet<string> taken)
    {
        var limit = new Limit(block, block.Range.Lower, block.Range.Upper);
        Formula Bound(double? shared, double[] each) => shared is double all ? new Literal(all) : new Data(each);

        Formula[] sides =
            [Bound(limit.SharedMin, block.Range.Lower), new Name(block.Variable!.Name), Bound(limit.SharedMax, block.Range.Upper)];
        Relation written = limit is { HasMin: true, HasMax: true } ? new(["<=", "<="], sides)
            : new(["<="], limit.HasMin ? sides[..2] : sides[1..]);
        return new Rule(Unique(block.Variable.BoundsName, taken), new FormulaConstraint(written), limit, RuleKind.Further);
    }

    /// <summary>The bounds that the hard rules on single weights set.</summary>
    private static (double[], double[]) Range(Scope scope, Constraint[] constraints)
    {
        double[] lower = Vectors.Filled(scope.Assets.Count, double.NegativeInfinity);
        double[] upper = Vectors.Filled(scope.Assets.Count, double.PositiveInfinity);
        foreach (Limit limit in constraints.Where(each => each.Softness is null).Select(each => each.Resolve(scope.Provisional)))
        {
            Limit each = limit.Value is { Labels: null, Curvature: Curvature.Affine } && Diagonal.Of(limit.Value) is not null
                ? new Limit(limit.Value.Spread(new Labels("bound", ["only"])), limit.MinOf(0), limit.MaxOf(0))
                : limit;
            if (each.Box is { Block.IsWeights: true } box)
            {
                Vectors.AtLeast(box.Lower ?? [], 1, lower, lower);
                Vectors.AtMost(box.Upper ?? [], upper, upper);
            }
        }

        return (lower, upper);
    }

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
