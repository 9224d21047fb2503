using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Expressions;

/// <summary>The Hessian of a smooth risk measure at some weights, kept as H = Factor · Σ − Lean · uuᵀ.</summary>
internal sealed record RiskCurvature(SymmetricOperator Matrix, double Factor, double Lean, double[] Direction)
{
    /// <summary>Whether the measure has a Hessian. Where it is piecewise linear, its marginal risks jump instead.</summary>
    public static bool Exists(BoundRisk measure) => measure.Function is not ScenarioFunction { LossMeasure: not ICurvedMeasure };

    /// <summary>That of half the variance, whose gradient is Σx.</summary>
    public static RiskCurvature OfHalfVariance(Valuation at) => new(at.Scope.Market.Covariance, 1, 0, at.Weights);

    public static RiskCurvature Of(Valuation at)
    {
        (int n, double weight) = (at.Weights.Length, at.Measure.Weight);
        if (at.Measure.Function is Norm norm)
        {
            double volatility = at.Volatility;
            return new(norm.Operator, weight / volatility, weight / Math.Pow(volatility, 3), at.Covariances);
        }

        var hessian = new Matrix(n, n);
        SmoothFunction smooth = at.Measure.Function is ScenarioFunction losses
            ? new SmoothLosses(losses, (ICurvedMeasure)losses.LossMeasure)
            : (SmoothFunction)at.Measure.Function;
        smooth.Hessian(at.Weights, hessian.Entries);
        return new(new DenseOperator(hessian), weight, 0, at.Weights);
    }

    /// <summary>result = Hv.</summary>
    public void Apply(ReadOnlySpan<double> v, Span<double> result)
    {
        Matrix.Apply(v, result);
        Finish(result, 1, Vectors.Dot(Direction, v));
    }

    /// <summary>result = size × one column of H.</summary>
    public void Column(int index, double size, Span<double> result)
    {
        Matrix.CopyColumn(index, result);
        Finish(result, size, Direction[index]);
    }

    private void Finish(Span<double> product, double size, double along)
    {
        Vectors.Scale(product, size * Factor);
        Vectors.AddScaled(product, -size * Lean * along, Direction);
    }
}
