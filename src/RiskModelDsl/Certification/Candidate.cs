using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certification;

/// <summary>A backend's solution, with the reductions undone, and the certificate's findings on it.</summary>
/// <param name="Solution">The solution as it was checked.</param>
/// <param name="Probe">Its point.</param>
/// <param name="Report">The residuals and the multipliers.</param>
internal record Candidate(Solution Solution, Probe Probe, KktReport Report)
{
    public Certificate Certificate => Report.Certificate;

    /// <summary>The check of a program that is its own goal.</summary>
    public static Candidate Of(ConvexProgram program, Solution solution, double tolerance) =>
        Snapping.Checked(program, solution, null, moved =>
        {
            var probe = new Probe(moved.Point, program);
            return new Candidate(moved, probe, KktCheck.Run(program, moved, probe, tolerance));
        });
}
