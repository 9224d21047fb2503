namespace RiskModelDsl.Solvers;

/// <summary>The two power iterations of Jurczenko, Michel and Teiletche (2013), appendix D.</summary>
public enum FixedPointMethod
{
    /// <summary>Their algorithm 2: xᵢ ← bᵢ βᵢ^(−1/q), where βᵢ is the asset's beta to the portfolio. Every beta must stay positive.</summary>
    Beta,

    /// <summary>Their algorithm 3, which solves for each asset's specific risk apart. It needs a factor model with specific variances.</summary>
    Factor,
}
