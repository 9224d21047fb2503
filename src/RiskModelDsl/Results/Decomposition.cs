using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Results;

/// <summary>Splits the risk and return of some weights over assets, groups and factors, and measures them against the benchmark.</summary>
internal sealed class Decomposition
{
    // An expected return below this share of its terms is what their cancellation left, and nothing is divided by it.
    private const double RoundOff = 1e-12;

    private readonly double riskOrNaN;

    public Decomposition(Valuation at, ModelVector? benchmark, IEnumerable<Group> groups)
    {
        Market market = at.Scope.Market;
        (Risk, Volatility) = (at.Risk, at.Volatility);
        riskOrNaN = Math.Abs(Risk) > Riskless.Level(at.Measure, at.Weights) ? Risk : double.NaN;
        VolatilityOrNaN = Volatility > Riskless.Level(BoundRisk.Volatility(market), at.Weights) ? Volatility : double.NaN;
        ExpectedReturn = market.ExcessReturns is { } returns ? Vectors.Dot(returns, at.Weights) : null;
        DiversificationRatio = Figure.Of(Vectors.Dot(market.Covariance.RootDiagonal, at.Weights) / VolatilityOrNaN);
        Assets = WithActiveParts(SplitOverAssets(at, market), at, benchmark?.Resolve(market.Labels, "benchmark"));
        Factors = market.Factors is { } factors ? SplitOverFactors(at, Split.OfFactors(factors)) : [];
        (LookThrough, Views) = (LookThroughReport.Of(at, riskOrNaN), market.Views);
        Groups = [.. groups.Select(Total), .. at.Scope.Underlying?.Groups.Select(TotalOfHoldings) ?? []];
        if (benchmark is not null || market.Benchmark is not null)
        {
            (Beta, TrackingError, ResidualVolatility) =
                benchmark is null ? Against(at, market.Benchmark!) : Against(at, benchmark.Resolve(market.Labels, "benchmark"));
        }
    }

    public double Risk { get; }

    public double Volatility { get; }

    /// <summary>NaN where it is 0 but for rounding, so that nothing is divided by it.</summary>
    public double VolatilityOrNaN { get; }

    public double? ExpectedReturn { get; }

    public double? DiversificationRatio { get; }

    public IReadOnlyList<AssetReport> Assets { get; }

    public IReadOnlyList<FactorReport> Factors { get; }

    public IReadOnlyList<GroupReport> Groups { get; }

    public IReadOnlyList<LookThroughReport> LookThrough { get; }

    public IReadOnlyList<ViewReport> Views { get; }

    public double? Beta { get; }

    public double? TrackingError { get; }

    public double? ResidualVolatility { get; }

    private static AssetReport[] WithActiveParts(AssetReport[] assets, Valuation at, double[]? benchmark)
    {
        if (benchmark is null)
        {
            return assets;
        }

        var active =
            new Valuation(at.Scope, BoundRisk.Volatility(at.Scope.Market), [.. at.Weights.Zip(benchmark, (weight, held) => weight - held)]);
        double error = active.Volatility > Riskless.Level(active.Measure, at.Weights) ? active.Volatility : double.NaN;
        return [.. assets.Select((asset, i) => asset with
        {
            ActiveWeight = active.Weights[i] + 0.0,
            ActiveRiskShare = Figure.Of(active.Weights[i] * active.Covariances[i] / (error * error)),
        })];
    }

    private AssetReport[] SplitOverAssets(Valuation at, Market market)
    {
        (double[] x, double[] marginals, double[] covariances) = (at.Weights, at.MarginalRisks, at.Covariances);
        double? returnOrNull = market.ExcessReturns is { } returns
            && Math.Abs(ExpectedReturn!.Value) > RoundOff * Vectors.DotOfMagnitudes(returns, x)
            ? ExpectedReturn
            : null;
        Dictionary<int, string> clusters = at.Scope.Groups.Where(group => group.IsCluster)
            .SelectMany(group => group.Members, (group, member) => (member, group.Name)).ToDictionary();
        return [.. market.Assets.Select((name, i) => new AssetReport(name)
        {
            Weight = x[i] + 0.0,
            MarginalRisk = marginals[i] + 0.0,
            RiskContribution = (x[i] * marginals[i]) + 0.0,
            RiskShare = Figure.Of(x[i] * marginals[i] / riskOrNaN),
            VolatilityShare = Figure.Of(x[i] * covariances[i] / (VolatilityOrNaN * VolatilityOrNaN)),
            ReturnShare = Figure.Of(x[i] * market.ExcessReturns?[i] / returnOrNull),
            ImpliedReturn = Figure.Of(marginals[i] * ExpectedReturn / riskOrNaN),
            ExpectedReturn = market.ExcessReturns?[i],
            PriorReturn = market.PriorReturns?[i],
            Cluster = clusters.GetValueOrDefault(i),
        })];
    }

    private FactorReport[] SplitOverFactors(Valuation at, Split split)
    {
        (double[] exposures, double[] marginals) = (split.Exposures(at.Weights), split.Marginals(at.MarginalRisks));
        return [.. split.Names.Select((name, j) =>
            new FactorReport(name, exposures[j], marginals[j], Figure.Of(exposures[j] * marginals[j] / riskOrNaN)))];
    }

    private GroupReport Total(Group group) => new(
        group.Name,
        group.Members.Sum(i => group.OfFactors ? Factors[i].Exposure : Assets[i].Weight),
        Figure.Of(group.Members.Sum(i => group.OfFactors ? Factors[i].RiskContribution : Assets[i].RiskContribution) / riskOrNaN));

    private GroupReport TotalOfHoldings(Group group) => new(
        group.Name,
        group.Members.Sum(j => LookThrough[j].Weight),
        Figure.Of(group.Members.Sum(j => LookThrough[j].RiskShare ?? double.NaN)));

    private (double?, double?, double?) Against(Valuation at, BenchmarkSeries series)
    {
        double covariance = Vectors.Dot(series.Covariances, at.Weights);
        double? beta = Figure.Of(covariance / series.Variance);
        double Remaining(double multiple) =>
            Math.Sqrt(Math.Max((Volatility * Volatility) - (2 * multiple * covariance) + (multiple * multiple * series.Variance), 0));
        return (beta, Remaining(1), Remaining(beta ?? 0));
    }

    // Differences of weights are formed first, so that a portfolio on its benchmark has a tracking error of 0 and not of 1e-9.
    private static (double?, double?, double?) Against(Valuation at, double[] benchmark)
    {
        double? beta = Figure.Of(Vectors.Dot(benchmark, at.Covariances) / Math.Pow(at.VolatilityOf(benchmark), 2));
        double Remaining(double multiple) => at.VolatilityOf([.. at.Weights.Zip(benchmark, (weight, held) => weight - (multiple * held))]);
        return (beta, Remaining(1), Remaining(beta ?? 0));
    }
}
