namespace RiskModelDsl;

/// <summary>What to do where an asset has no return.</summary>
public enum MissingValues
{
    /// <summary>
    /// Keep the periods in which every asset has a return, and warn how many were lost and to which assets. Where an asset lacks up to
    /// 10 prices running, returns are taken across those rows, so the move over a holiday is kept.
    /// </summary>
    Common,

    /// <summary>Take each covariance from the periods that its pair shares. The matrix may then be indefinite.</summary>
    Pairwise,

    /// <summary>Refuse the table.</summary>
    Error,
}
