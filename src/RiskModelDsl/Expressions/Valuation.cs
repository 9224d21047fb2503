using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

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

    /// <summary>The values of the user's own variables, by name. One that is not here has its allowed value nearest to 0.</summary>
    public IReadOnlyDictionary<string, double[]>? Variables { get; init; }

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

    /// <summary>Do not write to it.</summary>
    public double[] Product(SymmetricOperator covariance, double[] holdings) => probe.Product(covariance, holdings);

    public double VolatilityOf(double[] holdings, SymmetricOperator? covariance = null)
    {
        covariance ??= scope.Market.Covariance;
        return new Programs.Norm(covariance).Evaluate(holdings, Product(covariance, holdings), new double[holdings.Length]);
    }

    /// <summary>The same weights times a positive number. Marginal risks do not change, and nor do the user's variables.</summary>
    public Valuation Scaled(double factor) =>
        new(scope, measure, Vectors.Scaled(weights, factor), null, riskDual) { Variables = Variables };

    /// <summary>Weights in other assets that have the same return in each scenario, and so the same subgradient at a kink.</summary>
    public Valuation OnSameScenarios(Scope other, BoundRisk itsMeasure, double[] itsWeights) =>
        new(other, itsMeasure, itsWeights, null, riskDual);

    /// <summary>The point at this fraction of the way to another.</summary>
    public Valuation Toward(Valuation other, double fraction)
    {
        double[] Between(double[] from, double[] to) => [.. from.Zip(to, (a, b) => (a * (1 - fraction)) + (fraction * b))];

        return new(scope, measure, Between(weights, other.Weights))
        {
            Variables =
                other.Variables?.ToDictionary(to => to.Key, to => Between(Variables?.GetValueOrDefault(to.Key) ?? to.Value, to.Value)),
        };
    }
}
