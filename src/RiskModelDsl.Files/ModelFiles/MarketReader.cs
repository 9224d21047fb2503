using System.Globalization;
using RiskModelDsl.Files.Tables;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads <c>market</c>, with the two keys outside it that shape it: <c>assets</c> and <c>benchmark</c>.</summary>
internal sealed class MarketReader
{
    private const string NeedsTable = "needs a table to estimate from, under 'prices' or 'returns'";
    private const string OpenDateAdvice = "To say which number is the day and which the month, set 'date_order' under 'market'.";
    private static readonly string[] EstimationKeys = ["from", "to", "frequency", "periods_per_year", "missing", "probabilities"];
    private static readonly string[] FactorKeys = ["loadings", "names", "covariance", "specific_variances", "prices", "returns", "pca"];
    private readonly Section market;
    private readonly Entry? benchmark;
    private readonly string[]? assets;
    private readonly Definiteness definiteness;

    private MarketReader(Section top)
    {
        Entry entry = top["market"] ?? throw top.Entry.Error("The model needs a 'market', as in 'market: {prices: prices.csv}'.");
        market = (entry with { Origin = entry.Origin with { Format = FileFormat.Read(entry.Section(Keys), entry.Origin.Format) } })
            .Section(Keys);
        benchmark = top["benchmark"];
        assets = top["assets"] is { } names ? names.Blame(() => AssetNames.Of(names.Names()).ToArray()) : null;
        definiteness = market["repair"]?.Boolean() == true ? Definiteness.Repair : Definiteness.Check;
    }

    public static string[] Keys { get; } =
    [
        "prices", "returns", "covariance", "volatilities", "correlations", "factors", "expected_returns", "risk_free_rate", "estimator",
        "repair", ViewReader.Key, .. EstimationKeys, .. FileFormat.Keys,
    ];

    public static Forms<Estimator> Estimators { get; } = new("estimator")
    {
        { "sample", [], _ => Estimator.Sample },
        { "ledoit_wolf", [], _ => Estimator.LedoitWolf },
        { "oas", [], _ => Estimator.Oas },
        { "denoise", [], _ => Estimator.Denoise },
        { "ewma", ["half_life"], options => Estimator.Ewma(options.Required("half_life").Number()) },
        { "shrink", ["intensity"], options => Estimator.Shrink(options.Required("intensity").Number()) },
        { "factor_model", ["beta_shrinkage", "min_beta", "specific_shrinkage"], FactorEstimator },
    };

    public static MarketData Read(Section top)
    {
        var reader = new MarketReader(top);

        // An unknown name may stand in 'assets' or 'benchmark', so a complaint is looked for in all three.
        Entry[] parts = [.. new[] { top["market"], top["assets"], top["benchmark"] }.OfType<Entry>()];
        var searched = new Mapping(parts[0].Line, Array.ConvertAll(parts, part => new Pair(new Scalar(part.Line, part.Key), part.Node)));
        return (parts[0] with { Node = searched }).Blame(reader.Read);
    }

    /// <summary>One of <c>markets</c>, over the assets of the model's own.</summary>
    public static Market Further(Entry entry, Market own)
    {
        IEnumerable<string> names = own.LookThrough is { } funds ? funds.Names.Where(own.Holds) : own.Assets;
        var assets = new Sequence(entry.Line, [.. names.Select(asset => new Scalar(entry.Line, asset, isQuoted: true))]);
        var top = new Mapping(
            entry.Line, [new Pair(new Scalar(entry.Line, "market"), entry.Node), new Pair(new Scalar(entry.Line, "assets"), assets)]);
        Market market =
            Read((entry with { Node = top, Origin = entry.Origin with { ForBacktest = false } }).Section("market", "assets")).Market;
        return own.AsFunds(ViewReader.Read(Model.For(market), entry).Market);
    }

    private static Estimator FactorEstimator(Section options) => Estimator.FactorModel(
        options["beta_shrinkage"]?.Number() ?? 0,
        options["min_beta"]?.Number() ?? double.NegativeInfinity,
        options["specific_shrinkage"]?.Number() ?? 0);

    /// <summary>A day, or the first or last day of a month or a year.</summary>
    public static DateOnly? Date(Entry? entry, bool isLast)
    {
        bool Is(string format, out DateOnly day) =>
            DateOnly.TryParseExact(entry?.Word, format, CultureInfo.InvariantCulture, DateTimeStyles.None, out day);
        return entry is null ? null
            : Is("yyyy-MM-dd", out DateOnly first) || Is("yyyyMMdd", out first) ? first
            : Is("yyyy", out first) ? isLast ? new DateOnly(first.Year, 12, 31) : first
            : Is("yyyy-M", out first) || Is("yyyy'/'M", out first) || Is("M'/'yyyy", out first) || Is("MMM yyyy", out first)
                || Is("MMMM yyyy", out first)
                ? isLast ? first.AddDays(DateTime.DaysInMonth(first.Year, first.Month) - 1) : first
            : DateText.ParseDay(entry.Word ?? "", entry.Origin.Format.DateOrder) ?? throw entry.Expected(
                "a date such as 2024-01-31", DateText.Parse(entry.Word ?? "") is { IsOpen: true } ? OpenDateAdvice : "");
    }

    private MarketData Read()
    {
        Entry? source = market.AtMostOne("each is a source of the covariance", "prices", "returns", "covariance")
            ?? market["volatilities"];
        market.AtMostOne("each is a source of the covariance", "covariance", "volatilities");
        market.Refuse(
            "cannot stand beside a table, which gives the correlations", source?.Key is "prices" or "returns" ? ["correlations"] : []);
        market.Refuse("needs 'volatilities'", source?.Key == "volatilities" ? [] : ["correlations"]);
        MarketData data = source?.Key is "prices" or "returns" ? Estimated(source) : Given(source);
        data = market["probabilities"] is { } probabilities ? data.With(ProbabilityReader.Read(probabilities, data.Market)) : data;
        if (source?.Key != "volatilities" && market["volatilities"] is { } volatilities)
        {
            data = data.With(volatilities.Blame(() => data.Market.WithVolatilities(Selected(volatilities.Vector(), data.IsLeftOut))));
        }

        if (market["expected_returns"] is { } means)
        {
            data = data.With(means.Blame(() => data.Market.WithExpectedReturns(Selected(means.Vector(), data.IsLeftOut))));
        }

        return market["risk_free_rate"] is { } rate ? data.With(rate.Blame(() => DeskReader.RiskFreeRate(data.Market, rate))) : data;
    }

    private MarketData Estimated(Entry source)
    {
        Table table = source.Origin.Files.Table(source);
        var options = new MarketOptions
        {
            Assets = assets,
            From = Date(market["from"], isLast: false),
            To = Date(market["to"], isLast: true),
            Frequency = market["frequency"]?.Choice<CalendarPeriod>(),
            PeriodsPerYear = market["periods_per_year"]?.Number(),
            Missing = market["missing"]?.Choice<MissingValues>() ?? MissingValues.Common,
            Estimator = market["estimator"] is { } estimator ? Estimators.Read(estimator) : Estimator.Sample,
            Definiteness = definiteness,
            Factors = Factors(),
            Benchmark = BenchmarkColumn(table),
            ForBacktest = source.Origin.ForBacktest,
        };
        return new(source.Key == "prices" ? Market.FromPrices(table, options) : Market.FromReturns(table, options), table.Columns);
    }

    // A word that is no vector is taken for a column, so that a slip in it gets the nearest column's name.
    private string? BenchmarkColumn(Table table) => benchmark?.Word is { Length: > 0 } word
        && (table.Names.TryFind(word, out _)
            || !(benchmark.Is("equal") || YamlNumber.TryParse(word, out _) || benchmark.Origin.Files.Exists(word)))
        ? word
        : null;

    private MarketData Given(Entry? source)
    {
        market.Refuse($"{NeedsTable}. What is given directly is taken as it is, for a year", EstimationKeys);
        FactorSource? factors = Factors();
        Estimator estimator = market["estimator"] is { } choice ? Estimators.Read(choice) : Estimator.FactorModel();
        bool shrinks = market["estimator"] is { } named && Estimators.Choose(named, []).Form.Name is "shrink";
        market.Refuse(NeedsTable, (source is null ? estimator.IsFactorModel : shrinks) ? [] : ["estimator"]);
        if (source is null)
        {
            return factors is not null
                ? new(
                    market.Required("factors").Blame(() => Market.FromFactors(factors, estimator, assets, definiteness)),
                    factors.GivenLoadings?.RowNames)
                : throw market.Entry.Error("'market' needs 'prices', 'returns', 'covariance', 'volatilities' or 'factors'.");
        }

        MarketData data = source.Key == "covariance" ? OfCovariance(source.Matrix()) : OfVolatilities(source);
        data = shrinks ? data.With(data.Market.Shrunk(estimator.Intensity)) : data;
        return factors is null ? data : data.With(market.Required("factors").Blame(() => data.Market.WithFactors(factors)));
    }

    private MarketData OfCovariance(ModelMatrix covariance) =>
        new(Market.FromCovariance(covariance, assets, definiteness), covariance.Names);

    private MarketData OfVolatilities(Entry entry)
    {
        ModelVector volatilities = entry.Vector();
        ModelMatrix? correlations = market["correlations"]?.Matrix();
        if (volatilities.Named is { } named)
        {
            return new(Market.FromVolatilities(named, correlations, assets, definiteness), [.. named.Select(pair => pair.Key)]);
        }

        int count = volatilities.ListLength ?? assets?.Length ?? (correlations is { Uniform: null } ? correlations.RowCount : (int?)null)
            ?? throw entry.Error("One volatility for all needs 'assets', or a matrix of 'correlations', to say how many assets there are.");
        Labels labels = AssetNames.Choose(assets, correlations?.Names, count);
        return new(
            Market.FromVolatilities(volatilities.Resolve(labels, entry.Key), correlations, labels, definiteness), correlations?.Names);
    }

    private FactorSource? Factors()
    {
        if (market["factors"]?.Section(FactorKeys) is not { } factors)
        {
            return null;
        }

        Entry source = factors.AtMostOne("each is a source of the loadings", "loadings", "prices", "returns", "pca")
            ?? throw factors.Entry.Error("'factors' needs 'loadings', 'prices', 'returns' or 'pca'.");
        factors.Refuse("goes with 'loadings' only", source.Key == "loadings" ? [] : ["covariance", "specific_variances"]);
        FactorSource read = source.Key switch
        {
            "prices" => FactorSource.Prices(source.Origin.Files.Table(source)),
            "returns" => FactorSource.Returns(source.Origin.Files.Table(source)),
            "pca" => FactorSource.PrincipalComponents(source.Integer()),
            _ => FactorSource.Given(
                source.Matrix(isSymmetric: false),
                factors["covariance"]?.Matrix(),
                factors["specific_variances"] is { } specific ? Selected(specific.Vector(), _ => false) : null),
        };
        return factors["names"] is { } names ? read.Named(names.Names()) : read;
    }

    /// <summary>
    /// Data by name without the names that <c>assets</c> leaves out. An unknown name goes only if every asset has its number, because
    /// otherwise it may be a slip that would leave one with 0.
    /// </summary>
    private ModelVector Selected(ModelVector vector, Func<string, bool> isLeftOut)
    {
        if (vector.Named is not { } named)
        {
            return vector;
        }

        Labels? chosen = assets is null ? null : AssetNames.Of(assets);
        KeyValuePair<string, double>[] kept = [.. named.Where(pair => chosen?.TryFind(pair.Key, out _) == true)];
        kept = kept.Length == chosen?.Count ? kept : [.. named.Where(pair => !isLeftOut(pair.Key))];
        return kept.Length == named.Count ? vector : ModelVector.ByName(kept);
    }
}
