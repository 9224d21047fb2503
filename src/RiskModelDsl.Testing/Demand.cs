using MathNet.Numerics.LinearAlgebra;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Testing;

/// <summary>The assertions in which laws and conformance checks are written. Each throws <see cref="VerificationException"/>.</summary>
internal static class Demand
{
    // The certificate bounds slopes, and the weights may be off by that times a condition number.
    private const double WeightsPerResidual = 100;
    private const double LeastEigenvalue = 1e-3;

    public static void That(bool holds, FormattableString otherwise)
    {
        if (!holds)
        {
            throw new VerificationException(FormattableString.Invariant(otherwise));
        }
    }

    /// <summary>The result of a model that must have a portfolio.</summary>
    public static Result Solved(Model model, string what) => Portfolio(model.Solve(), what);

    public static Result Portfolio(Result result, string what)
    {
        That(result.HasPortfolio, $"{what} gives no portfolio ({Words.Of(result.Status)}). {result.Message}");
        return result;
    }

    /// <summary>How far two figures of size 1 from this model's solves may differ.</summary>
    public static double Accuracy(Model model) => WeightsPerResidual * Math.Max(model.Options.Tolerance, 1e-8);

    /// <summary>The model's portfolio is the one expected, which is given at any positive scale.</summary>
    public static void Gives(Model model, double[] expected, string what) => Same(
        model, Vectors.Scaled(expected, 1 / Vectors.Sum(expected)), Solved(model, what).Portfolio.ToArray(), what);

    /// <summary>The weights agree. Where Σ is nearly singular it does not fix the weights, and then their returns must agree.</summary>
    public static void Same(Model model, double[] expected, double[] actual, string what)
    {
        double[] misses = [.. expected.Zip(actual, (x, y) => double.IsNaN(x - y) ? double.PositiveInfinity : Math.Abs(x - y))];
        int worst = Array.IndexOf(misses, misses.Max());
        SymmetricOperator covariance = model.Market.Covariance;
        That(
            misses[worst] <= Accuracy(model) * Math.Max(1, Vectors.SumOfMagnitudes(expected))
                || (IsNearlySingular(covariance) && ReturnsApart(covariance, expected, actual) <= WeightsPerResidual * Accuracy(model)),
            $"{what} gives '{model.Market.Assets[worst]}' a weight of {actual[worst]:G7}, in place of {expected[worst]:G7}.");
    }

    private static bool IsNearlySingular(SymmetricOperator covariance)
    {
        double[] sigma = [.. covariance.RootDiagonal];
        return sigma.Contains(0) || Matrix<double>.Build
            .Dense(sigma.Length, sigma.Length, (i, j) => covariance[i, j] / (sigma[i] * sigma[j]))
            .Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real) < LeastEigenvalue;
    }

    /// <summary>σ(x/σ(x) − y/σ(y)), where a riskless portfolio counts as 0.</summary>
    private static double ReturnsApart(SymmetricOperator covariance, double[] x, double[] y)
    {
        double Volatility(double[] weights) => Math.Sqrt(Math.Max(Vectors.Dot(weights, covariance.Apply(weights)), 0));
        double[] Unit(double[] weights) => Vectors.Scaled(
            weights, Volatility(weights) <= 1e-7 * Vectors.DotOfMagnitudes(covariance.RootDiagonal, weights) ? 0 : 1 / Volatility(weights));
        return Volatility([.. Unit(x).Zip(Unit(y), (one, other) => one - other)]);
    }
}
