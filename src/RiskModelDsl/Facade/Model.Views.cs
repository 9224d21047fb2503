using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

// Views and clusters. A backtest works both out anew from each window.
public sealed partial class Model
{
    /// <summary>
    /// Blends views with a prior, and makes the posterior the expected returns of <see cref="Market"/> (Black and Litterman). Give the
    /// groups and the benchmark that they use first.
    /// </summary>
    /// <param name="views">The views. With funds, they may also name what those hold.</param>
    /// <param name="prior">π; by default the market's expected returns.</param>
    /// <param name="tau">τ. The prior covariance of μ is τΣ.</param>
    /// <param name="adjustCovariance">Whether the posterior covariance of μ is added to Σ. Only then does τ matter.</param>
    public Model WithBlackLitterman(
        IEnumerable<ReturnView> views, EquilibriumPrior? prior = null, double tau = ViewResolver.UsualTau, bool adjustCovariance = false)
    {
        Require.Positive(tau, "tau");
        BlackLitterman step = new ViewResolver(Scope).Of(views, prior, adjustCovariance ? tau : 0, RiskParityOn);
        return In(Scope.On(Market.WithViews(step), Scope.Groups));
    }

    /// <summary>Makes the groups C1, C2, … from the tree of the assets' correlations, in the order of their first assets.</summary>
    /// <param name="count">How many.</param>
    /// <param name="linkage">The distance between clusters.</param>
    public Model WithClusters(int count, Linkage linkage = Linkage.Single) => In(Scope.WithClusters(new(count, linkage)));

    /// <summary>
    /// Hierarchical risk parity: the two halves of each part share its weight in inverse proportion to their risks. Under constraints,
    /// the allowed weights x with the least Σ (x − h)² from those weights h. This replaces the objective.
    /// </summary>
    /// <param name="linkage">The distance between clusters.</param>
    /// <param name="split">Where a part is split.</param>
    public Model Hierarchical(Linkage linkage = Linkage.Single, HierarchicalSplit split = HierarchicalSplit.Halves) =>
        WithObjective(new HierarchicalObjective(linkage, split));

    private static double[] RiskParityOn(Market market) => For(market).Solve() is var result && result.HasPortfolio
        ? result.Portfolio.ToArray()
        : throw new ModelException($"The 'prior' has no 'risk_parity' portfolio. {result.Message}");
}
