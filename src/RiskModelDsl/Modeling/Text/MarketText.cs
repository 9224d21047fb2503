using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>The keys of <c>market</c>, with all their data in place.</summary>
internal static class MarketText
{
    // Far above the rounding of a sum over the assets, and far below what moves a weight.
    private const double Rounding = 1e-11;

    /// <summary>The market beneath any views and funds.</summary>
    public static Market BasisOf(Market market) => market.Derivation is { Basis: var basis } ? BasisOf(basis) : market;

    /// <param name="market">The market. Its funds are no part of these keys.</param>
    /// <param name="withTable">Whether its table is written, with the settings of the estimate. If not, the estimate itself is.</param>
    public static Keys Of(Market market, bool withTable = true)
    {
        Market basis = BasisOf(market);
        BlackLitterman? views = ViewsOf(market);
        History? history = withTable ? basis.History?.ToEstimate() : null;
        Keys keys = history is null ? Given(basis) : Estimated(basis, history);
        bool statesReturns = (history is null || basis.HasGivenReturns) && views?.StatedPrior is null;
        keys.Add("expected_returns", statesReturns ? basis.ExpectedReturns : null);
        keys.Add("risk_free_rate", (market.RateSeries ?? basis.RateSeries) is var (dates, rates)
            ? Keys.Of(dates.Zip(rates), each => Table.Text(each.First), each => each.Second)
            : basis.RiskFreeRate == 0 ? null : basis.RiskFreeRate);
        keys.Add("black_litterman", views is null ? null : Of(views));
        return keys;
    }

    /// <summary>The first part of a market that a copy of it does not share, but for rounding; null if there is none.</summary>
    public static string? Difference(Market market, Market copy, bool withTable) =>
        !market.Assets.SequenceEqual(copy.Assets) ? "assets"
        : !Agree(market.Covariance, copy.Covariance) ? "covariance"
        : !Agree(market.ExcessReturns, copy.ExcessReturns) ? "expected returns"
        : !Agree(market.Factors?.Loadings, copy.Factors?.Loadings) ? "factors"
        : !Agree(market.Benchmark?.Covariances, copy.Benchmark?.Covariances) ? "benchmark column"
        : market.Views.Count != copy.Views.Count ? "views"
        : withTable && !(Agree(market.Scenarios, copy.Scenarios) && Agree(market.Probabilities, copy.Probabilities)) ? "table of returns"
        : null;

    private static bool Agree(Matrix? one, Matrix? other) => Agree(one is null ? [] : one.Entries, other is null ? [] : other.Entries);

    private static bool Agree(ReadOnlySpan<double> one, ReadOnlySpan<double> other) =>
        one.Length == other.Length && (one.IsEmpty || Vectors.MaxDifference(one, other) <= Rounding * Vectors.MaxMagnitude(one));

    // A product with uneven numbers sees every entry, and forms no matrix.
    private static bool Agree(SymmetricOperator one, SymmetricOperator other)
    {
        double[] probe = [.. Enumerable.Range(1, one.Dimension).Select(i => 2 + Math.Sin(i))];
        return Agree(one.Diagonal, other.Diagonal) && Agree(one.Apply(probe), other.Apply(probe));
    }

    private static BlackLitterman? ViewsOf(Market market) =>
        market.Derivation is var (basis, step) ? step as BlackLitterman ?? ViewsOf(basis) : null;

    private static Keys Given(Market market)
    {
        bool isFactorModel = market is { Covariance: FactorOperator own, Factors: { Covariance: { } omega } factors }
            && Agree(own, new FactorStructure(factors, omega, [.. own.Specific]).Covariance());
        return new()
        {
            { "covariance", isFactorModel ? null : Triangle(market.Covariance) },
            { "factors", Factors(market, isFactorModel) },
        };
    }

    private static Keys Estimated(Market market, History history)
    {
        bool isFactorModel = history.Options.Estimator.IsFactorModel;
        IEnumerable<object> Row(int row) =>
            [history.Table.LabelOf(row), .. history.Returns.Row(row).ToArray(), .. history.BenchmarkReturns?[row..(row + 1)] ?? []];
        return new()
        {
            {
                "returns",
                new Keys
                {
                    { "columns", history.BenchmarkName is { } column ? history.Assets.Append(column) : history.Assets },
                    { "rows", new Lines(Enumerable.Range(0, history.Count).Select(Row)) },
                }
            },
            { "periods_per_year", history.PeriodsPerYear },
            { "missing", history.Options.Missing == MissingValues.Common ? null : Words.Of(history.Options.Missing) },
            { "estimator", Of(history.Options.Estimator) },
            { "repair", history.Options.Definiteness == Definiteness.Repair ? true : null },
            {
                "probabilities",
                history.Weights is not { } weights ? null : (object?)weights.Given ?? new Keys { { "half_life", weights.HalfLife } }
            },
            {
                "volatilities",
                history.Volatilities is not { } given || isFactorModel ? null
                    : Keys.Of(
                        history.Assets.Zip(given), each => each.First, each => each.Second < GivenVolatilities.Absent ? each.Second : null)
            },
            { "factors", Factors(market, isFactorModel) },
        };
    }

    // The loadings of a factor model are written as they were fitted, and so have been shrunk already.
    private static object Of(Estimator estimator) => estimator switch
    {
        { IsFactorModel: true } => "factor_model",
        { IsLedoitWolf: true } => "ledoit_wolf",
        { IsOas: true } => "oas",
        { Denoises: true } => "denoise",
        { HalfLife: < double.PositiveInfinity } => new Keys { { "half_life", estimator.HalfLife } }.Under("ewma"),
        { Intensity: > 0 } => new Keys { { "intensity", estimator.Intensity } }.Under("shrink"),
        _ => "sample",
    };

    private static Keys? Factors(Market market, bool giveCovariance) => market.Factors is not { } factors ? null : new()
    {
        { "names", factors.Names },
        { "loadings", new Lines(Enumerable.Range(0, market.Assets.Count).Select(i => Submatrix.Column(factors.Loadings, i))) },
        { "covariance", factors.Covariance is { } omega ? Triangle(omega) : null },
        { "specific_variances", giveCovariance && market.Covariance is FactorOperator own ? own.Specific.ToArray() : null },
    };

    private static Lines Triangle(SymmetricOperator matrix) =>
        new(Enumerable.Range(0, matrix.Dimension).Select(i => Enumerable.Range(0, i + 1).Select(j => matrix[i, j])));

    private static Keys Of(BlackLitterman step) => new()
    {
        {
            "prior",
            step.StatedPrior is not { } prior ? null : new Keys
            {
                { "weights", (object?)prior.Given ?? (prior.IsRiskParity ? "risk_parity" : "benchmark") },
                { "risk_aversion", prior.RiskAversion },
                { "sharpe_ratio", prior.SharpeRatio },
            }
        },
        { "views", step.Views.Length == 0 ? Array.Empty<Keys>() : new Lines(step.Views.Select(view => Of(view.Stated))) },
        { "tau", step.AddedCovariance > 0 ? step.AddedCovariance : null },
        { "adjust_covariance", step.AddedCovariance > 0 ? true : null },
    };

    private static Keys Of(ReturnView view) => new()
    {
        { "name", view.Name },
        { "of", Keys.Of(view.Terms, term => term.Key, term => term.Value) },
        { "return", view.Return },
        { "confidence", view.Confidence },
    };
}
