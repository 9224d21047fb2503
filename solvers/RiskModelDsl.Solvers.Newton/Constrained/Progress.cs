using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>Ends an outer loop when its residual is small enough or has stopped falling, and keeps its best iterate.</summary>
/// <param name="work">The solve.</param>
/// <param name="tolerance">The residual at which the certificate will pass.</param>
/// <param name="patience">
/// How many iterations may go by without halving the residual. A tenth of that once it is within the tolerance.
/// </param>
internal sealed class Progress(Workspace work, double tolerance, int patience)
{
    // Three more digits cost a step or two, down to the round-off of a residual.
    private const double ShareOfTolerance = 1e-3;
    private const double RoundOff = 1e-14;

    private Iterate? best;
    private double least = double.PositiveInfinity;
    private double milestone = double.PositiveInfinity;
    private int idle;
    private bool shifted;

    /// <summary>Well below the tolerance, so that weights are as accurate as residuals even where the objective is flat.</summary>
    public double Target { get; } = Math.Max(ShareOfTolerance * tolerance, RoundOff);

    /// <summary>On the way to a kink the objective falls while the residual does not.</summary>
    public void NoteDescent() => idle = 0;

    /// <summary>Takes in the iterate just measured, and why the model's solve ended. Null if the loop should go on.</summary>
    public StopReason? Verdict(StopReason inner)
    {
        double residual = work.Residuals.Largest;
        if (residual <= Target)
        {
            return TryShiftKinks(isSolved: true) ? null : StopReason.Converged;
        }

        if (residual < least)
        {
            least = residual;
            work.Iterate.CopyTo(best ??= new Iterate(work.Polytope));
        }

        (milestone, idle) = residual < 0.5 * milestone ? (residual, 0) : (milestone, idle + 1);
        int mostIdle = least <= tolerance ? patience / 10 : patience;
        if (inner == StopReason.Converged ? idle <= mostIdle : inner == StopReason.Stalled && idle == 0)
        {
            return null;
        }

        if (best is not null && least < residual)
        {
            best.CopyTo(work.Iterate);
            work.Adopt();
            work.Measure();
        }

        if (inner is StopReason.Converged or StopReason.Stalled && TryShiftKinks(isSolved: shifted && least <= tolerance))
        {
            return null;
        }

        return least <= tolerance ? StopReason.Converged : inner == StopReason.Converged ? StopReason.Stalled : inner;
    }

    private bool TryShiftKinks(bool isSolved)
    {
        bool hasShifted = false;
        foreach (CovarianceTerm term in work.Smooth.Covariances)
        {
            hasShifted |= term.TryShiftKink(isSolved);
        }

        if (!hasShifted)
        {
            return false;
        }

        work.Measure();
        (least, milestone, idle, shifted) = (double.PositiveInfinity, double.PositiveInfinity, 0, true);
        return true;
    }
}
