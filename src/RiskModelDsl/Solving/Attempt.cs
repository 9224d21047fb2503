using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>The certificate's findings on a backend's point, once the reductions are undone.</summary>
/// <param name="Solution">The solution as it was checked.</param>
/// <param name="Probe">Its point.</param>
/// <param name="Report">The residuals and the multipliers.</param>
internal record Inspection(Solution Solution, Probe Probe, KktReport Report)
{
    public Certificate Certificate => Report.Certificate;

    /// <summary>The check of a program that is its own goal.</summary>
    public static Inspection Of(ConvexProgram program, Solution solution, double tolerance) =>
        Snapping.Checked(program, solution, null, moved =>
        {
            var probe = new Probe(moved.Point, program);
            return new Inspection(moved, probe, KktCheck.Run(program, moved, probe, tolerance));
        });
}

/// <summary>How one program fared, on every backend that was allowed to try it.</summary>
/// <param name="Status">Optimal if the certificate passed; else unsupported, limit reached, or failed.</param>
/// <param name="Inspection">The best point that was checked, if any was.</param>
/// <param name="Message">Why there is no certified point.</param>
internal sealed record Attempt(Status Status, Inspection? Inspection = null, string Message = "")
{
    public bool IsCertified => Status == Status.Optimal;

    /// <summary>Whether there is no use in asking why: the backend refused, or the user's own limit was hit.</summary>
    public bool IsFinal { get; init; }

    /// <summary>This attempt, unless it failed, and an earlier one that failed too came at least as near.</summary>
    public Attempt OrNearer(Attempt? earlier) =>
        !IsCertified && !IsFinal && earlier is { Status: Status.Failed, Inspection.Certificate.Worst: var best }
        && !(Inspection?.Certificate.Worst < best)
            ? earlier
            : this;

    public Result ToFailure() => new(Status, Message) { Certificate = Status == Status.Failed ? Inspection?.Certificate : null };
}
