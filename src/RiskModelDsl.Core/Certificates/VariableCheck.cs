using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>The variables' part of the residuals. The gap is still in the objective's units.</summary>
internal readonly record struct VariableResiduals(double Stationarity, double Feasibility, double Complementarity, double Gap);

/// <summary>
/// The KKT conditions of each variable. A gradient that pushes it against a bound is that bound's multiplier if the variable is there,
/// and a residual if not.
/// </summary>
internal readonly struct VariableCheck(ConvexProgram program, Lagrangian lagrangian, Probe probe, double tolerance)
{
    // The share of a variable's scale that is allowed for the round-off of its multipliers. A backend can make multipliers that cancel as
    // large as it likes, so round-off beyond this counts against the point: the objective's slope would be lost in it.
    private const double MostRoundOff = 1e-6;

    /// <param name="slopes">The magnitudes of the objective's slopes.</param>
    /// <param name="typicalSlope">The scale of a variable that has no greater slope of its own.</param>
    /// <param name="mostSlope">What the typical slope counts for beside a steep barrier.</param>
    /// <param name="nearbyChanges">Those of <see cref="NearbySlopes"/>, or none.</param>
    [MethodImpl(Simd.Hot)]
    public VariableResiduals Run(ReadOnlySpan<double> slopes, double typicalSlope, double mostSlope, ReadOnlySpan<double> nearbyChanges)
    {
        ReadOnlySpan<double> x = probe.Point, lower = program.Lower, upper = program.Upper;
        ReadOnlySpan<double> gradient = lagrangian.Gradient, forces = lagrangian.Forces;
        (double violation, double stationarity, double distance, double gap) = (0, 0, 0, 0);
        (double perUnit, double perTolerance) = (1 / probe.Unit, 1 / tolerance);
        double typical = Math.Min(typicalSlope, mostSlope) + double.Epsilon;

        // A steep barrier needs multipliers as large as its slopes. Their round-off is allowed for, and no more.
        double barrierSlope = typicalSlope > mostSlope ? typicalSlope : 0;
        (double share, double mostShare) = (RoundOff.ShareAt(tolerance), RoundOff.ShareAt(tolerance) * MostRoundOff / RoundOff.OfSolve);
        for (int i = 0; i < x.Length; i++)
        {
            (double aboveLower, double belowUpper) = (x[i] - lower[i], upper[i] - x[i]);
            violation = double.MaxNative(violation, -double.MinNative(aboveLower, belowUpper));
            double scale = slopes[i] == 0
                ? typical
                : double.MaxNative(slopes[i], double.MinNative(typical, ObjectiveScale.MostBorrowed * (slopes[i] + forces[i])));
            double visible = double.MaxNative(scale, barrierSlope);
            double lost = double.MaxNative((RoundOff.Single * forces[i]) - (MostRoundOff * visible), 0);
            double force = Math.Abs(gradient[i]), room = gradient[i] > 0 ? aboveLower : belowUpper;
            room = double.MaxNative(force < lost ? double.MaxNative(aboveLower, belowUpper) : room, 0);
            scale += double.MinNative(share * forces[i], mostShare * visible);
            scale += nearbyChanges.IsEmpty ? 0 : nearbyChanges[i] * perTolerance;
            double residual = (force + lost) / scale;
            if (room * perUnit < residual)
            {
                distance = double.MaxNative(distance, room);
                gap += room * (force + lost);
            }
            else if (lower[i] < upper[i] && !(residual <= stationarity))
            {
                stationarity = double.IsNaN(residual) ? double.PositiveInfinity : residual;
            }
        }

        return new VariableResiduals(
            double.IsFinite(typical) ? stationarity : double.PositiveInfinity,
            double.IsFinite(probe.Length) ? violation * perUnit : double.NaN,
            distance * perUnit,
            gap);
    }
}
