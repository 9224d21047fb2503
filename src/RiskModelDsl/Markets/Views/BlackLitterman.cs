using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>A view with its names resolved.</summary>
/// <param name="Stated">As the user gave it.</param>
/// <param name="Mixes">What each of its terms holds of the assets.</param>
internal sealed record ResolvedView(ReturnView Stated, SparseVector[] Mixes);

/// <summary>Blends views with a prior (Black and Litterman).</summary>
/// <param name="Assets">The assets of the market that the views were stated on.</param>
/// <param name="Views">The views.</param>
/// <param name="Prior">Gives π on a market that has some or all of the assets.</param>
/// <param name="AddedCovariance">τ if the posterior covariance of μ is added to Σ, else 0. The posterior mean does not depend on τ.</param>
internal sealed record BlackLitterman(Labels Assets, ResolvedView[] Views, Func<Market, double[]> Prior, double AddedCovariance)
    : IDerivation
{
    // A return of 100% a year that is also this many volatilities is a percentage that lacks its sign.
    private const double UnlikelySharpeRatio = 3;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What <see cref="Prior"/> was made from; null for the market's own returns.</summary>
    public EquilibriumPrior? StatedPrior { get; init; }

    /// <summary>
    /// Weights in the assets that a market has. Those that sit out leave theirs to the others, in proportion. Null if none is left.
    /// </summary>
    /// <param name="mix">Weights in all assets.</param>
    /// <param name="places">Each asset's place in the market, or −1.</param>
    /// <param name="count">The number of the market's assets.</param>
    public static double[]? Present(SparseVector mix, int[] places, int count)
    {
        double[] weights = new double[count];
        double absent = 0;
        for (int k = 0; k < mix.Count; k++)
        {
            if (places[mix.Indices[k]] is >= 0 and var place)
            {
                weights[place] = mix.Values[k];
            }
            else
            {
                absent += Math.Abs(mix.Values[k]);
            }
        }

        return Vectors.SumOfMagnitudes(weights) is > 0 and var size ? Vectors.Scaled(weights, 1 + (absent / size)) : null;
    }

    public IEnumerable<string> Needs(IEnumerable<string> assets) => assets;

    public Market Of(Market basis)
    {
        int[] places = basis.Labels.PlacesOf(Assets);
        double[] prior = Prior(basis);
        var posterior = new Posterior(prior, basis.Covariance);
        List<string> warnings = [.. Warnings];
        List<(ReturnView View, double[] Portfolio, double Riskless)> applied = [];
        foreach ((ReturnView view, SparseVector[] mixes) in Views)
        {
            if (PortfolioOf(view, mixes, places, prior.Length) is not { } portfolio)
            {
                warnings.Add($"The view '{view.Name}' is left out, because assets that it names sit out.");
                continue;
            }

            double riskless = basis.RiskFreeRate * view.Terms.Sum(term => term.Value);
            double volatility = posterior.Observe(view, portfolio, view.Return - riskless);
            applied.Add((view, portfolio, riskless));
            if (Math.Abs(view.Return) >= Math.Max(1, UnlikelySharpeRatio * volatility))
            {
                warnings.Add(Invariant(
                    $"The view '{view.Name}' has a 'return' of {view.Return:0.##%} a year. If you mean {view.Return}%, write that."));
            }
        }

        ViewReport[] reports = [.. applied.Select(each => new ViewReport(
            each.View, Vectors.Dot(each.Portfolio, prior) + each.Riskless, Vectors.Dot(each.Portfolio, posterior.Mean) + each.Riskless))];
        SymmetricOperator covariance = AddedCovariance > 0 ? posterior.Predictive(AddedCovariance) : basis.Covariance;
        return basis.Posterior(this, prior, posterior.Mean, covariance, reports, warnings);
    }

    private static double[]? PortfolioOf(ReturnView view, SparseVector[] mixes, int[] places, int count)
    {
        double[] portfolio = new double[count];
        for (int k = 0; k < mixes.Length; k++)
        {
            if (Present(mixes[k], places, count) is not { } weights)
            {
                return null;
            }

            Vectors.AddScaled(portfolio, view.Terms[k].Value, weights);
        }

        return portfolio;
    }
}
