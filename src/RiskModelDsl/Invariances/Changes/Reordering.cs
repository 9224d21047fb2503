using RiskModelDsl.Numerics;

namespace RiskModelDsl.Invariances;

/// <summary>The same assets in another order.</summary>
internal sealed class Reordering(Model model, int[] order, string how)
    : Change(model, order.Select(asset => model.Market.Assets[asset]), Array.ConvertAll(order, asset => SparseVector.Unit(asset)))
{
    public override string Description => $"Listing the assets {how}";
}
