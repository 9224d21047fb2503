using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>What a market's funds hold.</summary>
/// <param name="Underlying">
/// The market of the holdings. Its names are the same in every window of a backtest: one that sits out has no return and no risk.
/// </param>
/// <param name="Funds">The rows of W: each fund's weights in the holdings.</param>
internal sealed record LookThrough(Market Underlying, SparseVector[] Funds)
{
    /// <summary>The kind of the holdings' labels, which tells them from the model's assets.</summary>
    public const string Kind = "holding";

    public Labels Names => Underlying.Labels;

    /// <summary>y = Wᵀx.</summary>
    public double[] Weights(ReadOnlySpan<double> fundWeights) => Weights(SparseVector.FromDense(fundWeights));

    /// <inheritdoc cref="Weights(ReadOnlySpan{double})"/>
    public double[] Weights(SparseVector fundWeights)
    {
        double[] weights = new double[Names.Count];
        for (int k = 0; k < fundWeights.Count; k++)
        {
            Funds[fundWeights.Indices[k]].AddTo(weights, fundWeights.Values[k]);
        }

        return weights;
    }

    /// <summary>The rows of Wᵀ: each holding's weight in the funds.</summary>
    public SparseVector[] Holders()
    {
        ILookup<int, (int Fund, double Weight)> holders = Funds
            .SelectMany((fund, i) => Enumerable.Range(0, fund.Count).Select(k => (Holding: fund.Indices[k], Entry: (i, fund.Values[k]))))
            .ToLookup(each => each.Holding, each => each.Entry);
        return Array.ConvertAll(
            Vectors.Range(Names.Count),
            j => new SparseVector([.. holders[j].Select(holder => holder.Fund)], [.. holders[j].Select(holder => holder.Weight)]));
    }

    /// <summary>The same for these linear combinations of the funds.</summary>
    public LookThrough Through(IReadOnlyList<SparseVector> columns) =>
        this with { Funds = [.. columns.Select(column => SparseVector.FromDense(Weights(column)))] };
}
