using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>Weights at which the model's own words are evaluated, by their definitions and not through the compiled program.</summary>
/// <param name="scope">What names stand for.</param>
/// <param name="measure">R.</param>
/// <param name="weights">x.</param>
/// <param name="probe">Remembers the product Σx, which the certificate may have formed already.</param>
/// <param name="riskDual">Which subgradient of R holds at a kink.</param>
internal sealed class Valuation(Scope scope, BoundRisk measure, double[] weights, Probe? probe = null, double[]? riskDual = null)
{
    private readonly Probe probe = probe ?? new Probe(weights);
    private Slope? risk;

    public Scope Scope => scope;

    public BoundRisk Measure => measure;

    public double[] Weights => weights;

    /// <summary>Σ|x|, or 1 if that is more.</summary>
    public double Size => Math.Max(1, Vectors.SumOfMagnitudes(weights));

    public double MeanVolatility => Vectors.Sum(scope.Market.Covariance.RootDiagonal) / weights.Length;

    /// <summary>Σx. Do not write to it.</summary>
    public double[] Covariances => probe.Product(scope.Market.Covariance, weights);

    public double Volatility => VolatilityOf(weights);

    public double Risk => RiskSlope.Value;

    /// <summary>∂R/∂x. Do not write to it.</summary>
    public double[] MarginalRisks => RiskSlope.Gradient;

    private Slope RiskSlope => risk ??= measure.SlopeAt(weights, probe, riskDual);

    public double VolatilityOf(double[] holdings) =>
        new Programs.Norm(scope.Market.Covariance)
            .Evaluate(holdings, probe.Product(scope.Market.Covariance, holdings), new double[holdings.Length]);

    /// <summary>The same weights times a positive number. Marginal risks do not change.</summary>
    public Valuation Scaled(double factor) => new(scope, measure, Vectors.Scaled(weights, factor), null, riskDual);
}
