using RiskModelDsl.Results;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>
/// Weights with their full decomposition. Figures are for a year, except risks measured on scenarios, which are for one period.
/// What is undefined is null. Each part is computed when it is first read.
/// </summary>
public sealed class Portfolio
{
    private readonly Labels names;
    private readonly double[] weights;
    private readonly double? targetVolatility;
    private readonly double interest;
    private readonly IReadOnlyList<NamedStress> stresses;
    private readonly Lazy<Decomposition> decomposition;

    internal Portfolio(ModelState model, Valuation valuation)
    {
        (names, weights, targetVolatility, Valuation) = (model.Market.Labels, valuation.Weights, model.TargetVolatility, valuation);
        Weights = new ByName(names, weights);
        decomposition = new(() => new Decomposition(valuation, model.Benchmark, model.ReportedGroups));
        (Scope scope, double total) = (model.Scope, Vectors.Sum(weights));
        (Cash, stresses) = (scope.Cash is null ? null : 1 - total + 0.0, scope.Stresses);
        interest = (scope.Market.RiskFreeRate * total) + (scope.Cash?.Interest(1 - total, scope.Market) ?? 0);
    }

    /// <summary>The weight of each asset, listed in the market's order.</summary>
    public IReadOnlyDictionary<string, double> Weights { get; }

    /// <summary>R(x), by the model's risk measure.</summary>
    public double Risk => Parts.Risk;

    /// <summary>σ(x).</summary>
    public double Volatility => Parts.Volatility;

    /// <summary>μᵀx, net of the risk-free rate.</summary>
    public double? ExpectedReturn => Parts.ExpectedReturn;

    /// <summary>The expected return with the risk-free rate in it, and with the interest on any cash.</summary>
    public double? TotalReturn => ExpectedReturn + interest;

    /// <summary>1 − Σx, which is borrowed if it is negative. Null unless the model has cash, or a target of risk.</summary>
    public double? Cash { get; }

    /// <summary>The loss in each of the model's stresses.</summary>
    public IReadOnlyList<StressReport> Stresses => field ??= [.. stresses.Select(stress => new StressReport(stress, names, weights))];

    /// <summary>μᵀx/σ(x).</summary>
    public double? SharpeRatio => Figure.Of(ExpectedReturn / Parts.VolatilityOrNaN);

    /// <summary>σᵀx/σ(x).</summary>
    public double? DiversificationRatio => Parts.DiversificationRatio;

    /// <summary>Each asset's part.</summary>
    public IReadOnlyList<AssetReport> Assets => Parts.Assets;

    /// <summary>Each group's part.</summary>
    public IReadOnlyList<GroupReport> Groups => Parts.Groups;

    /// <summary>Each factor's part; empty if the market has no factors.</summary>
    public IReadOnlyList<FactorReport> Factors => Parts.Factors;

    /// <summary>The part of each asset that the funds hold; empty if the assets are no funds.</summary>
    public IReadOnlyList<LookThroughReport> LookThrough => Parts.LookThrough;

    /// <summary>What became of each view on the market.</summary>
    public IReadOnlyList<ViewReport> Views => Parts.Views;

    /// <summary>The share of risk that the factors leave.</summary>
    public double? ResidualRiskShare =>
        Factors.Count == 0 || Factors[0].RiskShare is null ? null : 1 - Factors.Sum(factor => factor.RiskShare);

    /// <summary>How concentrated the weights are.</summary>
    public Concentration WeightConcentration => Concentration.Of(weights);

    /// <summary>How concentrated the assets' risk contributions are.</summary>
    public Concentration AssetConcentration => Concentration.Of([.. Assets.Select(asset => asset.RiskShare ?? double.NaN)]);

    /// <summary>How concentrated the factors' risk contributions are.</summary>
    public Concentration? FactorConcentration =>
        Factors.Count == 0 ? null : Concentration.Of([.. Factors.Select(factor => factor.RiskShare ?? double.NaN)]);

    /// <summary>The multiple of the weights that has the volatility asked for in <see cref="Model.WithLeverage"/>.</summary>
    public double? Leverage => Figure.Of(targetVolatility / Parts.VolatilityOrNaN);

    /// <summary>The weights times <see cref="Leverage"/>.</summary>
    public IReadOnlyDictionary<string, double>? LeveredWeights =>
        Leverage is double leverage ? new ByName(names, Vectors.Scaled(weights, leverage)) : null;

    /// <summary>The covariance with the benchmark over the benchmark's variance.</summary>
    public double? Beta => Parts.Beta;

    /// <summary>The volatility of the difference from the benchmark.</summary>
    public double? TrackingError => Parts.TrackingError;

    /// <summary>The volatility that the benchmark does not explain.</summary>
    public double? ResidualVolatility => Parts.ResidualVolatility;

    /// <summary>Null after <see cref="WithoutMarket"/>.</summary>
    internal Valuation? Valuation { get; private set; }

    private Decomposition Parts => decomposition.Value;

    /// <summary>The weight of one asset.</summary>
    /// <exception cref="KeyNotFoundException">There is no such asset. The message gives the nearest name.</exception>
    public double this[string asset] => Weights[asset];

    /// <summary>A copy of the weights, in the market's order.</summary>
    public double[] ToArray() => [.. weights];

    /// <summary>The same portfolio with every figure computed, so that it does not keep the market alive.</summary>
    internal Portfolio WithoutMarket()
    {
        _ = Parts;
        var copy = (Portfolio)MemberwiseClone();
        copy.Valuation = null;
        return copy;
    }

    /// <summary>A small table of weights and risk shares.</summary>
    public override string ToString()
    {
        const int MostRows = 50;
        int width = Math.Max(Assets.Take(MostRows).Max(asset => asset.Name.Length), 5);
        return string.Join('\n', [
            $"{"asset".PadRight(width)}    weight  risk share",
            .. Assets.Take(MostRows).Select(
                asset => FormattableString.Invariant($"{asset.Name.PadRight(width)}  {asset.Weight,8:0.00%}  {asset.RiskShare,10:0.00%}")),
            .. Assets.Count > MostRows ? [FormattableString.Invariant($"… and {Assets.Count - MostRows} more")] : Array.Empty<string>(),
            FormattableString.Invariant($"risk {Risk:G4}, volatility {Volatility:G4}")]);
    }
}
