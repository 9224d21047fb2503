namespace RiskModelDsl;

/// <summary>A change to a market that adds nothing to invest in, and so ought to leave the portfolio as it is.</summary>
public enum Invariance
{
    /// <summary>The assets are listed in another order.</summary>
    Permutation,

    /// <summary>Returns are in other units: Σ times k, and μ times √k.</summary>
    Units,

    /// <summary>One asset is listed twice.</summary>
    Duplication,

    /// <summary>A positive linear combination of assets, with weights that sum to 1, is listed as a further asset.</summary>
    Polico,

    /// <summary>One asset's returns are multiplied by a positive number.</summary>
    Leverage,
}

/// <summary>How a model stands to one <see cref="Invariance"/>.</summary>
public enum InvarianceVerdict
{
    /// <summary>No trial moved a weight by more than the solves' accuracy explains.</summary>
    Holds,

    /// <summary>A trial moved a weight, or left the model with no portfolio.</summary>
    Broken,

    /// <summary>The change has no meaning for this model.</summary>
    NotApplicable,

    /// <summary>No trial broke it, but one was refused, ran out of time or was not certified.</summary>
    Undecided,
}
