using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>The part in a portfolio of one asset that its funds hold, with y = Wᵀx. A measure in code cannot be split so.</summary>
public sealed record LookThroughReport
{
    private LookThroughReport(string name, double weight, double? marginalRisk, double? riskShare) =>
        (Name, Weight, MarginalRisk, RiskShare) = (name, weight, marginalRisk, riskShare);

    /// <summary>The name of the underlying asset.</summary>
    public string Name { get; }

    /// <summary>yⱼ.</summary>
    public double Weight { get; }

    /// <summary>∂R/∂yⱼ.</summary>
    public double? MarginalRisk { get; }

    /// <summary>yⱼ ∂R/∂yⱼ.</summary>
    public double? RiskContribution => (Weight * MarginalRisk) + 0.0;

    /// <summary>The contribution over R.</summary>
    public double? RiskShare { get; }

    internal static LookThroughReport[] Of(Valuation at, double riskOrNaN)
    {
        if (at.Scope.Market.LookThrough is not { } funds)
        {
            return [];
        }

        double[] weights = funds.Weights(at.Weights);
        double[] marginals = SeenThrough.Exists(at.Measure) ? SeenThrough.At(at).MarginalRisks : Vectors.Filled(weights.Length, double.NaN);
        return [.. funds.Names.Select((name, j) =>
            new LookThroughReport(name, weights[j] + 0.0, Figure.Of(marginals[j]), Figure.Of(weights[j] * marginals[j] / riskOrNaN)))];
    }
}
