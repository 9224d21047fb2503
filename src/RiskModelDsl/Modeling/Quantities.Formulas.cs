using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

// The words of formulas. Each has the name that it has in text.
public static partial class Quantities
{
    /// <summary>μᵀx, by a name that says that it is net of the risk-free rate.</summary>
    public static Quantity ExcessReturn { get; } = Of(PortfolioWords.ExcessReturn);

    /// <summary>The expected return with the risk-free rate in it.</summary>
    public static Quantity TotalReturn { get; } = Of(PortfolioWords.TotalReturn);

    /// <summary>The weights x, by asset: <c>w</c> in text.</summary>
    public static Quantity Weights { get; } = Of(VectorWords.Weights);

    /// <summary>The benchmark's weights.</summary>
    public static Quantity Benchmark { get; } = Of(VectorWords.Benchmark);

    /// <summary>The weights less the benchmark's.</summary>
    public static Quantity Active { get; } = Of(VectorWords.Active);

    /// <summary>The holdings; in a backtest the drifted weights; else 0.</summary>
    public static Quantity Current { get; } = Of(VectorWords.Current);

    /// <summary>The weights less <see cref="Current"/>.</summary>
    public static Quantity Trade { get; } = Of(VectorWords.Trade);

    /// <summary>μ, by asset.</summary>
    public static Quantity ExpectedReturns { get; } = Of(VectorWords.ExpectedReturns);

    /// <summary>Each asset's volatility.</summary>
    public static Quantity Volatilities { get; } = Of(VectorWords.Volatilities);

    /// <summary>Aᵀx for the loadings A, by factor.</summary>
    public static Quantity Exposure { get; } = Of(VectorWords.Exposure);

    /// <summary>The exposure of <see cref="Active"/>.</summary>
    public static Quantity ActiveExposure { get; } = Of(VectorWords.ActiveExposure);

    /// <summary>Wᵀx, the weights in what the funds hold, by holding.</summary>
    public static Quantity LookThrough { get; } = Of(FundWords.LookThroughWeights);

    /// <summary>Data: a list in the order of the vector that it meets, or a map, which has just the labels that it names.</summary>
    public static Quantity Figures(ModelVector figures) => new(new Data(figures));

    /// <summary>One of the model's attributes, by asset.</summary>
    public static Quantity AssetAttribute(string name) => new(new Name(name));

    /// <summary>One of the model's parameters, definitions or variables.</summary>
    public static Quantity Parameter(string name) => new(new Name(name));

    /// <summary>A variable of your own, which is never a weight. The result has its value under this name.</summary>
    public static Quantity Variable(
        string name, double min = double.NegativeInfinity, double max = double.PositiveInfinity, VariableType type = VariableType.Real) =>
        new(new Declared(new Declaration(name, min, max, type, IsPerAsset: false)));

    /// <summary>A variable of your own for each asset.</summary>
    public static Quantity VariablePerAsset(
        string name, ModelVector? min = null, ModelVector? max = null, VariableType type = VariableType.Real) =>
        new(new Declared(new Declaration(name, min, max, type, IsPerAsset: true)));

    /// <summary>Σ|x − current|.</summary>
    public static Quantity Turnover() => Of(PortfolioWords.Turnover);

    /// <summary>The volatility of the difference from the benchmark, whether that is weights or a column.</summary>
    public static Quantity TrackingError() => Of(RiskWords.TrackingError);

    /// <summary>The sum of the elements.</summary>
    public static Quantity Sum(Quantity vector) => Of(LinearWords.Sum, vector.Formula);

    /// <summary>The mean of the elements.</summary>
    public static Quantity Mean(Quantity vector) => Of(MeanWord.Mean, vector.Formula);

    /// <summary>Σ aᵢvᵢ, where one of the two is data.</summary>
    public static Quantity Dot(Quantity figures, Quantity vector) => Of(LinearWords.Dot, figures.Formula, vector.Formula);

    /// <summary>Σ aᵢvᵢ.</summary>
    public static Quantity Dot(ModelVector figures, Quantity vector) => Dot(Figures(figures), vector);

    /// <summary>The sum of a vector by asset for each label of an attribute.</summary>
    public static Quantity By(string attribute, Quantity vector) => Of(LinearWords.By, new Name(attribute), vector.Formula);

    /// <summary>Σ aᵢxᵢ / Σ xᵢ over these assets and groups, or over all. It can only be compared with numbers.</summary>
    public static Quantity Average(Quantity figures, params IEnumerable<string> of) =>
        Of(LinearWords.WeightedAverage, figures.Formula, of.ToArray() is [_, ..] names ? Items.Of(names) : null);

    /// <summary>The same over the assets that pass the test of an attribute.</summary>
    public static Quantity Average(Quantity figures, Constraint test) => Of(LinearWords.WeightedAverage, figures.Formula, Passing(test));

    /// <summary>The size of each element. It is convex.</summary>
    public static Quantity Abs(Quantity x) => Of(CurvedWords.Abs, x.Formula);

    /// <summary>max(x, 0). It is convex.</summary>
    public static Quantity Pos(Quantity x) => Of(CurvedWords.Pos, x.Formula);

    /// <summary>max(−x, 0). It is convex.</summary>
    public static Quantity Neg(Quantity x) => Of(CurvedWords.Neg, x.Formula);

    /// <summary>eˣ. It is convex.</summary>
    public static Quantity Exp(Quantity x) => Of(CurvedWords.Exp, x.Formula);

    /// <summary>√x, which keeps x ≥ 0. It is concave.</summary>
    public static Quantity Sqrt(Quantity x) => Of(CurvedWords.Sqrt, x.Formula);

    /// <summary>ln x, which keeps x > 0. It is concave.</summary>
    public static Quantity Log(Quantity x) => Of(CurvedWords.Log, x.Formula);

    /// <summary>−Σ x ln x, which keeps x ≥ 0. It is concave.</summary>
    public static Quantity Entropy(Quantity x) => Of(CurvedWords.Entropy, x.Formula);

    /// <inheritdoc cref="Quantity.Pow"/>
    public static Quantity Pow(Quantity x, double exponent) => Quantity.Pow(x, exponent);

    /// <summary>The largest element of one vector; or the largest of several, element by element. It is convex.</summary>
    public static Quantity Max(Quantity x, params IEnumerable<Quantity> others) => Of(CurvedWords.Max, All(x, others));

    /// <summary>As <see cref="Max"/>, for the least. It is concave.</summary>
    public static Quantity Min(Quantity x, params IEnumerable<Quantity> others) => Of(CurvedWords.Min, All(x, others));

    /// <summary>The sum of the largest elements. It is convex.</summary>
    public static Quantity SumLargest(Quantity vector, double count) => Of(CurvedWords.SumLargest, vector.Formula, new Literal(count));

    /// <summary>The number of elements of a linear vector that are not 0. It makes the model an integer one.</summary>
    public static Quantity Count(Quantity vector) => Of(IntegerWords.CountOf, vector.Formula);

    /// <summary>The sum of a linear vector's elements that are above a level. It can be capped or minimised, in an integer model.</summary>
    public static Quantity SumAbove(Quantity vector, double level) => Of(IntegerWords.SumAboveLevel, vector.Formula, new Literal(level));

    /// <summary>The sum of the smallest elements. It is concave.</summary>
    public static Quantity SumSmallest(Quantity vector, double count) => Of(CurvedWords.SumSmallest, vector.Formula, new Literal(count));

    /// <summary>(Σ |v|^p)^(1/p), for p from 1 to ∞: <c>norm</c> in text. It is convex.</summary>
    public static Quantity NormOf(Quantity vector, double p = 2) => Of(CurvedWords.Norm, vector.Formula, p == 2 ? null : new Literal(p));

    /// <summary>x² up to the threshold δ, and δ(2|x| − δ) beyond it. It is convex.</summary>
    public static Quantity Huber(Quantity x, double threshold) => Of(CurvedWords.HuberLoss, x.Formula, new Literal(threshold));

    /// <summary>vᵀΣv of a linear vector by asset, on the model's market or on a further one.</summary>
    public static Quantity VarianceOf(Quantity vector, string? market = null) => OnMarket(RiskWords.Variance, vector, market);

    /// <summary>√(vᵀΣv) of a linear vector by asset, on the model's market or on a further one.</summary>
    public static Quantity VolatilityOf(Quantity vector, string? market = null) => OnMarket(RiskWords.Volatility, vector, market);

    /// <summary>R(v) of a linear vector by asset, on the model's market or on a further one.</summary>
    public static Quantity RiskOf(Quantity vector, string? market = null) => OnMarket(RiskWords.Risk, vector, market);

    /// <summary>The share of these assets and groups in the tracking error. It is not convex, so the answer is a local optimum.</summary>
    public static Quantity ActiveRiskShare(params IEnumerable<string> of) =>
        Of(ShareWords.ActiveRiskShare, Items.Of(Names(of, "active_risk_share")));

    /// <summary>A comparison of an attribute, as a selection.</summary>
    internal static Items Passing(Constraint test) => new(test switch
    {
        BoundedQuantity bounded => new Relation(["<=", "<="], [new Literal(bounded.Min), bounded.Formula, new Literal(bounded.Max)]),
        _ => test.Formula ?? throw new ModelException($"'{test}' is no test of an attribute."),
    });

    private static Items All(Quantity first, IEnumerable<Quantity> others) =>
        new([first.Formula, .. others.Select(other => other.Formula)]);

    private static Quantity OnMarket(Word word, Quantity vector, string? market) =>
        Of(word, vector.Formula, market is null ? null : new Name(market));
}
