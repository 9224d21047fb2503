namespace RiskModelDsl.Testing;

/// <summary>
/// The kinds of market that are generated. Each has expected returns and up to three factors, and in each every long-only portfolio
/// has some volatility.
/// </summary>
[Flags]
public enum MarketKinds
{
    /// <summary>Σ = AAᵀ + D, kept as factors.</summary>
    Factor = 1,

    /// <summary>The same, given as a dense matrix.</summary>
    Dense = 2,

    /// <summary>Specific volatilities a thousand times smaller, and assets up to a hundred times apart in size.</summary>
    IllConditioned = 4,

    /// <summary>No specific risk, and fewer factors than assets.</summary>
    Singular = 8,

    /// <summary>Loadings of both signs and little specific risk, so that correlations come near −1.</summary>
    Hedged = 16,

    /// <summary>Returns times 10⁻⁶.</summary>
    TinyUnits = 32,

    /// <summary>Returns times 10⁶.</summary>
    HugeUnits = 64,

    /// <summary>No correlation.</summary>
    Diagonal = 128,

    /// <summary>One correlation for every pair, of either sign, that leaves Σ positive definite.</summary>
    ConstantCorrelation = 256,

    /// <summary>One factor, with loadings of both signs.</summary>
    SingleFactor = 512,

    /// <summary>Estimated from a table of monthly returns, as CVaR and the other measures on scenarios need.</summary>
    Historical = 1024,

    /// <summary>Every kind.</summary>
    All = 2047,
}
