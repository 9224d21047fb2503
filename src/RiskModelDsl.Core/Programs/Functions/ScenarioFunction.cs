using RiskModelDsl.Numerics;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Programs;

/// <summary>How a <see cref="ScenarioFunction"/> sums up the losses ℓₜ = −rₜᵀu, and the dual vectors c that this allows.</summary>
public enum ScenarioMeasure
{
    /// <summary>min over v of v + Weight · Σ max(ℓₜ − v, 0). Duals lie in [0, Weight] and sum to 1.</summary>
    TailLoss,

    /// <summary>
    /// The same on the drawdowns dₜ = max(dₜ₋₁ + ℓₜ, 0). Duals are ≥ 0; their falls cₜ − cₜ₊₁ are ≤ Weight and sum to ≤ 1.
    /// </summary>
    TailDrawdown,

    /// <summary>Weight · Σ max(ℓₜ, 0). Duals lie in [0, Weight].</summary>
    SumOfLosses,

    /// <summary>Weight · √(Σ max(ℓₜ, 0)²). Duals are ≥ 0, with ‖c‖ ≤ Weight.</summary>
    NormOfLosses,
}

/// <summary>A measure of the losses in a block of scenarios rₜ. A dual vector c gives the subgradient −Σ cₜrₜ.</summary>
public sealed class ScenarioFunction : KinkedFunction
{
    private double[]? spread;

    internal ScenarioFunction(Matrix returns, LossMeasure measure)
        : base(returns.Columns)
    {
        Returns = returns;
        LossMeasure = measure;
    }

    /// <summary>How the losses are summed up.</summary>
    public ScenarioMeasure Measure => Tag.Measure;

    /// <summary>The number in the measure's formula.</summary>
    public double Weight => Tag.Weight;

    /// <summary>The number of scenarios.</summary>
    public override int DualLength => Returns.Rows;

    /// <inheritdoc/>
    public override bool IsPiecewiseLinear => LossMeasure.IsPolyhedral;

    internal Matrix Returns { get; }

    internal LossMeasure LossMeasure { get; }

    internal override ReadOnlySpan<double> Spread => spread ??= RootMeanSquares();

    private (ScenarioMeasure Measure, double Weight) Tag =>
        LossMeasure.Tag ?? throw new InvalidOperationException($"{LossMeasure} has no tag; it is lowered before a backend sees it.");

    /// <summary>One scenario's returns rₜ.</summary>
    public ReadOnlySpan<double> Scenario(int index) => Returns.Row(index);

    /// <inheritdoc/>
    public override double Value(ReadOnlySpan<double> u)
    {
        double[] losses = Losses(u);
        return Vectors.Dot(LossMeasure.Worst(losses), losses);
    }

    /// <inheritdoc/>
    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient) =>
        Subgradient(LossMeasure.Worst(Losses(u)), gradient);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"scenarios[{LossMeasure}, {DualLength} rows]");

    internal double[] Losses(ReadOnlySpan<double> u)
    {
        double[] losses = new double[DualLength];
        Kernels.Multiply(Returns, u, losses);
        Vectors.Scale(losses, -1);
        return losses;
    }

    internal override ConvexFunction Reflected(double[] signs)
    {
        var reflected = new Matrix(Returns.Rows, Dimension);
        for (int t = 0; t < Returns.Rows; t++)
        {
            System.Numerics.Tensors.TensorPrimitives.Multiply(Returns.Row(t), signs, reflected.Row(t));
        }

        return new ScenarioFunction(reflected, LossMeasure);
    }

    internal override void Repair(Span<double> dual) => LossMeasure.Repair(dual);

    internal override void Subgradient(ReadOnlySpan<double> dual, Span<double> gradient)
    {
        Kernels.MultiplyTransposed(Returns, dual, gradient);
        Vectors.Scale(gradient, -1);
    }

    private double[] RootMeanSquares()
    {
        double[] squares = new double[Dimension];
        for (int t = 0; t < Returns.Rows; t++)
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(Returns.Row(t), Returns.Row(t), squares, squares);
        }

        return [.. squares.Select(sum => Math.Sqrt(sum / Returns.Rows))];
    }
}
