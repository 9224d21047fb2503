namespace RiskModelDsl;

/// <summary>The outcome of a solve. Only the first three come with a portfolio.</summary>
public enum Status
{
    /// <summary>The certificate passed, and no allowed portfolio is better.</summary>
    Optimal,

    /// <summary>The certificate passed on a model that is not convex, so a better portfolio may lie elsewhere.</summary>
    LocalOptimum,

    /// <summary>The weights were given, so there was nothing to optimise.</summary>
    Evaluated,

    /// <summary>No portfolio meets the constraints. <see cref="Result.Conflict"/> names those that clash.</summary>
    Infeasible,

    /// <summary>The objective improves without limit, along <see cref="Result.Direction"/>.</summary>
    Unbounded,

    /// <summary>The constraints can be met, but no portfolio is what the objective asks for.</summary>
    NoSolution,

    /// <summary>The input is bad.</summary>
    Invalid,

    /// <summary>The backend that was asked for cannot take this model.</summary>
    Unsupported,

    /// <summary>The time or the iterations ran out.</summary>
    LimitReached,

    /// <summary>No point passed the certificate, and no cause was found in the model.</summary>
    Failed,
}
