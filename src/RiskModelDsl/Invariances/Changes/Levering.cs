using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Invariances;

/// <summary>
/// One asset's excess returns times a factor. Less capital then buys the same exposures, so only their proportions are compared.
/// </summary>
internal sealed class Levering(Model model, int asset, double factor)
    : Change(model, model.Market.Assets, [.. Unchanged(model).Select((column, i) => i == asset ? column.Times(factor) : column)])
{
    public override string Description => FormattableString.Invariant($"Levering '{Source.Assets[asset]}' {factor} times");

    public override ModelVector Map(ModelVector vector, VectorRole role) => role switch
    {
        VectorRole.Holdings => WithAssetTimes(Resolve(vector, role), 1 / factor),
        VectorRole.PerUnit => WithAssetTimes(Resolve(vector, role), factor),
        _ => vector,
    };

    public override double[] WarmStart(double[] answer) => AtSizeOf(answer, WithAssetTimes(answer, 1 / factor));

    public override double[] MapBack(double[] weights, double[] answer) => AtSizeOf(answer, base.MapBack(weights, answer));

    private static double[] AtSizeOf(double[] answer, double[] weights) =>
        Vectors.SumOfMagnitudes(weights) is > 0 and var size ? Vectors.Scaled(weights, Vectors.SumOfMagnitudes(answer) / size) : weights;

    private double[] WithAssetTimes(double[] values, double multiple) =>
        [.. values.Select((value, i) => i == asset ? multiple * value : value)];
}
