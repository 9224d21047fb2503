using RiskModelDsl;

namespace CSharpExample;

/// <summary>Functions that the vocabulary lacks. The library checks their derivatives against finite differences.</summary>
internal static class OwnFunctions
{
    /// <summary>ln(Σ exp(k xᵢ))/k, a smooth stand-in for the largest weight.</summary>
    public static Quantity SoftLargestWeight(double sharpness)
    {
        double Value(double[] x) => x.Max() + (Math.Log(x.Sum(weight => Math.Exp(sharpness * (weight - x.Max())))) / sharpness);
        double[] Gradient(double[] x)
        {
            double value = Value(x);
            return Array.ConvertAll(x, weight => Math.Exp(sharpness * (weight - value)));
        }

        return Quantities.Smooth("soft largest weight", Value, Gradient);
    }

    /// <summary>Σ costᵢ (cosh(xᵢ − heldᵢ) − 1): each trade costs more than in proportion to its size.</summary>
    public static Quantity TradingCost(double[] held, double[] cost) => Quantities.Separable(
        "trading cost",
        value: (i, weight) => cost[i] * (Math.Cosh(weight - held[i]) - 1),
        slope: (i, weight) => cost[i] * Math.Sinh(weight - held[i]),
        curvature: (i, weight) => cost[i] * Math.Cosh(weight - held[i]));

    /// <summary>
    /// (1 − s) σ(x) + s σᵀx: the volatility, moved toward what it would be if every correlation were 1. It doubles when the weights do,
    /// as a risk measure must.
    /// </summary>
    public static RiskMeasure StressedVolatility(Market market, double stress)
    {
        double[] Gradient(double[] x)
        {
            double[] product = new double[x.Length];
            market.Covariance.Apply(x, product);
            double volatility = Math.Sqrt(Dot(x, product));
            return [.. product.Zip(market.Volatilities, (covariance, own) => ((1 - stress) * covariance / volatility) + (stress * own))];
        }

        // Euler's theorem gives the value from the gradient.
        return RiskMeasure.Smooth("stressed volatility", x => Dot(x, Gradient(x)), Gradient);
    }

    private static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();
}
