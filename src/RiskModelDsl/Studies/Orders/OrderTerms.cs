using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Studies;

/// <summary>All that orders must keep to, with money as a fraction of the book's value.</summary>
/// <param name="Book">What is held.</param>
/// <param name="Target">The weights to come near, with the values of the user's variables.</param>
/// <param name="Rules">The hard rules but the budget.</param>
/// <param name="Trading">The user's settings.</param>
/// <param name="Costs">For each position, the fraction of a trade that is paid.</param>
/// <param name="Lots">For each position, its lot.</param>
/// <param name="Floor">The least cash.</param>
internal sealed record OrderTerms(Book Book, Valuation Target, Rule[] Rules, Trading Trading, double[] Costs, double[] Lots, double Floor)
{
    /// <summary>A weight this near its target is on it: a certified target is known no better.</summary>
    private const double OnTarget = 1e-7;

    /// <summary>The rounding of a sum of weights. On a book of 10 billion it is a tenth of a cent.</summary>
    private const double CashRounding = 1e-13;

    /// <summary>The mandate whose variables the rules are over.</summary>
    public required Mandate Mandate { get; init; }

    /// <summary>The linear rules that must also hold once the costs have shrunk the book.</summary>
    public IReadOnlySet<Rule> AfterCosts { get; init; } = new HashSet<Rule>();

    public double Wealth { get; } = Book.Wealth;

    public double[] Current { get; } = Book.Weights(Target.Weights.Length);

    public int Count => Current.Length;

    /// <summary>The rules that no row states: curved ones, and those on the user's variables.</summary>
    public IEnumerable<Rule> OtherRules => Rules.Where(rule => !IsLinear(rule));

    /// <summary>What the sale of the holdings that are not among the assets costs.</summary>
    public double OutsiderCost => Outsiders.Sum(i => ((Costs[i] * Math.Abs(Book.ValueOf(i))) + Trading.Fee) / Wealth);

    /// <summary>The keys of <c>trading</c> that restrict these orders.</summary>
    public IEnumerable<string> Keys => new (string Key, bool IsSet)[]
    {
        ("cost", Costs.Max() > 0), ("fee", Trading.Fee > 0), ("lot", Lots.Max() > 0), ("min_trade", Trading.MinTrade > 0),
        ("band", Trading.Band > 0), ("max_trades", Trading.MaxTrades is not null), ("min_cash", double.IsFinite(Floor)),
    }.Where(each => each.IsSet).Select(each => each.Key);

    private IEnumerable<int> Outsiders => Enumerable.Range(Count, Book.Units.Length - Count);

    public static bool IsLinear(Rule rule) =>
        rule.Limit.Value is Average { Sleeve: var sleeve } ? IsOfWeights(sleeve) : IsOfWeights(rule.Limit.Value);

    /// <summary>The same without one of the <see cref="Keys"/>.</summary>
    public OrderTerms Without(string key) => key switch
    {
        "cost" => this with { Costs = new double[Costs.Length] },
        "lot" => this with { Lots = new double[Lots.Length] },
        "min_cash" => this with { Floor = double.NegativeInfinity },
        "fee" => this with { Trading = Trading with { Fee = 0 } },
        "min_trade" => this with { Trading = Trading with { MinTrade = 0 } },
        "band" => this with { Trading = Trading with { Band = 0 } },
        _ => this with { Trading = Trading with { MaxTrades = null } },
    };

    /// <summary>What a trade in one asset costs.</summary>
    public Usage CostOf(int asset) => new(0, Costs[asset], Trading.Fee / Wealth);

    /// <summary>What all orders cost.</summary>
    public double CostOf(double[] trades) =>
        OutsiderCost + trades.Select((units, i) => CostOf(i).Of(units * Book.Prices[i] / Wealth)).Sum();

    /// <summary>The values after trading, over the book's value before.</summary>
    public double[] Weights(double[] trades) => [.. trades.Select((units, i) => ((Book.Units[i] + units) * Book.Prices[i] / Wealth) + 0.0)];

    public Valuation At(double[] weights) => new(Target.Scope, Target.Measure, weights) { Variables = Target.Variables };

    /// <summary>The menus and the rows of the linear rules.</summary>
    /// <param name="cost">The costs that the rules leave room for. With 0, every allowed order list is a solution.</param>
    /// <param name="keepsCaps">Whether a bound on one weight that costs tighten is a row too, so that it can follow them.</param>
    public TradeProblem ToProblem(double cost, bool keepsCaps = false)
    {
        (double[] lower, double[] upper) = (Vectors.Filled(Count, double.NegativeInfinity), Vectors.Filled(Count, double.PositiveInfinity));
        List<TradeRow> rows = [];
        foreach ((SparseVector row, double bound, bool followsCosts) in Rules.Where(IsLinear).SelectMany(Inequalities))
        {
            // aᵀx/(1 − k) ≤ b is the stricter of the two just where b is positive.
            double perCost = followsCosts ? Math.Max(bound, 0) : 0, most = bound - (perCost * cost);
            if (row is { Indices: [int i], Values: [double a] })
            {
                (lower[i], upper[i]) = a > 0 ? (lower[i], Math.Min(upper[i], most / a)) : (Math.Max(lower[i], most / a), upper[i]);
            }

            if (row.Count != 1 || (keepsCaps && perCost > 0))
            {
                Usage[] usages = Array.ConvertAll(row.Values.ToArray(), slope => new Usage(slope));
                double tolerance = TradeMenu.Allowance * Vectors.MaxMagnitude(row.Values);
                rows.Add(new([.. row.Indices], usages, most - row.Dot(Current), tolerance) { PerCost = perCost });
            }
        }

        int[] all = Vectors.Range(Count);
        if (double.IsFinite(Floor))
        {
            double room = ((Book.Cash + Outsiders.Sum(Book.ValueOf)) / Wealth) - OutsiderCost - Floor;
            rows.Add(new(all, Array.ConvertAll(all, i => CostOf(i) with { Slope = 1 }), room, CashRounding));
        }

        if (Trading.MaxTrades is int orders)
        {
            rows.Add(new(all, Array.ConvertAll(all, _ => new Usage(0, 0, 1)), orders - Outsiders.Count(), 0));
        }

        return new(Array.ConvertAll(all, i => MenuOf(i, (lower[i], upper[i]))), rows);
    }

    private static bool IsOfWeights(Expression value) =>
        value is VariableBlock { IsWeights: true } or Combination { Parts: [] or [{ Argument: VariableBlock { IsWeights: true } }] };

    private TradeMenu MenuOf(int i, (double Min, double Max) range)
    {
        double wanted = Target.Weights[i] - Current[i];
        TradeMenu menu = TradeMenu.Of(
            Book.Units[i], Book.Prices[i] / Wealth, Math.Abs(wanted) < OnTarget && Target.Weights[i] != 0 ? 0
                : wanted, Lots[i], Trading.MinTrade / Wealth, range);
        return Trading.Band > 0 && Math.Abs(wanted) <= Trading.Band ? menu with { Runs = Array.FindAll(menu.Runs, run => run.Side == 0) }
            : menu;
    }

    /// <summary>A linear rule as inequalities aᵀx ≤ b.</summary>
    private IEnumerable<(SparseVector Row, double Bound, bool FollowsCosts)> Inequalities(Rule rule)
    {
        Limit limit = rule.Limit;
        Combination? plain = limit.Value is Average ? null : limit.Value.AsCombination();
        for (int j = 0; j < limit.Value.Length; j++)
        {
            foreach (
                (double bound, int side) in new[] { (limit.MinOf(j), -1), (limit.MaxOf(j), 1) }.Where(each => double.IsFinite(each.Item1)))
            {
                Combination sum = plain ?? ((Average)limit.Value).Above(bound).AsCombination();
                SparseVector row = sum.Parts is [var only] ? only.Rows[j] : SparseVector.Empty;
                yield return (row.Times(side), side * ((plain is null ? 0 : bound) - sum.Constants[j]), AfterCosts.Contains(rule));
            }
        }
    }
}
