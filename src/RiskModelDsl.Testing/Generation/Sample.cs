using RiskModelDsl.Invariances;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Testing.Generation;

namespace RiskModelDsl.Testing;

/// <summary>A generated market, with risk budgets and constraints for it. Its names are A1, A2, … and F1, F2, …, or your own.</summary>
public sealed class Sample
{
    private readonly double[] budgets;
    private readonly double[] feasible;
    private readonly Func<string> text;

    private Sample(Draw draw, Market market, double[] budgets, IEnumerable<Constraint> constraints, double[] feasible, Func<string> text)
    {
        (Draw, Market, Constraints) = (draw, market, [.. constraints]);
        (this.budgets, this.feasible, this.text) = (budgets, feasible, text);
    }

    /// <summary>The market.</summary>
    public Market Market { get; }

    /// <summary>The kind of market that it is.</summary>
    public MarketKinds Kind => Draw.Kind;

    /// <summary>A copy of the risk budgets, one for each asset. They sum to 1, and about one in 16 is 0.</summary>
    public double[] Budgets => [.. budgets];

    /// <summary>Convex constraints, which <see cref="FeasibleWeights"/> meet.</summary>
    public IReadOnlyList<Constraint> Constraints { get; }

    /// <summary>A copy of positive weights that sum to 1 and meet the <see cref="Constraints"/>.</summary>
    public double[] FeasibleWeights => [.. feasible];

    /// <summary>On a historical market, one of the measures on a table; on any other, volatility.</summary>
    public RiskMeasure Measure => MeasureOf(Draw);

    internal Draw Draw { get; }

    /// <summary>The sample as a model file.</summary>
    public override string ToString() => text();

    internal static Sample Of(Draw draw)
    {
        var market = new DrawnMarket(draw);
        double[] feasible = draw.Shares(asset => asset.Holding);
        (Constraint Constraint, string Line)[] limits = [.. draw.Limits.Select(new DrawnLimits(draw, market.Market, feasible).Of)];
        bool hasBudgets = draw.Assets.Exists(asset => asset.Budget != draw.Assets[0].Budget);
        string Budgets() => $"objective: {{risk_budget: {{budgets: {Figures.Text(draw.Assets.Select(asset => (double)asset.Budget))}}}}}";
        string Text() => string.Join('\n', [
            "market:",
            .. market.Lines().Select(line => $"  {line}"),
            .. draw.Kind == MarketKinds.Historical ? [$"# the sample's measure is {MeasureOf(draw)}"] : Array.Empty<string>(),
            .. hasBudgets ? [Budgets()] : Array.Empty<string>(),
            .. limits.Select((limit, k) => $"{(k == 0 ? "constraints:\n" : "")}  - {limit.Line}")]);
        return new(draw, market.Market, draw.Shares(asset => asset.Budget), limits.Select(limit => limit.Constraint), feasible, Text);
    }

    /// <summary>A market that was not drawn here. The draw gives its budgets, and what the laws choose at random.</summary>
    internal static Sample On(Market market, Draw draw)
    {
        MarketKinds kind =
            market.Scenarios is not null ? MarketKinds.Historical : market.Factors is null ? MarketKinds.Dense : MarketKinds.Factor;
        string Text() => Modeling.Block.Of(new()
        {
            { "assets", Modeling.MarketText.BasisOf(market).Assets },
            { "market", Modeling.MarketText.Of(market) },
        });
        return new(draw with { Kind = kind }, market, draw.Shares(asset => asset.Budget), [], draw.Shares(asset => asset.Holding), Text);
    }

    /// <summary>The sample on a changed market, to which its budgets and constraints are carried as a model's own would be.</summary>
    internal (Sample Sample, Change Change) Changed(Func<Model, Change> changeOf)
    {
        Change change = changeOf(Model.For(Market).SubjectTo(Constraints));
        Model carried = change.Carry();
        double[] Carried(double[] values, VectorRole role) => change.Map(values, role).Resolve(carried.Market.Labels, role.ToString());
        double[] weights = Carried(feasible, VectorRole.Holdings);
        double[] invested = Vectors.Scaled(weights, 1 / Vectors.Sum(weights));
        return (new Sample(Draw, carried.Market, Carried(budgets, VectorRole.Budgets), carried.Constraints, invested, text), change);
    }

    private static RiskMeasure MeasureOf(Draw draw) =>
        draw.Kind == MarketKinds.Historical ? DrawnMeasures.At(draw.Assets[0].Key) : RiskMeasure.Volatility;
}
