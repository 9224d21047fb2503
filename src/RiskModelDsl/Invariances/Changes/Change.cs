using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Invariances;

/// <summary>A market whose assets are portfolios of a model's own, with the way there for the model and the way back for weights.</summary>
internal abstract class Change : Rebinding
{
    private readonly Model model;
    private readonly SparseVector[] columns;

    /// <param name="model">The model as it is.</param>
    /// <param name="market">The changed market.</param>
    /// <param name="columns">What a unit of each new asset holds of the old. It joins the groups of the first of them.</param>
    protected Change(Model model, Market market, SparseVector[] columns)
        : base(model.Scope, market, Array.ConvertAll(columns, column => column.Indices[0])) =>
        (this.model, this.columns) = (model, columns);

    protected Change(Model model, IEnumerable<string> names, SparseVector[] columns)
        : this(model, model.Market.Through(AssetNames.Of(names), columns), columns)
    {
    }

    /// <summary>The change, as the subject of a sentence: "Listing 'Gold' twice".</summary>
    public abstract string Description { get; }

    /// <summary>The model on the changed market.</summary>
    public virtual Model Carry() => model.Rebind(this);

    /// <summary>Weights near the answer on the changed market. Null where a start at the old answer would prove nothing.</summary>
    public virtual double[]? WarmStart(double[] answer) => null;

    /// <summary>What new weights amount to in the old assets.</summary>
    /// <param name="weights">The new weights.</param>
    /// <param name="answer">The old answer.</param>
    public virtual double[] MapBack(double[] weights, double[] answer)
    {
        double[] old = new double[answer.Length];
        for (int asset = 0; asset < columns.Length; asset++)
        {
            columns[asset].AddTo(old, weights[asset]);
        }

        return old;
    }

    protected static SparseVector[] Unchanged(Model model) => [.. model.Market.Assets.Select((_, asset) => SparseVector.Unit(asset))];

    protected sealed override SparseVector Holdings(int asset) => columns[asset];
}
