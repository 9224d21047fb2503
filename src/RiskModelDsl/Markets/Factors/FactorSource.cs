namespace RiskModelDsl;

/// <summary>Where the loadings A of a market's assets on its factors come from.</summary>
public sealed class FactorSource
{
    private FactorSource()
    {
    }

    internal ModelMatrix? GivenLoadings { get; private init; }

    internal ModelMatrix? GivenCovariance { get; private init; }

    internal ModelVector? SpecificVariances { get; private init; }

    internal Table? Series { get; private init; }

    internal bool HoldsPrices { get; private init; }

    internal int ComponentCount { get; private init; }

    internal IReadOnlyList<string>? Names { get; private set; }

    /// <summary>Given loadings.</summary>
    /// <param name="loadings">A: a row for each asset and a column for each factor.</param>
    /// <param name="covariance">Ω, the covariance of the factors, a year. Only <see cref="Estimator.FactorModel"/> needs it.</param>
    /// <param name="specificVariances">The diagonal of D in Σ = AΩAᵀ + D, a year; 0 by default.</param>
    public static FactorSource Given(ModelMatrix loadings, ModelMatrix? covariance = null, ModelVector? specificVariances = null) =>
        new() { GivenLoadings = loadings, GivenCovariance = covariance, SpecificVariances = specificVariances };

    /// <summary>
    /// Loadings by least squares, with an intercept, on the returns of these factor prices. If the assets come as prices too, both are
    /// cut to their common dates before returns are taken.
    /// </summary>
    public static FactorSource Prices(Table prices) => new() { Series = prices, HoldsPrices = true };

    /// <summary>Loadings by least squares, with an intercept, on these factor returns, over the common dates.</summary>
    public static FactorSource Returns(Table returns) => new() { Series = returns };

    /// <summary>
    /// The unit eigenvectors of the covariance with the largest eigenvalues. Each is signed so that its loadings have a positive sum or,
    /// if they sum to 0, so that the first that is not 0 is positive.
    /// </summary>
    public static FactorSource PrincipalComponents(int count) =>
        count > 0 ? new() { ComponentCount = count } : throw new ModelException($"'pca' must be at least 1, not {count}.");

    /// <summary>The same with these names in place of F1, F2, …. Where the factors have names already, these select and order.</summary>
    public FactorSource Named(params IEnumerable<string> names)
    {
        var named = (FactorSource)MemberwiseClone();
        named.Names = [.. names];
        return named;
    }

    internal Labels LabelsOf(IReadOnlyList<string>? inData, int count) =>
        ((Names ?? inData) is { } names ? new Labels("factor", names) : Labels.Numbered("factor", "F", count)) is { Count: > 0 } labels
            ? labels
            : throw new ModelException("'factors' holds no factor.");

    internal ModelException NeedsTable() => new(Series is null
        ? "'pca' needs a covariance to take components of: give the market 'prices', 'returns', 'covariance' or 'volatilities'."
        : "Loadings by regression on factor prices or returns need the assets' own 'prices' or 'returns'.");
}
