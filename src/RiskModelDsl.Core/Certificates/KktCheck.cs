using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>The certificate of a point, and the multipliers that it accepted.</summary>
/// <param name="Certificate">The residuals.</param>
/// <param name="RowMultipliers">The backend's, without those of a sign that the row cannot have.</param>
/// <param name="ReducedCosts">The Lagrangian's gradient. At a bound, it is the objective's change per unit rise of that bound.</param>
internal sealed record KktReport(Certificate Certificate, double[] RowMultipliers, double[] ReducedCosts);

/// <summary>
/// Checks the Karush-Kuhn-Tucker conditions from the program, the point and the multipliers alone. For a convex program they prove
/// that the point is optimal. No residual changes when the objective or a row is rescaled.
/// </summary>
internal static class KktCheck
{
    private const double RoundingOfRow = 2e-15;
    private const double MostSteepness = 10;

    public static KktReport Run(ConvexProgram program, Solution solution, double tolerance) =>
        Run(program, solution, new Probe(solution.Point, program), tolerance);

    public static KktReport Run(ConvexProgram program, Solution solution, Probe probe, double tolerance)
    {
        var lagrangian = new Lagrangian(probe, solution);
        lagrangian.AddObjective(program.Objective);
        double typicalSlope = TypicalSlope(lagrangian.Slopes, probe);
        var residuals = new Residuals(ObjectiveSize(lagrangian.Slopes, probe, typicalSlope));
        typicalSlope = Math.Min(typicalSlope, MostSteepness * SlopeBesideBarriers(program.Objective, solution, probe));

        double[] multipliers = new double[program.Rows.Count];
        for (int r = 0; r < multipliers.Length; r++)
        {
            Row row = program.Rows[r];
            double given = r < solution.Multipliers.Length && typicalSlope > 0 ? solution.Multipliers[r] : 0;
            multipliers[r] = double.IsFinite(given > 0 ? row.Upper : row.Lower) ? given : 0;
            (double value, double size) = lagrangian.AddRow(row, multipliers[r]);
            AddRow(ref residuals, row, value, size, multipliers[r], typicalSlope * probe.Size);
        }

        AddVariables(ref residuals, program, lagrangian, probe, typicalSlope);
        residuals.AddToGap(lagrangian.Shortfall);
        return new KktReport(residuals.ToCertificate().JudgedAt(tolerance), multipliers, lagrangian.Gradient);
    }

    // The mean slope where the point has its mass, so that a steep variable that is not held loosens nothing.
    private static double TypicalSlope(double[] slopes, Probe probe) =>
        (Vectors.DotOfMagnitudes(slopes, probe.Point) / probe.Length) + (1e-4 * Vectors.Sum(slopes) / slopes.Length);

    private static double ObjectiveSize(double[] slopes, Probe probe, double typicalSlope) => probe.Size == probe.Length
        ? typicalSlope * probe.Size
        : Vectors.DotOfMagnitudes(slopes, probe.Point) + (1e-4 * probe.Size * Vectors.Sum(slopes) / slopes.Length);

    // A barrier's slope (b/x)^q can be astronomical on a variable that a constraint holds down. That must not loosen the test of the
    // others.
    private static double SlopeBesideBarriers(ConvexSum objective, Solution solution, Probe probe)
    {
        static bool IsSteep(Term term) => term.Function is PowerBarrier;
        if (!objective.Terms.Any(IsSteep))
        {
            return double.PositiveInfinity;
        }

        var others = new Lagrangian(probe, solution);
        others.AddObjective(new ConvexSum(objective.Linear, [.. objective.Terms.Where(term => !IsSteep(term))]));
        return TypicalSlope(others.Slopes, probe) is > 0 and var slope ? slope : double.PositiveInfinity;
    }

    private static void AddRow(ref Residuals residuals, Row row, double value, double size, double multiplier, double priceUnit)
    {
        size = Math.Max(size, 1e-300);
        residuals.Feasibility = Math.Max(residuals.Feasibility, Math.Max(row.Lower - value, value - row.Upper) / size);
        if (multiplier != 0)
        {
            double slack = Math.Max(Math.Abs(value - (multiplier > 0 ? row.Upper : row.Lower)) - (RoundingOfRow * size), 0);
            double price = Math.Abs(multiplier) * size / priceUnit;
            residuals.Complementarity = Math.Max(residuals.Complementarity, row.IsEquality ? 0 : Math.Min(price, slack / size));
            residuals.AddToGap(Math.Abs(multiplier) * slack);
        }
    }

    // A gradient that pushes a variable against a bound is that bound's multiplier if the variable is there, and a residual if not.
    [MethodImpl(Simd.Hot)]
    private static void AddVariables(
        ref Residuals residuals, ConvexProgram program, Lagrangian lagrangian, Probe probe, double typicalSlope)
    {
        ReadOnlySpan<double> x = probe.Point, lower = program.Lower, upper = program.Upper;
        ReadOnlySpan<double> gradient = lagrangian.Gradient, slopes = lagrangian.Slopes, allowance = lagrangian.Allowance;
        (double breach, double stationarity, double distance, double gap) = (0, 0, 0, 0);
        (double inverseSize, double leastScale) = (1 / probe.Size, typicalSlope + double.Epsilon);
        for (int i = 0; i < x.Length; i++)
        {
            (double aboveLower, double belowUpper) = (x[i] - lower[i], upper[i] - x[i]);
            breach = double.MaxNative(breach, -double.MinNative(aboveLower, belowUpper));
            double room = double.MaxNative(gradient[i] > 0 ? aboveLower : belowUpper, 0);
            double residual = Math.Abs(gradient[i]) / (double.MaxNative(slopes[i], leastScale) + allowance[i]);
            if (room * inverseSize < residual)
            {
                distance = double.MaxNative(distance, room);
                gap += room * Math.Abs(gradient[i]);
            }
            else if (lower[i] < upper[i] && !(residual <= stationarity))
            {
                stationarity = double.IsNaN(residual) ? double.PositiveInfinity : residual;
            }
        }

        residuals.Stationarity = stationarity;
        residuals.Feasibility = Math.Max(residuals.Feasibility, double.IsFinite(probe.Length) ? breach * inverseSize : double.NaN);
        residuals.Complementarity = Math.Max(residuals.Complementarity, distance * inverseSize);
        residuals.AddToGap(gap);
    }

    private struct Residuals(double objectiveSize)
    {
        public double Stationarity;
        public double Feasibility;
        public double Complementarity;
        private double gap;

        public void AddToGap(double product) => gap += product == 0 ? 0 : product / objectiveSize;

        public readonly Certificate ToCertificate() =>
            new() { Stationarity = Stationarity, Feasibility = Feasibility, Complementarity = Complementarity, Gap = gap };
    }
}
