using RiskModelDsl.Testing.Judging;

namespace RiskModelDsl.Testing;

/// <summary>
/// The laws. x are the weights, b the budgets, R the risk and q = (1 − α)/2. A plain model is long-only, fully invested and has no other
/// constraint. Weights are the same if they agree to 100 times the model's tolerance; where Σ is nearly singular, if their returns do.
/// </summary>
public static class Laws
{
    /// <summary>The certificate passes, and no small feasible step improves the objective, as evaluated by its definition.</summary>
    public static Law Kkt { get; } = new("KKT conditions", Optimality.Judge);

    /// <summary>The weights meet every constraint, and a model that the sample's feasible weights meet is not called infeasible.</summary>
    public static Law Feasibility { get; } = new("feasibility", AnswerLaws.Feasibility);

    /// <summary>Where no constraint binds, each risk share is in proportion to b (x/b)^(1−q), over assets, groups or factors.</summary>
    public static Law BudgetEquation { get; } = new("budget equation", AnswerLaws.BudgetEquation);

    /// <summary>The risk contributions add up to R, and the marginal risks are a subgradient of R.</summary>
    public static Law Contributions { get; } = new("contributions", AnswerLaws.Contributions);

    /// <summary>R(kx) = k R(x) for k > 0.</summary>
    public static Law Homogeneity { get; } = new("homogeneity", MeasureLaws.Homogeneity);

    /// <summary>A mix of two portfolios has no more risk than the same mix of their risks.</summary>
    public static Law Convexity { get; } = new("convexity", MeasureLaws.Convexity);

    /// <summary>On the strategy's table, CVaR ≤ EVaR ≤ the worst loss, and CDaR ≤ EDaR ≤ the largest drawdown.</summary>
    public static Law TailOrdering { get; } = new("ordering of tails", MeasureLaws.TailOrdering);

    /// <summary>Black-Litterman views that equal the market's expected returns leave the weights as they are, at any confidence.</summary>
    public static Law NeutralViews { get; } = new("neutral views", ViewLaws.NeutralViews);

    /// <summary>Listing the assets in another order leaves each one's weight as it is.</summary>
    public static Law Permutation { get; } = new("permutation", InvarianceLaws.Permutation);

    /// <summary>Multiplying Σ by k and μ by √k leaves the weights as they are.</summary>
    public static Law Units { get; } = new("units", InvarianceLaws.Units);

    /// <summary>
    /// In money, with a budget from 1e-3 to 1e12 and its bounds scaled alike, a scale-free model has the same status and portfolio, in
    /// about as many iterations.
    /// </summary>
    public static Law Money { get; } = new("in money", MoneyLaw.Judge);

    /// <summary>
    /// Listing an asset twice leaves the weights as they are, once the two are merged. The copy takes the original's budget.
    /// </summary>
    public static Law Duplication { get; } = new("duplication", InvarianceLaws.Duplication);

    /// <summary>As <see cref="Duplication"/>, but the asset and its copy each take half of its budget.</summary>
    public static Law SplitDuplication { get; } = new("duplication with the budget split", InvarianceLaws.SplitDuplication);

    /// <summary>Adding a long-only, fully invested portfolio as an asset leaves the weights as they are, once it is taken apart.</summary>
    public static Law Polico { get; } = new("polico", InvarianceLaws.Polico);

    /// <summary>Multiplying one asset's excess returns by a positive number leaves the exposures in the same proportions.</summary>
    public static Law Leverage { get; } = new("leverage", InvarianceLaws.Leverage);

    /// <summary>R(minimum risk) ≤ R(risk budget) ≤ R(budgets as weights), where R > 0 and the budgets are feasible as weights.</summary>
    public static Law RiskOrdering { get; } = new("risk ordering", BudgetTheorems.RiskOrdering);

    /// <summary>A plain model with positive budgets tends to the least risk as α → 1, and to the least risky y ≥ b as α → −∞.</summary>
    public static Law AlphaLimits { get; } = new("limits in alpha", BudgetTheorems.AlphaLimits);

    /// <summary>
    /// On a plain model, γ and δ give the least risk, the most diversified portfolio, risk parity and the least risky y ≥ 1/n.
    /// </summary>
    public static Law GammaLimits { get; } = new("limits in gamma", BudgetTheorems.GammaLimits);

    /// <summary>
    /// On diagonal, constant-correlation and single-factor markets, a plain model's portfolios are those of their formulas.
    /// </summary>
    public static Law ClosedForms { get; } = new("closed forms", Judging.ClosedForms.Judge)
    {
        Markets = MarketKinds.Diagonal | MarketKinds.ConstantCorrelation | MarketKinds.SingleFactor,
    };

    /// <summary>
    /// With R = −μᵀx + c σ(x), positive budgets have a portfolio with R > 0 just if c is above the best long-only Sharpe ratio.
    /// </summary>
    public static Law Existence { get; } = new("existence", ScaleTheorems.Existence);

    /// <summary>With R = −μᵀx + c σ(x): the limit in c, implied returns, the horizon, mean-variance, and a correlation of 1.</summary>
    public static Law Scale { get; } = new("scale", ScaleTheorems.Scale);
}
