namespace RiskModelDsl.Solvers;

/// <summary>The two power iterations of Jurczenko, Michel and Teiletche (2013), appendix D.</summary>
public enum FixedPointMethod
{
    /// <summary>
    /// Their algorithm 2: xᵢ ← bᵢ βᵢ^(−1/q), where βᵢ is the asset's beta to the portfolio. Every beta must stay positive.
    /// </summary>
    Beta,

    /// <summary>
    /// Their algorithm 3, derived from a factor model, which comes to xᵢ^(1+q) ← bᵢ^q xᵢ/βᵢ on any covariance. It too needs positive betas.
    /// </summary>
    Factor,
}
