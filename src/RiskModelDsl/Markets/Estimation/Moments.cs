using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>The covariance S of a period, before it is shrunk toward m I, where m is its mean variance.</summary>
internal abstract class Moments(int dimension)
{
    protected abstract double Trace { get; }

    /// <summary>Σᵢⱼ Sᵢⱼ².</summary>
    protected abstract double SquaredNorm { get; }

    /// <summary>The sum, over all entries of S, of the variance with which the entry is estimated.</summary>
    protected abstract double SamplingError { get; }

    /// <summary>
    /// δ = min(b², d²) / d², with the sampling error b² and the squared distance d² from S to m I (Ledoit and Wolf, 2004).
    /// </summary>
    public double LedoitWolfIntensity()
    {
        double distance = SquaredNorm - (Trace * Trace / dimension);
        return distance > 0 ? Math.Clamp(SamplingError / distance, 0, 1) : 0;
    }

    /// <summary>δ = min((‖S‖² + tr² S) / ((T + 1) d²), 1).</summary>
    public double OasIntensity(double periods)
    {
        double distance = SquaredNorm - (Trace * Trace / dimension);
        return distance > 0 ? Math.Min((distance + (Trace * Trace * (1 + (1.0 / dimension)))) / ((periods + 1) * distance), 1) : 1;
    }

    /// <summary>scale · ((1 − δ) S + δ m I). It may be called once.</summary>
    public SymmetricOperator Shrunk(double intensity, double scale) =>
        Combined(scale * (1 - intensity), scale * intensity * Trace / dimension);

    protected static double SquaredNormOf(Matrix lower)
    {
        double sum = 0;
        for (int i = 0; i < lower.Rows; i++)
        {
            sum += (2 * Vectors.Dot(lower.Row(i)[..i], lower.Row(i)[..i])) + (lower[i, i] * lower[i, i]);
        }

        return sum;
    }

    protected static double TraceOf(Matrix lower) => Enumerable.Range(0, lower.Rows).Sum(i => lower[i, i]);

    protected static void Combine(Matrix lower, double factor, double ridge)
    {
        for (int i = 0; i < lower.Rows; i++)
        {
            Vectors.Scale(lower.Row(i)[..(i + 1)], factor);
            lower[i, i] += ridge;
        }
    }

    /// <summary>factor · S + ridge · I.</summary>
    protected abstract SymmetricOperator Combined(double factor, double ridge);
}
