using RiskModelDsl.Exact;
using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>Assets with their covariance and, where known, expected returns, factors and past returns. It is immutable.</summary>
public sealed partial class Market
{
    private IReadOnlyList<double>? volatilities;
    private bool hasGivenReturns;

    internal Market(Labels labels, SymmetricOperator covariance)
    {
        Labels = labels;
        Covariance = covariance;
    }

    /// <summary>The names of the assets, in the order of every vector and matrix.</summary>
    public IReadOnlyList<string> Assets => Labels;

    /// <summary>The covariance Σ of the assets' returns, a year.</summary>
    public SymmetricOperator Covariance { get; private set; }

    /// <summary>The volatilities σᵢ = √Σᵢᵢ, a year.</summary>
    public IReadOnlyList<double> Volatilities => volatilities ??= Array.AsReadOnly(Covariance.RootDiagonal.ToArray());

    /// <summary>The expected returns, a year and before the risk-free rate is subtracted. Null if they are not known.</summary>
    public IReadOnlyList<double>? ExpectedReturns => ExcessReturns?.Select(excess => Decimals.Sum(excess, RiskFreeRate)).ToArray();

    /// <summary>The rate, a year, that is subtracted from expected returns.</summary>
    public double RiskFreeRate { get; private set; }

    /// <summary>The factors that risk can be split over, if there are any.</summary>
    public FactorModel? Factors { get; private set; }

    /// <summary>What the user should know about the data: periods that were dropped, a repair, a suspicious price.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    internal Labels Labels { get; }

    /// <summary>μ, a year and net of the risk-free rate, or null if it is not known. Do not write to it.</summary>
    internal double[]? ExcessReturns { get; private set; }

    /// <summary>The returns of the periods that all assets share, a row for each in date order, or null with no table.</summary>
    internal Matrix? Scenarios { get; private set; }

    /// <summary>The column of the table that was set apart as the benchmark.</summary>
    internal BenchmarkSeries? Benchmark { get; private set; }

    /// <summary>The table's returns and the settings to estimate any part of them, or null with no table.</summary>
    internal History? History { get; private set; }

    /// <summary>
    /// The market of these assets, in this order. Estimates are kept as they are: to choose columns of a table before periods with
    /// missing values are dropped, use <see cref="MarketOptions.Assets"/>.
    /// </summary>
    public Market Select(params IEnumerable<string> assets)
    {
        int[] indices = [.. assets.Select(Labels.IndexOf)];
        Labels chosen = AssetNames.Of(indices.Select(index => Labels[index]));
        Market market = Through(chosen, [.. indices.Select(index => SparseVector.Unit(index))]);
        market.hasGivenReturns = hasGivenReturns;
        market.Given = Given;
        market.rateSeries = rateSeries;
        market.derived = derived;
        market.History = History?.Slice(0, History.Count, indices);
        return market;
    }

    /// <summary>The same market with these expected returns, a year and before the risk-free rate is subtracted.</summary>
    public Market WithExpectedReturns(ModelVector expectedReturns)
    {
        Market market = Copy();
        market.ExcessReturns = [.. expectedReturns.Resolve(Labels, "expected_returns").Select(mean => Decimals.Sum(mean, -RiskFreeRate))];
        market.hasGivenReturns = true;
        market.Given = Given with { Forecasts = expectedReturns };
        (market.PriorReturns, market.Views) = (null, []);
        return market;
    }

    /// <summary>The same market with this risk-free rate, a year.</summary>
    public Market WithRiskFreeRate(double rate)
    {
        if (!double.IsFinite(rate))
        {
            throw new ModelException("'risk_free_rate' must be a finite number.");
        }

        if (derived is { Basis: var basis })
        {
            return Again(basis.WithRiskFreeRate(rate));
        }

        Market market = Copy();
        market.RiskFreeRate = rate;
        market.rateSeries = null;
        market.ExcessReturns = ExcessReturns?.Select(excess => Decimals.Sum(excess, Decimals.Sum(RiskFreeRate, -rate))).ToArray();
        return market;
    }

    /// <summary>The assets and the factors, in one line.</summary>
    public override string ToString() =>
        $"market of {Spelling.List(Assets, 8)}" + (Factors is null ? "" : $", with factors {Spelling.List(Factors.Names, 8)}");

    /// <summary>The market whose assets are these linear combinations of the present ones. It has no history.</summary>
    internal Market Through(Labels assets, IReadOnlyList<SparseVector> columns) => new(assets, Covariance.Through(columns))
    {
        RiskFreeRate = RiskFreeRate,
        Warnings = Warnings,
        ExcessReturns = ExcessReturns is null ? null : LinearMap.Apply(columns, ExcessReturns),
        Scenarios = Scenarios is null ? null : LinearMap.ApplyToRows(columns, Scenarios),
        Probabilities = Probabilities,
        ReturnUnit = ReturnUnit,
        Factors = Factors?.Through(columns),
        Benchmark = Benchmark?.Through(columns),
        LookThrough = LookThrough?.Through(columns),
        PriorReturns = PriorReturns is null ? null : LinearMap.Apply(columns, PriorReturns),
        Views = Views,
    };

    /// <summary>The same market in other units: covariances times k, and returns times √k.</summary>
    internal Market InUnits(double k)
    {
        double root = Math.Sqrt(k);
        SparseVector[] columns = [.. Enumerable.Range(0, Labels.Count).Select(index => SparseVector.Unit(index, root))];
        Market market = Through(Labels, columns);
        market.RiskFreeRate = RiskFreeRate * root;
        market.ReturnUnit = ReturnUnit * root;
        market.Factors = Factors;
        market.Benchmark = Benchmark?.InUnits(k);
        market.LookThrough = LookThrough is null ? null : LookThrough with { Underlying = LookThrough.Underlying.InUnits(k) };
        return market;
    }

    /// <summary>The same market, with these warnings before its own.</summary>
    internal Market WithWarnings(IEnumerable<string> warnings)
    {
        Market market = Copy();
        market.Warnings = [.. warnings.Union(Warnings)];
        market.History = History is null ? null : History with { Warnings = [.. warnings.Union(History.Warnings)] };
        return market;
    }

    // The private setters are used on a fresh copy only, before anyone else can see it.
    private Market Copy() => (Market)MemberwiseClone();
}
