using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Modeling;

/// <summary>A measure of the losses in the periods of the market's table.</summary>
internal sealed class HistoricalMeasure(string name, Func<int, LossMeasure> measure, bool centered, double? confidence = null)
    : RiskMeasure
{
    private readonly double? tail = confidence is null or (> 0 and < 1) ? 1 - confidence
        : throw new ModelException(FormattableString.Invariant($"The 'confidence' of {name} must lie between 0 and 1, not {confidence}."));

    public override string ToString() => confidence is null ? name : FormattableString.Invariant($"{name} (confidence {confidence:G6})");

    internal override void Check(Market market) => Periods(market);

    internal override BoundRisk Bind(Market market, Func<double> bestSharpeRatio)
    {
        Matrix returns = Periods(market);
        return new BoundRisk(new ScenarioFunction(centered ? Centered(returns) : returns, measure(returns.Rows)))
        {
            Horizon = 1 / market.History?.PeriodsPerYear ?? 1,
        };
    }

    private static Matrix Centered(Matrix returns)
    {
        double[] means = new double[returns.Columns];
        Kernels.MultiplyTransposed(returns, Vectors.Filled(returns.Rows, 1.0 / returns.Rows), means);
        var centered = new Matrix(returns.Rows, returns.Columns);
        for (int t = 0; t < returns.Rows; t++)
        {
            System.Numerics.Tensors.TensorPrimitives.Subtract(returns.Row(t), means, centered.Row(t));
        }

        return centered;
    }

    private Matrix Periods(Market market)
    {
        Matrix returns = market.Scenarios ?? throw new ModelException(
            $"'{name}' is measured on scenarios, and the market has no table of them. Give it 'prices' or 'returns'.");
        int needed = (int)Math.Min(Math.Max(Math.Ceiling((1 / tail) - 1e-9 ?? 0), 2), int.MaxValue);
        Require.That(
            returns.Rows >= needed,
            $"'{this}' needs at least {needed} rows of returns that all assets share, and the table has {returns.Rows}. ",
            $"Add rows{(tail is null ? "" : ", or lower 'confidence'")}.");
        return returns;
    }
}
