using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Watches one run along the central path, and says when to polish and when to give up.</summary>
internal sealed class Progress(Units start, int patience)
{
    private const double Divergence = 1e12;
    private const double LeastGap = 1e-15;

    // The error at which the active set is usually known.
    private const double FirstPolish = 1e-6;

    // Under huge multipliers the path never gets that far, so the polish is tried early, once the rows nearly hold.
    private const double NearlyFeasible = 3e-3;
    private const double EarlyPolish = 1e-2;

    // What the whole error still counts for when the primal residual and the gap are small.
    private const double DualResidualShare = 1e-6;

    // No step can lower an error below this.
    private const double RoundOff = 1e-16;

    // A run that sticks with a larger primal residual is taken to be infeasible.
    private const double FeasibilityTolerance = 1e-7;

    private double polishBelow = FirstPolish;
    private double error = double.PositiveInfinity;
    private double nearness = double.PositiveInfinity;
    private double sinceGain = 1;
    private double gapAtGain = double.PositiveInfinity;
    private bool hasPolished;
    private int idle;
    private int iterations;

    /// <summary>Why the run should end; null while it should go on.</summary>
    public StopReason? Verdict { get; private set; }

    /// <summary>Notes a step, which multiplied the merit by this ratio.</summary>
    public void Record(InteriorState state, double meritRatio)
    {
        Units units = state.Units;
        double before = error;
        error = state.Residuals.Error(units);

        // Near a cone's apex rounding can spoil the dual residual before it is small. The polish does not need it.
        double primalAndGap = (state.Residuals.Primal / units.Size) + (state.Residuals.Gap / units.Objective);
        nearness = Math.Min(error, (100 * primalAndGap) + (DualResidualShare * error));
        sinceGain *= Math.Min(meritRatio, units.HasHugeMultipliers ? error / before : meritRatio);
        polishBelow =
            units.HasHugeMultipliers && state.Residuals.Primal < NearlyFeasible * units.Size && !hasPolished ? EarlyPolish : polishBelow;

        // A weight that only a negligible barrier moves keeps missing its moving bound until the gap falls to that barrier's slope.
        double gap = state.Residuals.Gap / units.Objective;
        bool hasGained = sinceGain < 0.7 || (gap < 0.1 * gapAtGain && gap > LeastGap && state.Inequalities.HasMovingBounds);
        (sinceGain, gapAtGain, idle) = hasGained ? (1, gap, 0) : (sinceGain, gapAtGain, idle + 1);
        bool isStuck = idle >= patience || ++iterations >= 10 * patience || error < RoundOff;
        Verdict = units.Size > Divergence * start.Size ? StopReason.Unbounded
            : !isStuck ? null
            : state.Residuals.Primal > FeasibilityTolerance * units.Size ? StopReason.Infeasible
            : StopReason.Stalled;
    }

    /// <summary>True when the error is first small, and again whenever it has fallen well below that of the last try.</summary>
    public bool IsTimeToPolish()
    {
        if (nearness >= polishBelow)
        {
            return false;
        }

        (polishBelow, hasPolished) = (nearness / 30, true);
        return true;
    }
}
