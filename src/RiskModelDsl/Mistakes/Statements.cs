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

    public Statements(Model model)
    {
        scope = model.Scope;
        if (model.Objective is MinimizeObjective { Quantity: var sum })
        {
            double reward = -sum.Parts.Where(part => part.Atom is ExpectedReturnAtom).Sum(part => part.Weight);
            bool hasRisk = sum.Parts.Any(part => part.Atom is VarianceAtom or VolatilityAtom or RiskAtom);
            SeeksReturn = reward > 0;
            ReadParts(Place.Objective, sum, reward > 0 ? reward : hasRisk ? 1 : null, null);
        }

        foreach (Rule rule in model.Mandate)
        {
            if (rule.Kind == RuleKind.Sides)
            {
                IsLongOnly = rule.Name == "long_only";
                IsLongOnlyByDefault = rule.IsDefault;
            }

            if (model.Constraints.IndexOf(rule.Constraint) is >= 0 and int item)
            {
                Read(new Place("constraints", item, rule.Name), rule.Constraint);
            }
        }

        BudgetSize = model.Mandate.Budget?.Constraint is BoundedQuantity budget
            ? Math.Max(budget.Min > double.NegativeInfinity ? -budget.Min : 0, budget.Max)
            : model.Normalizes ? 1 : double.PositiveInfinity;
        SeeksReturn |= Limits.Exists(limit => limit.What == Limited.ExpectedReturn) || model.Objective is MeanVarianceObjective;
    }

    /// <summary>μᵀx, for a bound that is known to be meant net of the risk-free rate.</summary>
    public static Quantity ExcessReturn { get; } = new(new ExpectedReturnAtom());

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

    private void Read(Place place, Constraint constraint)
    {
        if (constraint is BoxConstraint box)
        {
            Boxes.Add(new(place, box.Lower(scope) ?? [], box.Upper(scope) ?? []));
        }
        else if (constraint is BoundedQuantity { Quantity: var quantity } bounded)
        {
            ReadParts(place, quantity, null, quantity.Alone is null ? null : bounded.Max);
            SeeksReturn |= quantity == ExcessReturn;
            if (KindOf(quantity) is { } what)
            {
                Limits.Add(new(place, what, bounded.Min, bounded.Max, quantity.Evaluate));
            }
        }
    }

    private static Limited? KindOf(Quantity quantity) => quantity.Alone switch
    {
        BudgetAtom => Limited.Budget,
        WeightAtom => Limited.Group,
        ExpectedReturnAtom => quantity == ExcessReturn ? null : Limited.ExpectedReturn,
        VolatilityAtom => Limited.Volatility,
        RiskAtom => Limited.Risk,
        TurnoverAtom { From: not null, Costs.Uniform: 1 } => Limited.Turnover,

        // A return net of trading costs.
        _ => quantity is { Constant: 0, Parts: [(1, ExpectedReturnAtom), (_, TurnoverAtom)] } ? Limited.ExpectedReturn : null,
    };

    private void ReadParts(Place place, Quantity quantity, double? unit, double? cap)
    {
        foreach ((double weight, Atom atom) in quantity.Parts)
        {
            UsesRisk |= atom is RiskAtom or ShareAtom;
            ModelVector? from = atom switch
            {
                TurnoverAtom turnover => turnover.From,
                VolatilityAtom volatility => volatility.From,
                DivergenceAtom divergence and not BarrierAtom { IsDivergence: false } => divergence.From,
                _ => null,
            };
            if (from is not null)
            {
                References.Add(new(place, atom.Name, from, atom is DivergenceAtom));
            }

            if (atom is TurnoverAtom { From: not null, Costs: { Uniform: not 1 } costs })
            {
                Costs.Add(new(place, costs.Resolve(scope.Assets, "costs"), weight / unit, cap));
            }
        }
    }
}
