using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>When the search takes a linear row to hold.</summary>
internal static class RowActivity
{
    // A hundred times stricter than the certificate, which judges the final weights.
    private const double Accuracy = 1e-10;

    public static double Tolerance(double bound) => Accuracy * (double.IsFinite(bound) ? Math.Max(1, Math.Abs(bound)) : 1);

    public static bool Holds(Row row, double activity, double looseness = 1) =>
        activity >= row.Lower - (looseness * Tolerance(row.Lower)) && activity <= row.Upper + (looseness * Tolerance(row.Upper));
}
