namespace RiskModelDsl.Testing;

/// <summary>The kinds of model that a backend says it takes. It must solve those, and refuse the others.</summary>
[Flags]
public enum ModelKinds
{
    /// <summary>No model.</summary>
    None = 0,

    /// <summary>
    /// Risk budgets on volatility or a standard-deviation measure, where no constraint binds: a risk plus a barrier, and no row.
    /// </summary>
    Budgets = 1,

    /// <summary>Risk budgets under linear constraints that bind.</summary>
    ConstrainedBudgets = 2,

    /// <summary>A linear objective under linear constraints.</summary>
    Linear = 4,

    /// <summary>A quadratic objective under linear constraints, as for minimum variance and the best Sharpe ratio.</summary>
    Quadratic = 8,

    /// <summary>Divergences, and smooth quantities of the user's own, under linear constraints.</summary>
    Smooth = 16,

    /// <summary>Turnover, and CVaR on scenarios.</summary>
    PiecewiseLinear = 32,

    /// <summary>Caps on volatility and on other curved quantities.</summary>
    CurvedConstraints = 64,

    /// <summary>Cardinality and minimum positions, with a linear objective.</summary>
    LinearInteger = 128,

    /// <summary>Cardinality and minimum positions, with a quadratic objective.</summary>
    QuadraticInteger = 256,

    /// <summary>Every kind.</summary>
    All = 511,
}
