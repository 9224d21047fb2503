using MathNet.Numerics.Distributions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>−h μᵀx + c √h σ(x), with c fixed or adaptive.</summary>
internal sealed class DeviationMeasure : RiskMeasure
{
    private readonly string name;
    private readonly double scale;

    public DeviationMeasure(string name, double scale, AdaptiveScale? adaptive, double horizon)
    {
        Require.That(scale is >= 0 and <= double.PositiveInfinity, $"A 'scale' of {scale} is not convex: it must be 0 or more.");
        Require.Positive(horizon, "horizon");
        adaptive?.Check();
        (this.name, this.scale, Adaptive, Horizon) = (name, scale, adaptive, horizon);
    }

    public AdaptiveScale? Adaptive { get; }

    public double Horizon { get; }

    internal override (string Name, (string Key, object Value)[] Options)? Stated =>
        (name, [Confidence is double level ? ("confidence", level) : ("scale", (object?)Adaptive ?? scale), ("horizon", Horizon)]);

    private double? Confidence { get; init; }

    public static DeviationMeasure ValueAtRisk(double confidence, double horizon)
    {
        Require.That(
            confidence is >= 0.5 and < 1,
            $"The 'confidence' of gaussian_var must be below 1 and, to be convex, at least 0.5; not {confidence}.");
        return new("gaussian_var", Math.Max(Normal.InvCDF(0, 1, confidence), 0), null, horizon) { Confidence = confidence };
    }

    public static DeviationMeasure ExpectedShortfall(double confidence, double horizon)
    {
        Require.That(confidence is > 0 and < 1, $"The 'confidence' of gaussian_es must lie between 0 and 1, not {confidence}.");
        return new("gaussian_es", Normal.PDF(0, 1, Normal.InvCDF(0, 1, confidence)) / (1 - confidence), null, horizon)
        {
            Confidence = confidence,
        };
    }

    public override string ToString() =>
        FormattableString.Invariant($"{name} (scale {(Adaptive is null ? scale : "adaptive"):G6}, horizon {Horizon:G6})");

    internal override void Check(Market market) => Require.ExcessReturns(market, name);

    internal override BoundRisk Bind(Market market, Func<double> bestSharpeRatio)
    {
        double[] returns = Require.ExcessReturns(market, name);
        double c = Adaptive?.At(Math.Sqrt(Horizon) * bestSharpeRatio()) ?? scale;
        return double.IsInfinity(c)
            ? BoundRisk.Volatility(market) with { Scale = c }
            : new BoundRisk(new Norm(market.Covariance), c * Math.Sqrt(Horizon), Vectors.Scaled(returns, -Horizon))
            {
                Scale = c,
                Horizon = Horizon,
            };
    }
}
