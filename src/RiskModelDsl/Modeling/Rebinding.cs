using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>What a vector over assets means, which decides how it is carried over to other assets.</summary>
internal enum VectorRole
{
    /// <summary>Risk budgets, and the reference of a barrier or divergence.</summary>
    Budgets,

    /// <summary>Weights: given ones, a start, a benchmark, or the origin of turnover or tracking error.</summary>
    Holdings,

    /// <summary>A number for each unit of weight: coefficients, costs, a characteristic.</summary>
    PerUnit,
    LowerBounds,
    UpperBounds,
    Signs,
}

/// <summary>
/// Carries a model over to a market each of whose assets stands for one of the old: a selection, another order, or copies.
/// Each takes its original's numbers and groups. Override <see cref="Map(ModelVector, VectorRole)"/> to carry numbers otherwise.
/// </summary>
internal class Rebinding
{
    private readonly int[] originals;

    /// <param name="source">The scope of the model as it is.</param>
    /// <param name="market">The new market.</param>
    /// <param name="originals">For each new asset, the index of the old one that it stands for.</param>
    public Rebinding(Scope source, Market market, int[] originals)
    {
        this.originals = originals;
        Source = source;
        Target =
            new Scope(market, source.Groups.ConvertAll(group => group.OfFactors ? group : group with { Members = Images(group.Members) }));
    }

    public Scope Source { get; }

    public Scope Target { get; }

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
    public virtual IReadOnlyList<string> MapAssets(IReadOnlyList<string> names) =>
        names.All(name => Source.FindGroup(name) is not null)
            ? names
            : [.. Images(Source.AssetsOf(names)).Select(index => Target.Assets[index])];

    /// <summary>A user's function of the old weights, as a function of the new.</summary>
    public virtual UserFunction Map(UserFunction function) => function.Through(
        Source.Assets.Count, [.. Enumerable.Range(0, originals.Length).Select(Holdings)]);

    /// <summary>A number for each old asset. Do not write to them.</summary>
    protected double[] Resolve(ModelVector vector, VectorRole role) => vector.Resolve(
        Source.Assets,
        role.ToString(),
        role switch { VectorRole.LowerBounds => double.NegativeInfinity, VectorRole.UpperBounds => double.PositiveInfinity, _ => 0 });

    /// <summary>The old assets that one unit of a new asset amounts to.</summary>
    protected virtual SparseVector Holdings(int asset) => SparseVector.Unit(originals[asset]);

    private int[] Images(int[] members) =>
        [.. Enumerable.Range(0, originals.Length).Where(asset => Array.BinarySearch(members, originals[asset]) >= 0)];
}
