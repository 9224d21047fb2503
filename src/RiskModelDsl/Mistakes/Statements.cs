using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Mistakes;

internal enum Limited
{
    Budget,
    Group,
    ExpectedReturn,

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

/// <summary>What a model says, as plain facts. No other file of this folder looks into quantities and constraints.</summary>
internal sealed class Statements
{
    private readonly Scope scope;
    private readonly Context context;

    public Statements(ModelState model)
    {
        (scope, context) = (model.Scope, model.Mandate.Context);
        if (model.Objective is FormulaObjective { Formula.Formula: var formula, Maximises: var maximises })
        {
            (double Weight, Call Call)[] terms = [.. Terms(formula, maximises ? -1 : 1)];
            double reward = -terms.Where(term => IsReturn(term.Call.Word)).Sum(term => term.Weight);
            bool hasRisk = terms.Any(term => term.Call.Word.Topic == Topic.Risk);
            SeeksReturn = reward > 0;
            ReadWords(Place.Objective, formula, terms, reward > 0 ? reward : hasRisk ? 1 : null, null);
        }

        Dictionary<Constraint, int> items = model.Constraints.Index().DistinctBy(each => each.Item).ToDictionary(each => each.Item, each => each.Index);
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

    /// <summary>Whether a quantity depends on the risk measure R.</summary>
    public bool UsesRisk { get; private set; }

    /// <summary>Whether R is a loss in one period of the table. A drawdown is not: it builds up over many.</summary>
    public static bool IsForOnePeriod(RiskMeasure risk) => risk is HistoricalMeasure
        && risk.ToString().Split(' ')[0] is not ("cdar" or "edar" or "ulcer" or "max_drawdown" or "average_drawdown");

    private static bool IsReturn(Word word) =>
        word == PortfolioWords.ExpectedReturn || word == PortfolioWords.ExcessReturn || word == PortfolioWords.TotalReturn;

    /// <summary>The words that a formula adds up, each with the number that it is multiplied by.</summary>
    private IEnumerable<(double Weight, Call Call)> Terms(Formula formula, double weight) => formula switch
    {
        Call call => [(weight, call)],
        Name name when scope.Symbol(name.Text) is null && Vocabulary.Find(name.Text) is { } word => [(weight, new Call(word))],
        Series series => series.Terms.SelectMany((term, k) => Terms(term, series.Signs[k] == '+' ? weight : -weight)),
        Operation { Symbol: '*', Left: Literal factor } product => Terms(product.Right, weight * factor.Value),
        Operation { Symbol: '*', Right: Literal factor } product => Terms(product.Left, weight * factor.Value),
        _ => [],
    };

    private void Read(Place place, Rule rule)
    {
        Modeling.Limit limit = rule.Limit;
        if (limit.Box is { Block.IsWeights: true } box && (rule.Constraint is BoxConstraint || limit.Value is VariableBlock))
        {
            Boxes.Add(new(place, box.Lower ?? [], box.Upper ?? []));
        }

        if (rule.Constraint.Formula is not { } formula)
        {
            return;
        }

        // What a comparison bounds is the side that its limit is on.
        Formula? bounded = formula is Relation relation ? Array.Find(relation.Sides, side => side.Equals(limit.Value.Source)) : formula;
        (double Weight, Call Call)[] terms = bounded is null || limit.Value.Labels is not null ? [] : [.. Terms(bounded, 1)];
        bool isAlone = terms is [(1, _)] && bounded is Call or Name;
        ReadWords(place, formula, terms, null, isAlone ? limit.MaxOf(0) : null);
        Limited? what = limit.Value == context.Budget ? Limited.Budget
            : isAlone ? KindOf(terms[0].Call)
            : terms is [(1, var net), (_, var costs)] && bounded is Series { Terms.Length: 2 }
                && net.Word == PortfolioWords.ExpectedReturn && costs.Word == PortfolioWords.Turnover ? Limited.ExpectedReturn
            : null;
        if (what is not null)
        {
            Limits.Add(new(place, what.Value, limit.MinOf(0), limit.MaxOf(0), limit.Value.ValueAt));
        }
    }

    private static Limited? KindOf(Call call) => call.Word.Name switch
    {
        "weight" => Limited.Group,
        "expected_return" => Limited.ExpectedReturn,
        "volatility" or "tracking_error" => Limited.Volatility,
        "risk" => Limited.Risk,
        "turnover" when call["costs"] is null or Data { Vector.Uniform: 1 } => Limited.Turnover,
        _ => null,
    };

    private void ReadWords(Place place, Formula formula, (double Weight, Call Call)[] terms, double? unit, double? cap)
    {
        var resolver = new Resolver(context);
        Array.ForEach((formula as Relation)?.Sides ?? [formula], side => resolver.Resolve(side));
        foreach (Call call in resolver.Calls)
        {
            (Word word, var given) = (call.Word, new Arguments(call, resolver));
            UsesRisk |= word == RiskWords.Risk || word == ShareWords.RiskShare || word == ShareWords.BudgetError;
            SeeksReturn |= word == VectorWords.ExpectedReturns || (IsReturn(word) && place != Place.Objective);
            ModelVector? from = word == VectorWords.Trade || word == VectorWords.Current ? scope.Held(ModelVector.Current)
                : word.IndexOf("from") >= 0 ? given.Vector("from")
                : null;

            // The holdings and the benchmark are looked at under their own keys.
            if (from is not null && from != scope.Holdings && from != scope.Benchmark && from.Named?.All(entry => scope.Assets.TryFind(entry.Key, out _)) != false)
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
