using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>What a market takes from a history: means, covariance, factors, scenarios and the benchmark's moments.</summary>
internal sealed class Estimate
{
    private readonly History history;
    private readonly Estimator estimator;
    private readonly Deviations deviations;
    private double intensity;
    private SparseVector[]? rescaling;

    public Estimate(History history)
    {
        this.history = history;
        estimator = history.Options.Estimator;
        int[] complete = Submatrix.CompleteRows(history.Returns);
        int[] used = history.Options.Missing == MissingValues.Pairwise ? Vectors.Range(history.Count) : complete;
        Warnings = [.. history.Warnings];
        if (used.Length < history.Count || used.Length < 2)
        {
            Warnings.Add(Gaps.Dropped(history.Table, used.Length));
        }

        Warnings.AddRange(Jump.Warning([.. history.Jumps.Where(jump => Array.BinarySearch(used, jump.Row) >= 0)]));
        Scenarios = Submatrix.OfRows(history.Returns, complete);
        double[]? weights = history.Weights?.Of(used);
        deviations = new Deviations(used.Length == complete.Length ? Scenarios : history.Returns, estimator, weights);
        if (weights is not null)
        {
            double[] kept = used.Length == complete.Length ? weights : Array.ConvertAll(complete, row => weights[row]);
            Probabilities = Vectors.Scaled(kept, 1 / Vectors.Sum(kept));
        }

        (Covariance, Factors) = estimator.IsFactorModel ? FromFactors() : FromMoments();
        Benchmark = history.BenchmarkReturns is { } returns ? BenchmarkOf(returns, used, complete) : null;
        Benchmark = rescaling is null ? Benchmark : Benchmark?.Through(rescaling);
    }

    /// <summary>The arithmetic mean return of each asset, a period.</summary>
    public double[] Means => deviations.Means;

    /// <summary>A year.</summary>
    public SymmetricOperator Covariance { get; }

    public FactorModel? Factors { get; }

    public Matrix Scenarios { get; }

    /// <summary>Of the scenarios; null if they are equal.</summary>
    public double[]? Probabilities { get; }

    public BenchmarkSeries? Benchmark { get; }

    public List<string> Warnings { get; }

    private (SymmetricOperator, FactorModel?) FromMoments()
    {
        SymmetricOperator covariance = WithGivenVolatilities(ShrunkMoments());
        return (covariance, history.Factors?.Fit(history, () => covariance).Model);
    }

    private (SymmetricOperator, FactorModel?) FromFactors()
    {
        FactorFitter fitter = history.Factors ?? throw new ModelException(
            "The estimator 'factor_model' needs 'factors': their prices or returns, 'pca', or a given model.");
        FactorStructure structure = fitter.Fit(history, ShrunkMoments).Shrunk(estimator);
        SymmetricOperator covariance = WithGivenVolatilities(structure.Covariance());
        return (covariance, rescaling is null ? structure.Model : structure.Model.Through(rescaling));
    }

    private SymmetricOperator WithGivenVolatilities(SymmetricOperator estimate)
    {
        if (history.Volatilities is not { } given)
        {
            return estimate;
        }

        GivenVolatilities.RequireCorrelations(estimate, given, history.Assets);
        return estimate.Through(rescaling = GivenVolatilities.Rescaling(estimate, given));
    }

    private SymmetricOperator ShrunkMoments()
    {
        Moments moments = deviations.HasGaps ? new PairwiseMoments(deviations, history, Warnings) : new CompleteMoments(deviations);
        intensity = estimator.IsLedoitWolf ? moments.LedoitWolfIntensity()
            : estimator.IsOas ? moments.OasIntensity(deviations.EffectivePeriods)
            : estimator.Intensity;
        SymmetricOperator covariance = moments.Shrunk(intensity, history.PeriodsPerYear);
        return estimator.Denoises ? Denoising.Of(covariance, deviations.EffectivePeriods) : covariance;
    }

    // Its covariances shrink with those of the assets, which keeps their joint matrix valid.
    private BenchmarkSeries? BenchmarkOf(double[] returns, int[] used, int[] complete)
    {
        double[] series = Array.ConvertAll(used, row => returns[row]);
        double variance = deviations.VarianceOf(series);
        double[] covariances = deviations.CovariancesWith(series);
        int missing = series.AsSpan().Count(double.NaN);
        if (!double.IsFinite(variance + Vectors.Sum(covariances)))
        {
            Warnings.Add(
                $"The benchmark '{history.BenchmarkName}' shares too few periods with the assets to measure a portfolio against it.");
            return null;
        }

        if (missing > 0)
        {
            Warnings.Add($"The benchmark '{history.BenchmarkName}' has no return in {missing} of {used.Length} periods; its figures use "
                + "the rest.");
        }

        Vectors.Scale(covariances, (1 - intensity) * history.PeriodsPerYear);
        return new(history.BenchmarkName!, variance * history.PeriodsPerYear, covariances, Array.ConvertAll(complete, row => returns[row]));
    }
}
