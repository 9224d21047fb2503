using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl;

/// <summary>
/// The returns π = δΣw at which some weights w are optimal. δ is a risk aversion, or a Sharpe ratio over σ(w): give one of the two.
/// </summary>
public sealed class EquilibriumPrior
{
    private readonly double? riskAversion;
    private readonly double? sharpeRatio;

    private EquilibriumPrior(double? riskAversion, double? sharpeRatio)
    {
        if (riskAversion is null == sharpeRatio is null)
        {
            throw new ModelException("A 'prior' needs one of 'risk_aversion' and 'sharpe_ratio', to say how large its returns are.");
        }

        if ((riskAversion ?? sharpeRatio) is not (>= 0 and < double.PositiveInfinity) and var size)
        {
            string key = riskAversion is null ? "sharpe_ratio" : "risk_aversion";
            throw new ModelException(Invariant($"'{key}' must be 0 or a positive number, not {size}."));
        }

        (this.riskAversion, this.sharpeRatio) = (riskAversion, sharpeRatio);
    }

    internal ModelVector? Given { get; private init; }

    internal bool IsRiskParity { get; private init; }

    internal double? RiskAversion => riskAversion;

    internal double? SharpeRatio => sharpeRatio;

    /// <summary>Whether the returns grow with the sum of the weights.</summary>
    internal bool DependsOnScale => riskAversion is not null;

    /// <summary>From these weights.</summary>
    public static EquilibriumPrior Weights(ModelVector weights, double? riskAversion = null, double? sharpeRatio = null) =>
        new(riskAversion, sharpeRatio) { Given = weights ?? throw new ArgumentNullException(nameof(weights)) };

    /// <summary>From the model's benchmark, whether that is weights or a column of the table.</summary>
    public static EquilibriumPrior Benchmark(double? riskAversion = null, double? sharpeRatio = null) => new(riskAversion, sharpeRatio);

    /// <summary>From the long-only portfolio with equal contributions to volatility, which is Roncalli's neutral one.</summary>
    public static EquilibriumPrior RiskParity(double? riskAversion = null, double? sharpeRatio = null) =>
        new(riskAversion, sharpeRatio) { IsRiskParity = true };

    internal double[] Returns(Market market, double[] weights)
    {
        double[] covariances = market.Covariance.Apply(weights);
        return Returns(covariances, Vectors.Dot(weights, covariances));
    }

    internal double[] Returns(double[] covariances, double variance) => riskAversion is not null || variance > 0
        ? Vectors.Scaled(covariances, riskAversion ?? (sharpeRatio!.Value / Math.Sqrt(variance)))
        : throw new ModelException("The 'weights' of the 'prior' have no volatility, so they have no 'sharpe_ratio'.");
}
