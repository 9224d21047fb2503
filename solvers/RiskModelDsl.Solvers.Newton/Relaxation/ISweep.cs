using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Relaxation;

/// <summary>
/// One round of a descent method. Since √v lies below its tangent, R(y) ≤ (yᵀΣy/σ + σ)/2 + lᵀy, with equality at the point that has
/// volatility σ. A sweep lowers σ times that bound plus a barrier, ½yᵀΣy + σlᵀy + λB(y), and so lowers the ratio of risk to power mean.
/// </summary>
internal interface ISweep
{
    /// <param name="from">The present point, evaluated.</param>
    /// <param name="slope">Σy + σl there.</param>
    /// <param name="logLambda">ln λ.</param>
    /// <param name="to">Gets the next point, not evaluated.</param>
    void Run(RiskPoint from, ReadOnlySpan<double> slope, double logLambda, Span<double> to);
}
