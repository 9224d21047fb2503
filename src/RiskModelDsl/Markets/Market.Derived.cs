using RiskModelDsl.Numerics;

namespace RiskModelDsl;

// Markets that are made from another: by given volatilities, by views, or by funds.
public sealed partial class Market
{
    private (Market Basis, IDerivation Step)? derived;

    /// <summary>Null unless the assets are funds.</summary>
    internal LookThrough? LookThrough { get; private set; }

    /// <summary>Under views, μ before them, net of the risk-free rate. Do not write to it.</summary>
    internal double[]? PriorReturns { get; private set; }

    internal IReadOnlyList<ViewReport> Views { get; private set; } = [];

    /// <summary>
    /// The market with these volatilities, and the correlations of its table. Means and scenarios stay as the table has them.
    /// </summary>
    /// <param name="volatilities">σ, a year. An asset that a map leaves out keeps its estimate.</param>
    public Market WithVolatilities(ModelVector volatilities)
    {
        RequireUnderived("volatilities");
        History history = History ?? throw new ModelException("These 'volatilities' take their correlations from 'prices' or 'returns'.");
        double[] given = volatilities.Resolve(Labels, "volatilities", volatilities.Named is null ? 0 : GivenVolatilities.Absent);
        if (Array.FindIndex(given, each => each < 0 || (each < GivenVolatilities.Absent && double.IsInfinity(each * each)))
            is >= 0 and var bad)
        {
            throw new ModelException(FormattableString.Invariant(
                $"'volatilities' cannot be {(given[bad] < 0 ? "negative" : "so large")}, but asset '{Labels[bad]}' has {given[bad]}."));
        }

        Market market = Reestimated(history with { Volatilities = given });
        market.Given = Given with { Volatilities = true };
        return market;
    }

    /// <summary>
    /// The market whose assets are funds of the present ones (Roncalli and Weisang, section 2.2). A portfolio on it is also split over
    /// what the funds hold, in <see cref="Portfolio.LookThrough"/>.
    /// </summary>
    /// <param name="funds">Each fund's name, and its weights in the present assets.</param>
    public Market WithFunds(IEnumerable<KeyValuePair<string, ModelVector>> funds) => Funds.Stated(funds, Labels).Of(this);

    /// <inheritdoc cref="WithFunds(IEnumerable{KeyValuePair{string, ModelVector}})"/>
    /// <param name="funds">A row for each fund, and a column for each asset that is held.</param>
    public Market WithFunds(ModelMatrix funds) => Funds.Stated(funds, Labels).Of(this);

    /// <summary>Views are about what the funds hold, if there are funds.</summary>
    internal Market WithViews(BlackLitterman views) => LookThrough is null ? views.Of(this) : WithViewsOfHoldings(views);

    /// <summary>The market that views on this one give.</summary>
    internal Market Posterior(
        BlackLitterman step, double[] prior, double[] posterior, SymmetricOperator covariance, ViewReport[] views, List<string> warnings)
    {
        Market market = Copy();
        (market.derived, market.hasGivenReturns, market.Warnings) = ((this, step), false, [.. Warnings, .. warnings]);
        (market.PriorReturns, market.ExcessReturns, market.Views) = (prior, posterior, [.. Views, .. views]);
        (market.Covariance, market.volatilities) = (covariance, null);
        return market;
    }

    /// <summary>The market of these funds of this one's assets.</summary>
    internal Market OfFunds(Funds step, Labels names, LookThrough seen, History? history)
    {
        Market market = seen.Underlying.Through(names, seen.Funds);
        (market.derived, market.LookThrough, market.History, market.rateSeries) = ((this, step), seen, history, rateSeries);
        market.Given = GivenFigures.None with { Volatilities = Given.Volatilities };
        market.Warnings = [.. Warnings, .. step.Warnings];
        return market;
    }

    /// <summary>A further market of what this one's funds hold, as a market of the funds. Any other stays as it is.</summary>
    internal Market AsFunds(Market further) =>
        derived?.Step is Funds funds && !Assets.All(fund => further.Labels.TryFind(fund, out _)) ? funds.Of(further) : further;

    /// <summary>Whether one of this market's funds holds the underlying asset.</summary>
    internal bool Holds(string holding) =>
        LookThrough!.Names.IndexOf(holding) is var index && Array.Exists(LookThrough.Funds, fund => fund.Indices.Contains(index));

    private Market WithViewsOfHoldings(BlackLitterman views)
    {
        Market market = Again(derived!.Value.Basis.WithViews(views));
        market.rateSeries = rateSeries;
        return market;
    }

    private Market Again(Market basis) => Again(basis, Vectors.Range(Labels.Count));

    // The same step on another basis, for some of the assets.
    private Market Again(Market basis, int[] assets)
    {
        string[] names = Array.ConvertAll(assets, asset => Labels[asset]);
        Market market = derived!.Value.Step.Of(basis);
        market = market.Assets.SequenceEqual(names) ? market : market.Select(names);
        return hasGivenReturns && ExpectedReturns is { } given
            ? market.WithExpectedReturns(Array.ConvertAll(assets, i => given[i]))
            : market;
    }

    // The basis keeps every asset that fills the window, since a view or a prior may name one that the model does not hold.
    private Market DerivedWindow(int first, int count, int[] assets)
    {
        (Market basis, IDerivation step) = derived!.Value;
        IEnumerable<int> needed = step.Needs(assets.Select(asset => Labels[asset])).Select(basis.Labels.IndexOf);
        Market window = basis.Window(first, count, [.. needed.Union(basis.History!.CompleteAssets(first, count)).Order()]);
        return Again(rateSeries is null ? window : window.WithRiskFreeRate(RiskFreeRateAt(first + count - 1)), assets);
    }

    private void RequireUnderived(string key)
    {
        if (derived is not null)
        {
            throw new ModelException($"Views and funds are built on a market's '{key}', so give those first.");
        }
    }
}
