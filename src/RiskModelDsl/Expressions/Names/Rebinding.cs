using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>What a vector over assets means, which decides how it is carried over to other assets.</summary>
internal enum VectorRole
{
    /// <summary>Risk budgets, and the reference of a barrier or divergence.</summary>
    Budgets,

    /// <summary>Weights: given ones, a start, a benchmark, or the origin of turnover or tracking error.</summary>
    Holdings,

    /// <summary>A number for each unit of weight: coefficients, costs, a characteristic, an attribute.</summary>
    PerUnit,
    LowerBounds,
    UpperBounds,
    Signs,
}

/// <summary>
/// Carries a model over to a market each of whose assets stands for one of the old: a selection, another order, or copies.
/// Each takes its original's numbers and groups. Override <see cref="Map(ModelVector, VectorRole)"/> to carry numbers otherwise.
/// </summary>
/// <param name="source">The scope of the model as it is.</param>
/// <param name="market">The new market.</param>
/// <param name="originals">For each new asset, the index of the old one that it stands for.</param>
internal partial class Rebinding(Scope source, Market market, int[] originals)
{
    private Scope? target;

    public Scope Source => source;

    public Scope Target => target ??= Carried();

    /// <summary>What is held on the new market.</summary>
    protected virtual ModelVector? NewHoldings => source.Holdings is { } held ? Map(held, VectorRole.Holdings) : null;

    public virtual ModelVector Map(ModelVector vector, VectorRole role)
    {
        if (vector == ModelVector.Equal || vector.Uniform is not null)
        {
            return vector;
        }

        double[] values = Resolve(vector, role);
        return Array.ConvertAll(originals, original => values[original]);
    }

    /// <summary>The new assets that stand for those that these names of assets and groups cover.</summary>
    public virtual IReadOnlyList<string> MapAssets(IReadOnlyList<string> names) => names.All(name => source.FindGroup(name) is not null)
        ? names
        : [
            .. Images(source.AssetsOf([.. names.Where(name => !source.NamesCluster(name))])).Select(index => market.Assets[index]),
            .. names.Where(source.NamesCluster),
        ];

    /// <summary>A user's function of the old weights, as a function of the new.</summary>
    public virtual UserFunction Map(UserFunction function) => function.Through(source.Assets.Count, Columns());

    /// <summary>A stress, with its returns over the new assets.</summary>
    protected virtual NamedStress Map(NamedStress stress) => stress with { Returns = Mixed(stress.Returns) };

    /// <summary>One of the further markets, over the new assets.</summary>
    protected virtual Market Map(Market further) => further.Through(market.Labels, Columns());

    /// <summary>A number for each old asset. Do not write to them.</summary>
    protected double[] Resolve(ModelVector vector, VectorRole role) => source.Held(vector).Resolve(
        source.Assets,
        role.ToString(),
        role switch { VectorRole.LowerBounds => double.NegativeInfinity, VectorRole.UpperBounds => double.PositiveInfinity, _ => 0 });

    /// <summary>The old assets that one unit of a new asset amounts to.</summary>
    protected virtual SparseVector Holdings(int asset) => SparseVector.Unit(originals[asset]);

    private SparseVector[] Columns() => [.. Enumerable.Range(0, originals.Length).Select(Holdings)];

    private int[] Images(int[] members) =>
        [.. Enumerable.Range(0, originals.Length).Where(asset => Array.BinarySearch(members, originals[asset]) >= 0)];

    private Scope Carried()
    {
        Scope scope = source.WithoutSymbols()
            .On(market, source.Groups.ConvertAll(group => group.OfFactors ? group : group with { Members = Images(group.Members) }))
            .WithRisk(source.Risk.Rebind(this))
            .WithBenchmark(source.Benchmark is { } benchmark ? Map(benchmark, VectorRole.Holdings) : null)
            .WithHoldings(NewHoldings)
            .WithStresses(source.Stresses.ConvertAll(Map));
        scope = source.Attributes.Aggregate(scope, (before, attribute) => before.WithAttribute(Map(attribute)));
        scope = source.Parameters.Aggregate(scope, (before, entry) => before.WithParameter(entry.Key, MapFigures(entry.Value)));
        scope = source.Markets.Aggregate(scope, (before, entry) => before.WithMarket(entry.Key, Map(entry.Value)));
        scope = source.Variables.Aggregate(scope, (before, variable) => before.WithVariable(Map(variable)));
        return source.Definitions.Aggregate(scope, (before, definition) => before.WithDefinition(definition.Name, Map(definition.Formula)));
    }

    private AttributeColumn Map(AttributeColumn attribute) =>
        attribute with
        {
            Values = attribute.Classes is null ? Mixed(attribute.Values) : Array.ConvertAll(originals, i => attribute.Values[i]),
        };

    private Declaration Map(Declaration variable) => !variable.IsPerAsset ? variable : variable with
    {
        Min = variable.Min is null ? null : Map(variable.Min, VectorRole.LowerBounds),
        Max = variable.Max is null ? null : Map(variable.Max, VectorRole.UpperBounds),
    };

    // Figures by asset are for each unit of weight. Where one is lacking (NaN), it is lacking for whatever holds that asset.
    private double[] Mixed(double[] figures)
    {
        double[] mapped = Map(Array.ConvertAll(figures, figure => double.IsFinite(figure) ? figure : 0), VectorRole.PerUnit)
            .Resolve(market.Labels, "figures");
        return [.. mapped.Select((figure, asset) => Holdings(asset).Dot(figures) is var plain && double.IsFinite(plain) ? figure : plain)];
    }

    /// <summary>
    /// A vector that stands by itself in a formula. It keeps to the assets that it names, and any other kind stays as it is.
    /// </summary>
    private ModelVector MapFigures(ModelVector vector)
    {
        bool isByAsset = vector.Named?.All(entry => source.Assets.TryFind(entry.Key, out _)) ?? vector.ListLength == source.Assets.Count;
        if (!isByAsset)
        {
            return vector;
        }

        double[] figures = vector.Listed is { } list ? [.. list] : Vectors.Filled(source.Assets.Count, double.NaN);
        foreach ((string name, double figure) in vector.Named ?? [])
        {
            figures[source.Assets.IndexOf(name)] = figure;
        }

        double[] mapped = Mixed(figures);
        return vector.IsList
            ? mapped
            : ModelVector.ByName(market.Assets.Zip(mapped, KeyValuePair.Create).Where(entry => !double.IsNaN(entry.Value)));
    }
}
