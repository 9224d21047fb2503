namespace RiskModelDsl;

/// <summary>How a market is estimated from a table of prices or returns.</summary>
public sealed record MarketOptions
{
    /// <summary>
    /// The columns to use, in this order; all by default. They are chosen before periods with missing values are dropped.
    /// </summary>
    public IReadOnlyList<string>? Assets { get; init; }

    /// <summary>The first date to keep, inclusive. Rows are dropped before returns are taken.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last date to keep, inclusive.</summary>
    public DateOnly? To { get; init; }

    /// <summary>
    /// What means and covariances are multiplied by. By default 252, 52, 12, 4 or 1, from the dates; else 1, with a warning.
    /// </summary>
    public double? PeriodsPerYear { get; init; }

    /// <summary>Keeps the last row of each week, month, quarter or year, and compounds returns. By default every row is kept.</summary>
    public CalendarPeriod? Frequency { get; init; }

    /// <summary>What to do where an asset has no return.</summary>
    public MissingValues Missing { get; init; }

    /// <summary>The estimator of the covariance; the sample covariance by default.</summary>
    public Estimator Estimator { get; init; } = Estimator.Sample;

    /// <summary>What to do if a pairwise estimate, or a given covariance of factors, is indefinite. Other estimates cannot be.</summary>
    public Definiteness Definiteness { get; init; }

    /// <summary>Factors to split risk over. They shape the covariance only under <see cref="Estimator.FactorModel"/>.</summary>
    public FactorSource? Factors { get; init; }

    /// <summary>A column that is no asset, and that portfolios are measured against.</summary>
    public string? Benchmark { get; init; }

    /// <summary>
    /// Whether the table is for a backtest, and so may hold assets that share no period. Each window takes only those that fill it.
    /// The estimate from the whole table, which no decision sees, counts a missing return as 0 and warns of it.
    /// </summary>
    public bool ForBacktest { get; init; }
}
