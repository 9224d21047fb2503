using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Budgeting;

/// <summary>The point with the least residual so far, for methods whose residual does not fall at every step.</summary>
internal sealed class BestPoint(double[] start, double target)
{
    private const double ClearGain = 0.7;
    private readonly double[] y = [.. start];
    private double risk = double.NaN;
    private double lastMilestone = double.PositiveInfinity;

    public double Residual { get; private set; } = double.PositiveInfinity;

    public bool HasConverged => Residual <= target;

    /// <summary>Keeps the point if it is the best. True if the residual has clearly fallen since that was last said.</summary>
    public bool Offer(RiskPoint point, double residual)
    {
        if (residual < Residual)
        {
            (Residual, risk) = (residual, point.Risk);
            point.Y.CopyTo(y, 0);
        }

        bool hasGained = residual < ClearGain * lastMilestone;
        lastMilestone = hasGained ? residual : lastMilestone;
        return hasGained;
    }

    public Ray ToRay() => new(HasConverged ? StopReason.Converged : StopReason.Stalled, y, risk);
}
