namespace RiskModelDsl;

/// <summary>What to do about a covariance that may give some portfolio a negative variance. A singular one is always valid.</summary>
public enum Definiteness
{
    /// <summary>Test it, at the cost of one Cholesky factorisation, and refuse it if it is indefinite.</summary>
    Check,

    /// <summary>
    /// Test it. If it is indefinite, keep the variances, take the nearest valid correlations, and warn how far they moved.
    /// </summary>
    Repair,

    /// <summary>Skip the test: the caller vouches that the matrix is positive semidefinite, on which every certificate rests.</summary>
    Assume,
}
