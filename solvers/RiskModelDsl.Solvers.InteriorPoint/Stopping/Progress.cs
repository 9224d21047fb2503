using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Watches one run along the central path, and says when to polish and when to give up.</summary>
internal sealed class Progress(Units start, int patience)
{
    private const double Divergence = 1e12;
    private const double LeastGap = 1e-15;
    private double polishBelow = 1e-6;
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
        nearness =
            Math.Min(error, 100 * ((state.Residuals.Primal / units.Size) + (state.Residuals.Gap / units.Objective)) + (1e-6 * error));
        sinceGain *= Math.Min(meritRatio, units.HasHugePrices ? error / before : meritRatio);
        polishBelow = units.HasHugePrices && state.Residuals.Primal < 3e-3 * units.Size && !hasPolished ? 1e-2 : polishBelow;

        // A weight that only a faint barrier moves keeps missing its moving bound until the gap has come down to that barrier's slope.
        double gap = state.Residuals.Gap / units.Objective;
        bool hasGained = sinceGain < 0.7 || (gap < 0.1 * gapAtGain && gap > LeastGap && state.Inequalities.HasMovingBounds);
        (sinceGain, gapAtGain, idle) = hasGained ? (1, gap, 0) : (sinceGain, gapAtGain, idle + 1);
        bool isStuck = idle >= patience || ++iterations >= 10 * patience || error < 1e-16;
        Verdict = units.Size > Divergence * start.Size ? StopReason.Unbounded
            : !isStuck ? null
            : state.Residuals.Primal > 1e-7 * units.Size ? StopReason.Infeasible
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
