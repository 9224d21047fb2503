namespace RiskModelDsl;

/// <summary>What risk is split over.</summary>
public enum Over
{
    /// <summary>RCᵢ = xᵢ ∂R/∂xᵢ.</summary>
    Assets,

    /// <summary>The sum over each group's members.</summary>
    Groups,

    /// <summary>RCⱼ = (Aᵀx)ⱼ (A⁺∇R)ⱼ, for the loadings A.</summary>
    Factors,

    /// <summary>RCⱼ = yⱼ ∂R/∂yⱼ, for the weights y = Wᵀx in what funds hold.</summary>
    LookThrough,
}

/// <summary>How a group's risk budget is spread over its members.</summary>
public enum Within
{
    /// <summary>In equal parts.</summary>
    Equal,

    /// <summary>However the risk is least: the barrier stands on the group's total weight.</summary>
    MinRisk,
}

/// <summary>What a risk budget means when a constraint keeps it from being met.</summary>
public enum Fit
{
    /// <summary>The least R(x)/M(x), with M the budgets' power mean. It depends on the feasible set only.</summary>
    Ratio,

    /// <summary>
    /// The least R(x) + λ barrier(x), with λ set by the budget. Assets that no constraint touches keep their proportions.
    /// </summary>
    Proportional,

    /// <summary>The least sum of squared differences between risk shares and budgets; a local optimum.</summary>
    Closest,
}

/// <summary>A measure of how unevenly shares p, which sum to 1, are spread.</summary>
public enum ConcentrationIndex
{
    /// <summary>(nΣp² − 1)/(n − 1).</summary>
    Herfindahl,

    /// <summary>2 Σ i pᵢ/n − (n + 1)/n, with p ascending.</summary>
    Gini,

    /// <summary>exp(−Σ p ln p), which is largest for even shares.</summary>
    Entropy,
}

/// <summary>The differences g that <see cref="Quantities.BudgetError"/> adds up.</summary>
public enum ErrorForm
{
    /// <summary>RC/R − b.</summary>
    Relative,

    /// <summary>RC − bR.</summary>
    Absolute,

    /// <summary>xᵢ(Σx)ᵢ − bᵢ xᵀΣx.</summary>
    Variance,

    /// <summary>xᵢ(Σx)ᵢ − θ, at the best θ.</summary>
    Pairwise,

    /// <summary>RCᵢ/bᵢ − θ, at the best θ.</summary>
    PerBudget,
}

/// <summary>How <see cref="Quantities.BudgetError"/> adds up the differences g.</summary>
public enum ErrorNorm
{
    /// <summary>Σ g².</summary>
    L2,

    /// <summary>Σ |g|.</summary>
    L1,

    /// <summary>max |g|.</summary>
    Max,

    /// <summary>Σ g² up to a threshold δ, and δ(2|g| − δ) beyond it.</summary>
    Huber,
}

/// <summary>The outer loop that turns a non-convex model into a sequence of convex programs.</summary>
public enum NonconvexMethod
{
    /// <summary>Successive convex optimisation for risk parity (Feng and Palomar).</summary>
    Scrip,

    /// <summary>Alternating linearisation (Bai, Scheinberg and Tütüncü).</summary>
    Alm,
}
