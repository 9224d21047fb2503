using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>The volatility, or the variance, of holdings v.</summary>
/// <param name="holdings">v: affine, with an element for each asset.</param>
/// <param name="market">Gives Σ.</param>
/// <param name="isSquared">Whether it is the variance.</param>
/// <param name="shortBenchmark">How much of the market's benchmark column is held short beside v.</param>
internal sealed class Deviation(Expression holdings, Market market, bool isSquared, double shortBenchmark = 0) : ScalarExpression(holdings)
{
    /// <summary>Below this share of the assets' mean volatility, the slope of a variance says nothing of its size.</summary>
    private const double NearZero = 1e-6;

    private SymmetricOperator? covariance;

    public Expression Holdings => Arguments[0];

    public bool IsSquared => isSquared;

    public double ShortBenchmark => shortBenchmark;

    /// <summary>Σ; with a last row and column for the benchmark's column, if that is held.</summary>
    public SymmetricOperator Covariance =>
        covariance ??= shortBenchmark == 0 ? market.Covariance : market.Benchmark!.Beside(market.Covariance);

    public override Sign Sign => Sign.NonNegative;

    public override double[]? Centre => shortBenchmark == 0 && !isSquared ? Diagonal.Of(Holdings)?.Origin : null;

    public Deviation Squared() => new(Holdings, market, isSquared: true, shortBenchmark);

    public override double Value(Valuation at)
    {
        double[] v = Held(at);
        return isSquared ? Math.Max(Vectors.Dot(v, at.Product(Covariance, v)), 0) : at.VolatilityOf(v, Covariance);
    }

    public override double Unit(Valuation at)
    {
        double mean = Vectors.Sum(market.Covariance.RootDiagonal) / Holdings.Length;
        double size = Vectors.Max(Holdings.Units(at));
        return isSquared ? 2 * size * mean * Math.Max(Math.Sqrt(Value(at)), NearZero * mean) : size * mean;
    }

    private double[] Held(Valuation at) => shortBenchmark == 0 ? Holdings.Evaluate(at) : [.. Holdings.Evaluate(at), -shortBenchmark];
}

/// <summary>R(v), by the model's risk measure.</summary>
/// <param name="holdings">v: affine, with an element for each asset.</param>
/// <param name="measure">R on a further market; null on the model's own.</param>
/// <param name="isNonNegative">Whether R is never below 0.</param>
internal sealed class RiskOf(Expression holdings, BoundRisk? measure, bool isNonNegative) : ScalarExpression(holdings)
{
    public Expression Holdings => Arguments[0];

    public BoundRisk? Measure => measure;

    /// <summary>Whether it is the risk that results split over the assets.</summary>
    public bool IsOfPortfolio => measure is null && Holdings is VariableBlock { IsWeights: true };

    public override Sign Sign => isNonNegative ? Sign.NonNegative : Sign.Unknown;

    public override double Value(Valuation at) => IsOfPortfolio ? at.Risk : (measure ?? at.Measure).ToSum().Value(Holdings.Evaluate(at));

    public override double Unit(Valuation at) => Vectors.Max(Holdings.Units(at)) * (measure ?? at.Measure).ToSum().SlopeSize();
}
