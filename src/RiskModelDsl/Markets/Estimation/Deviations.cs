using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>Returns less their weighted means, with 0 where they are missing, and the weight of each period.</summary>
internal sealed class Deviations
{
    // Returns that differ from their mean by no more than this share of it are a constant rate, seen through rounding.
    private const double Rounding = 1e-9;

    // With less than this share of the weight off the heaviest period, a variance rests on one observation.
    private const double LeastSpread = 1e-6;

    private readonly bool unbiased;

    public Deviations(Matrix returns, Estimator estimator, double[]? probabilities = null)
    {
        Returns = returns;
        unbiased = estimator is { IsLedoitWolf: false, IsOas: false };
        Weights = new double[returns.Rows];
        for (int row = 0; row < returns.Rows; row++)
        {
            Weights[row] = probabilities?[row] ?? Math.Pow(0.5, (returns.Rows - 1 - row) / estimator.HalfLife);
            HasGaps |= Submatrix.HasGap(returns.Row(row));
        }

        Means = WeightedMeans(returns, probabilities ?? Vectors.Filled(returns.Rows, 1));
        Values = Centred(returns, double.IsFinite(estimator.HalfLife) ? WeightedMeans(returns, Weights) : Means);
    }

    /// <summary>The returns themselves, with NaN where they are missing.</summary>
    public Matrix Returns { get; }

    public Matrix Values { get; }

    /// <summary>The largest is 1.</summary>
    public double[] Weights { get; }

    /// <summary>The mean of each column, over the periods that it has. Only probabilities weigh it.</summary>
    public double[] Means { get; }

    /// <summary>T, or as many equal periods as would give a mean the same error.</summary>
    public double EffectivePeriods => Math.Pow(Vectors.Sum(Weights), 2) / Vectors.Dot(Weights, Weights);

    public bool HasGaps { get; }

    /// <summary>What a weighted sum of products is divided by: with unit weights T − 1, or T where δ is estimated.</summary>
    /// <param name="sum">The sum of the weights of the periods used.</param>
    /// <param name="squares">The sum of their squares.</param>
    /// <returns>NaN if next to all the weight is on one period.</returns>
    public double Divisor(double sum, double squares) =>
        sum - (squares / sum) is var reduced && reduced > LeastSpread * sum ? (unbiased ? reduced : sum) : double.NaN;

    /// <summary>The variance of another series over the same periods, which may have gaps; NaN if it has too few.</summary>
    public double VarianceOf(double[] series) => Covariance(series, series);

    /// <summary>The covariance of each column with another series, over the periods that they share; NaN where those are too few.</summary>
    public double[] CovariancesWith(double[] series) =>
        Array.ConvertAll(Vectors.Range(Returns.Columns), column => Covariance(Submatrix.Column(Returns, column), series));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] WeightedMeans(Matrix returns, double[] weights)
    {
        double[] sums = new double[returns.Columns], totals = new double[returns.Columns];
        for (int row = 0; row < returns.Rows; row++)
        {
            LongWork.ThrowIfStopped();
            ReadOnlySpan<double> cells = returns.Row(row);
            for (int column = 0; column < cells.Length; column++)
            {
                if (!double.IsNaN(cells[column]))
                {
                    sums[column] += weights[row] * cells[column];
                    totals[column] += weights[row];
                }
            }
        }

        for (int column = 0; column < sums.Length; column++)
        {
            sums[column] = totals[column] > 0 ? sums[column] / totals[column] : 0;
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Centred(Matrix returns, double[] means)
    {
        var centred = new Matrix(returns.Rows, returns.Columns);
        for (int row = 0; row < returns.Rows; row++)
        {
            Span<double> cells = returns.Row(row), target = centred.Row(row);
            for (int column = 0; column < cells.Length; column++)
            {
                target[column] = double.IsNaN(cells[column]) ? 0 : cells[column] - means[column];
            }
        }

        for (int column = 0; column < centred.Columns; column++)
        {
            ClearIfConstant(centred, column, Rounding * Math.Abs(means[column]));
        }

        return centred;
    }

    // Cash that grows at a fixed rate must come out riskless, not as an asset with a variance of 1e-32.
    private static void ClearIfConstant(Matrix centred, int column, double noise)
    {
        int row = 0;
        while (row < centred.Rows && Math.Abs(centred[row, column]) <= noise)
        {
            row++;
        }

        for (int i = 0; row == centred.Rows && i < centred.Rows; i++)
        {
            centred[i, column] = 0;
        }
    }

    // West's one-pass update, which needs no means beforehand.
    private double Covariance(double[] a, double[] b)
    {
        (double sum, double squares, double meanA, double meanB, double products) = (0, 0, 0, 0, 0);
        for (int row = 0; row < a.Length; row++)
        {
            double weight = Weights[row], stepA = a[row] - meanA;
            if (weight > 0 && !double.IsNaN(a[row] + b[row]))
            {
                sum += weight;
                squares += weight * weight;
                meanA += weight / sum * stepA;
                meanB += weight / sum * (b[row] - meanB);
                products += weight * stepA * (b[row] - meanB);
            }
        }

        return products / Divisor(sum, squares);
    }
}
