using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>Turns the names in views and in a prior into portfolios of the assets or, where those are funds, of what they hold.</summary>
internal sealed class ViewResolver(Scope scope)
{
    public const double UsualTau = 0.05;

    // Weights that sum to more than this are market values or percentages, and no portfolio.
    private const double UnlikelySum = 5;

    private readonly LookThrough? funds = scope.Market.LookThrough;
    private readonly List<string> warnings = [];

    private Labels Assets => funds?.Names ?? scope.Assets;

    /// <param name="views">The views.</param>
    /// <param name="prior">Null for the market's expected returns.</param>
    /// <param name="addedCovariance">τ if the covariance is adjusted, else 0.</param>
    /// <param name="riskParity">Solves for risk parity on a market.</param>
    public BlackLitterman Of(
        IEnumerable<ReturnView> views, EquilibriumPrior? prior, double addedCovariance, Func<Market, double[]> riskParity)
    {
        ResolvedView[] resolved = [.. views.Select(view => new ResolvedView(view, Array.ConvertAll(view.Terms, term => MixOf(term.Key))))];
        Func<Market, double[]> returns = prior switch
        {
            null => OwnReturns,
            { IsRiskParity: true } => market => prior.Returns(market, Neutral(market, riskParity)),
            { Given: { } given } => OfWeights(prior, given),
            _ when scope.Benchmark is { } benchmark => OfWeights(prior, benchmark),
            _ => market => market.Benchmark is { } column
                ? prior.Returns(column.Covariances, column.Variance)
                : throw new ModelException("The 'prior' needs the model's 'benchmark'. In code, give it before the views."),
        };
        return new(Assets, resolved, returns, addedCovariance) { Warnings = warnings, StatedPrior = prior };
    }

    private static double[] OwnReturns(Market market) => market.ExcessReturns
        ?? throw new ModelException("'black_litterman' needs a 'prior', or the market's 'expected_returns', 'prices' or 'returns'.");

    private static SparseVector Even(int[] members) => new(members, Vectors.Filled(members.Length, 1.0 / members.Length));

    private SparseVector MixOf(string name)
    {
        Require.That(!scope.NamesCluster(name), $"A view cannot be of the cluster '{name}', whose members change with the market.");
        return scope.NamesHoldings([name]) ? Even(scope.Underlying!.AssetsOf([name])) : Held(Even(scope.AssetsOf([name])));
    }

    private SparseVector Held(SparseVector weights) => funds is null ? weights : SparseVector.FromDense(funds.Weights(weights));

    private Func<Market, double[]> OfWeights(EquilibriumPrior prior, ModelVector given)
    {
        given = scope.Held(given);
        SparseVector weights = scope.NamesHoldings(given.Named?.Select(entry => entry.Key) ?? [])
            ? SparseVector.FromDense(given.Resolve(Assets, "weights"))
            : Held(SparseVector.FromDense(given.Resolve(scope.Assets, "weights")));
        if (prior.DependsOnScale && Vectors.Sum(weights.Values) is > UnlikelySum and var sum)
        {
            warnings.Add(FormattableString.Invariant(
                $"The 'weights' of the 'prior' sum to {sum:G4}, and its returns grow with that sum. Give fractions, or a 'sharpe_ratio'."));
        }

        return market => prior.Returns(market, OnMarket(market, weights));
    }

    private double[] OnMarket(Market market, SparseVector weights) =>
        BlackLitterman.Present(weights, market.Labels.PlacesOf(Assets), market.Assets.Count)
        ?? throw new ModelException("The 'weights' of the 'prior' are all 0, or on assets that sit out.");

    // Risk parity is among what the model can buy.
    private double[] Neutral(Market market, Func<Market, double[]> riskParity)
    {
        if (funds is null)
        {
            return riskParity(market);
        }

        Market ofFunds = new Funds(scope.Assets, funds.Names, funds.Funds).Of(market);
        return OnMarket(market, SparseVector.FromDense(ofFunds.LookThrough!.Weights(riskParity(ofFunds))));
    }
}
