using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Mistakes;

internal enum Limited
{
    Budget,

    /// <summary>Weights, or sums of them.</summary>
    Group,

    /// <summary>Active weights or trades, or their sums by label.</summary>
    Difference,
    ExpectedReturn,

    /// <summary>A return whose word says whether the risk-free rate is in it.</summary>
    StatedReturn,

    /// <summary>Volatility, or tracking error.</summary>
    Volatility,
    Risk,

    /// <summary>Turnover with no costs.</summary>
    Turnover,
}

/// <summary>Min ≤ What ≤ Max. A side with no bound is infinite.</summary>
internal sealed record Limit(Place Place, Limited What, double Min, double Max, Func<Valuation, double> Value);

/// <summary>Bounds for each asset, infinite where there is none.</summary>
internal sealed record WeightLimits(Place Place, double[] Floors, double[] Caps);

/// <summary>The weights that a quantity, called Word, is measured <c>from</c>.</summary>
internal sealed record Reference(Place Place, string Word, ModelVector From, bool IsDivergence);

/// <summary>The <c>costs</c> of a turnover: in the objective with a Weight against return or risk, or in a constraint with a Cap.</summary>
internal sealed record TradingCosts(Place Place, double[] Costs, double? Weight, double? Cap);

/// <summary>What a model says, as plain facts. Only this and <see cref="Written"/> look into quantities and constraints.</summary>
internal sealed class Statements
{
    private readonly Scope scope;
    private readonly Context context;
    private readonly Written written;

    public Statements(ModelState model)
    {
        (scope, context, written) = (model.Scope, model.Mandate.Context, new Written(model.Scope));
        if (model.Objective is FormulaObjective { Formula.Formula: var formula, Maximises: var maximises })
        {
            (double Weight, Call Call)[] terms = [.. written.Terms(formula, maximises ? -1 : 1)];
            double reward = -terms.Where(term => IsReturn(term.Call.Word)).Sum(term => term.Weight);
            bool hasRisk = terms.Any(term => term.Call.Word.Topic == Topic.Risk);
            SeeksReturn = reward > 0;
            ReadWords(Place.Objective, formula, terms, reward > 0 ? reward : hasRisk ? 1 : null, null);
        }

        Dictionary<Constraint, int> items =
            model.Constraints.Index().DistinctBy(each => each.Item).ToDictionary(each => each.Item, each => each.Index);
        foreach (Rule rule in model.Mandate.All)
        {
            if (rule.Kind == RuleKind.Sides)
            {
                IsLongOnly = rule.Name == "long_only";
                IsLongOnlyByDefault = rule.IsDefault;
            }

            if (items.TryGetValue(rule.Constraint, out int item))
            {
                Read(new Place("constraints", item, rule.Name), rule);
            }
        }

        BudgetSize = model.Mandate.Budget?.Limit is { } budget
            ? Math.Max(budget.HasMin ? -budget.MinOf(0) : 0, budget.MaxOf(0))
            : model.Normalizes ? 1 : double.PositiveInfinity;
        SeeksReturn |= Limits.Exists(limit => limit.What == Limited.ExpectedReturn) || model.Objective is MeanVarianceObjective;
    }

    public List<Limit> Limits { get; } = [];

    public List<WeightLimits> Boxes { get; } = [];

    public List<Reference> References { get; } = [];

    public List<TradingCosts> Costs { get; } = [];

    public bool IsLongOnly { get; }

    public bool IsLongOnlyByDefault { get; }

    /// <summary>The most that |Σx| can be.</summary>
    public double BudgetSize { get; }

    /// <summary>Whether the objective rewards expected return, other than in a ratio, or a constraint bounds it.</summary>
    public bool SeeksReturn { get; private set; }

    /// <summary>Whether the objective weighs the assets by figures of the user's, or draws them to a benchmark or the holdings.</summary>
    public bool IsSteered { get; private set; }

    /// <summary>Whether a quantity depends on the risk measure R.</summary>
    public bool UsesRisk { get; private set; }

    /// <summary>Whether R is a loss in one period of the table. A drawdown is not: it builds up over many.</summary>
    public static bool IsForOnePeriod(RiskMeasure risk) => risk is HistoricalMeasure
        && risk.ToString().Split(' ')[0] is not ("cdar" or "edar" or "ulcer" or "max_drawdown" or "average_drawdown");

    private static bool IsReturn(Word word) =>
        word == PortfolioWords.ExpectedReturn || word == PortfolioWords.ExcessReturn || word == PortfolioWords.TotalReturn;

    private void Read(Place place, Rule rule)
    {
        (Modeling.Limit limit, Formula? formula) = (rule.Limit, rule.Constraint.Formula);

        // A comparison says something of the usual size only if all its sides but one are bounds as they were typed.
        Formula? bounded = formula is not Relation relation ? formula
            : Array.FindAll(relation.Sides, side => !written.IsTyped(side)) is [var only] ? only : null;
        if (limit.Box is { Block.IsWeights: true } box
            && (rule.Constraint is BoxConstraint || (limit.Value is VariableBlock && bounded is not null)))
        {
            Boxes.Add(new(place, box.Lower ?? [], box.Upper ?? []));
            bounded = null;
        }

        if (formula is null)
        {
            return;
        }

        (double Weight, Call Call)[] terms = bounded is null ? [] : [.. written.Terms(bounded, 1)];
        ReadWords(place, formula, terms, null, bounded is not null && written.Meant(bounded) is Call ? limit.SharedMax : null);
        Limited? what = limit.Value == context.Budget ? Limited.Budget
            : bounded is null ? null
            : terms is [(1, var net), (_, var costs)] && bounded is Series { Terms.Length: 2 }
                && net.Word == PortfolioWords.ExpectedReturn && costs.Word == PortfolioWords.Turnover ? Limited.ExpectedReturn
            : written.KindOf(bounded);
        if (what is not null)
        {
            (double min, double max) = (limit.SharedMin ?? double.NegativeInfinity, limit.SharedMax ?? double.PositiveInfinity);
            Limits.Add(new(place, what.Value, min, max, limit.Value.ValueAt));
        }
    }

    private void ReadWords(Place place, Formula formula, (double Weight, Call Call)[] terms, double? unit, double? cap)
    {
        var resolver = new Resolver(context);
        Array.ForEach((formula as Relation)?.Sides ?? [formula], side => resolver.Resolve(side));
        foreach (Call call in resolver.Calls)
        {
            (Word word, var given) = (call.Word, new Arguments(call, resolver));
            UsesRisk |= word == RiskWords.Risk || word == ShareWords.RiskShare || word == ShareWords.BudgetError;
            SeeksReturn |= word == VectorWords.ExpectedReturns || (IsReturn(word) && place != Place.Objective);
            IsSteered |= word.Name is "active" or "benchmark" or "tracking_error" or "trade" or "current" || word.IndexOf("from") >= 0
                || (place == Place.Objective && word.Name is "dot" or "sum");
            ModelVector? from = word == VectorWords.Trade || word == VectorWords.Current ? scope.Held(ModelVector.Current)
                : word.IndexOf("from") >= 0 ? given.Vector("from")
                : null;

            // The holdings and the benchmark are looked at under their own keys.
            if (from is not null && from != scope.Holdings && from != scope.Benchmark
                && from.Named?.All(entry => scope.Assets.TryFind(entry.Key, out _)) != false)
            {
                References.Add(new(place, given.Name, from, word.Topic == Topic.Barriers));
            }

            if (word == PortfolioWords.Turnover && given.Vector("costs") is { Uniform: not 1 } costs)
            {
                double weight = terms.Where(term => term.Call.Equals(call)).Sum(term => term.Weight);
                Costs.Add(new(place, costs.Resolve(scope.Assets, "costs"), weight == 0 ? null : weight / unit, cap));
            }
        }
    }
}
