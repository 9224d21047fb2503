using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>How much each period of a history counts: a number for each, or else a half-life.</summary>
internal sealed record PeriodWeights(double[]? Given, double HalfLife = double.PositiveInfinity)
{
    // The covariance divides by 1 − Σ p², which must not be all rounding.
    private const double LeastUnbiasing = 1e-6;

    public PeriodWeights Slice(int first, int count) => this with { Given = Given?[first..(first + count)] };

    /// <summary>For the periods from each of these rows of prices to the next. One that spans several has the weight of the last.</summary>
    public PeriodWeights Across(int[] rows) =>
        this with { Given = Given is null ? null : Array.ConvertAll(rows[1..], to => Given[to - 1]) };

    /// <summary>The weights of the rows that are used, the largest 1. As under <c>ewma</c>, age is counted in those rows.</summary>
    public double[] Of(int[] used)
    {
        double[] weights = [.. used.Select((row, k) => Given?[row] ?? Math.Pow(0.5, (used.Length - 1 - k) / HalfLife))];
        weights = Vectors.Scaled(weights, 1 / Vectors.Max(weights));
        return 1 - (Vectors.Dot(weights, weights) / Math.Pow(Vectors.Sum(weights), 2)) > LeastUnbiasing ? weights
            : throw new ModelException(Given is null
                ? "The 'half_life' of 'probabilities' is so short that all the weight is on the last period. It is counted in periods."
                : "'probabilities' must give weight to at least 2 of the rows that are used.");
    }
}
