using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>A risk measure on one market: R(x) = Weight · Function(x) + Linearᵀx.</summary>
internal sealed record BoundRisk(ConvexFunction Function, double Weight = 1, double[]? Linear = null)
{
    /// <summary>Whether R is σ itself, so that its square, the variance, can stand for it.</summary>
    public bool IsVolatility { get; private init; }

    /// <summary>c, for the standard-deviation measures.</summary>
    public double? Scale { get; init; }

    /// <summary>The years that R is measured over: h for the standard-deviation measures, and one period for those of a table.</summary>
    public double Horizon { get; init; } = 1;

    public static BoundRisk Volatility(Market market) => new(new Norm(market.Covariance)) { IsVolatility = true };

    /// <summary>R with a term of its own, since each use of R has its own dual vector.</summary>
    public ConvexSum ToSum() =>
        new(Linear is null ? SparseVector.Empty : SparseVector.FromDense(Linear), Weight > 0 ? [new Term(Function, Weight)] : []);

    public Slope SlopeAt(double[] x, Probe probe, double[]? dual)
    {
        Slope slope = Function.SlopeAt(x, probe, dual);
        if (Weight == 1 && Linear is null)
        {
            return slope;
        }

        double[] gradient = Vectors.Scaled(slope.Gradient, Weight);
        Vectors.AddScaled(gradient, 1, Linear ?? new double[x.Length]);
        return new Slope((Weight * slope.Value) + (Linear is null ? 0 : Vectors.Dot(Linear, x)), gradient);
    }
}
