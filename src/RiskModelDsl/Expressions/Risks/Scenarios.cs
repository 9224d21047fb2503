using System.Numerics.Tensors;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Expressions;

/// <summary>The periods of a table that can happen, and the changes by which a risk measure comes down to a measure of losses.</summary>
/// <param name="Returns">A row for each period. Do not write to it.</param>
/// <param name="Unequal">The probabilities, all positive; null if they are equal.</param>
/// <param name="Market">Where they come from.</param>
internal sealed record Scenarios(Matrix Returns, double[]? Unequal, Market Market)
{
    public int Count => Returns.Rows;

    public double[] Probabilities => Unequal ?? Vectors.Filled(Count, 1.0 / Count);

    /// <summary>1 − Σ p², which makes a mean over pairs, or about the mean, unbiased: (T − 1)/T for equal probabilities.</summary>
    public double Unbiasing => Unequal is null ? (Count - 1.0) / Count : 1 - Vectors.Dot(Unequal, Unequal);

    public static Scenarios Of(Market market)
    {
        if (market.Probabilities is not { } probabilities)
        {
            return new(market.Scenarios!, null, market);
        }

        int[] possible = Array.FindAll(Vectors.Range(probabilities.Length), t => probabilities[t] > 0);
        return new(Submatrix.OfRows(market.Scenarios!, possible), Array.ConvertAll(possible, t => probabilities[t]), market);
    }

    public Scenarios Centered()
    {
        double[] means = new double[Returns.Columns];
        Kernels.MultiplyTransposed(Returns, Probabilities, means);
        return Less(means);
    }

    /// <summary>The returns above a threshold, which is in the units that the user's market had.</summary>
    public Scenarios Above(double threshold) =>
        threshold == 0 ? this : Less(Vectors.Filled(Returns.Columns, threshold * Market.ReturnUnit));

    /// <summary>The periods, and then each with its sign changed, so that gains count as losses too. The probabilities sum to 2.</summary>
    public Scenarios Mirrored()
    {
        var both = new Matrix(2 * Count, Returns.Columns);
        Returns.Entries.CopyTo(both.Entries);
        Vectors.Scale(Returns.Entries, -1, both.Entries[Returns.Entries.Length..]);
        return this with { Returns = both, Unequal = Unequal is null ? null : [.. Unequal, .. Unequal] };
    }

    public ScenarioFunction Measured(LossMeasure measure) => new(Returns, measure);

    /// <summary>(T Σ pₜ max(ℓₜ, 0)^order / divisor)^(1/order). The probabilities go into the rows.</summary>
    /// <param name="order">At least 1.</param>
    /// <param name="periods">T, before any mirroring.</param>
    /// <param name="divisor">T for a plain mean.</param>
    public ScenarioFunction Moment(double order, int periods, double divisor)
    {
        Matrix rows = Unequal is null ? Returns : new Matrix(Count, Returns.Columns);
        for (int t = 0; t < Unequal?.Length; t++)
        {
            Vectors.Scale(Returns.Row(t), Math.Pow(periods * Unequal[t], 1 / order), rows.Row(t));
        }

        return new ScenarioFunction(rows, PowerNormOfLosses.Of(order, divisor));
    }

    private Scenarios Less(double[] levels)
    {
        var shifted = new Matrix(Count, Returns.Columns);
        for (int t = 0; t < Count; t++)
        {
            TensorPrimitives.Subtract(Returns.Row(t), levels, shifted.Row(t));
        }

        return this with { Returns = shifted };
    }
}
