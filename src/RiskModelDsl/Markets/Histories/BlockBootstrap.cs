using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>Draws a history's periods again, in runs that start anywhere and wrap around its end.</summary>
internal static class BlockBootstrap
{
    /// <summary>The rows that an estimate uses.</summary>
    public static int[] UsedRows(History history) =>
        history.Options.Missing == MissingValues.Pairwise ? Vectors.Range(history.Count) : Submatrix.CompleteRows(history.Returns);

    /// <summary>A period keeps its probability, and the returns of the benchmark and of the factors.</summary>
    public static History Of(History whole, Random random, int block)
    {
        History history = whole.ToEstimate();
        int[] used = UsedRows(history), assets = Vectors.Range(history.Assets.Count), picks = new int[used.Length];
        for (int k = 0; k < picks.Length; k++)
        {
            picks[k] = k % block == 0 ? random.Next(picks.Length) : (picks[k - 1] + 1) % picks.Length;
        }

        // Under ewma a period counts by its age, which it keeps, or nearly, if the draws are put in order.
        if (double.IsFinite(history.Options.Estimator.HalfLife))
        {
            Array.Sort(picks);
        }

        int[] rows = Array.ConvertAll(picks, pick => used[pick]);
        return history with
        {
            Table = history.Table.Derived(used, assets, Submatrix.Of(history.Returns, rows, assets)),
            Opening = null,
            Prices = null,
            Holidays = null,
            BenchmarkPrices = null,
            BenchmarkReturns = history.BenchmarkReturns is { } returns ? Array.ConvertAll(rows, row => returns[row]) : null,
            Weights = history.Weights?.Of(used) is { } weights ? new PeriodWeights(Array.ConvertAll(picks, pick => weights[pick])) : null,
            Factors = history.Factors is FactorRegression { Series: var series } ? new FactorRegression(At(series, rows)) : history.Factors,
            Jumps = [],
        };
    }

    // A return over several periods has lost the periods before it.
    private static FactorSeries At(FactorSeries series, int[] rows) => new(
        series.Labels,
        Submatrix.Of(series.Returns, rows, Vectors.Range(series.Labels.Count)),
        Array.ConvertAll(rows, row => series.Spans[row] == 1 ? 1 : 0));
}
