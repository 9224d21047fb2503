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
    // How many times the slope of the rest of the objective a barrier's may count for, on the other variables.
    private const double MostSteepness = 10;

    public static KktReport Run(ConvexProgram program, Solution solution, double tolerance) =>
        Run(program, solution, new Probe(solution.Point, program), tolerance);

    public static KktReport Run(ConvexProgram program, Solution solution, Probe probe, double tolerance)
    {
        var lagrangian = new Lagrangian(probe, solution, RoundOff.ShareAt(tolerance));
        double objectiveParts = lagrangian.AddObjective(program.Objective);
        double mostSlope = MostSteepness * SlopeBesideBarriers(program.Objective, solution, probe);
        var scale = ObjectiveScale.Of(lagrangian.Slopes, lagrangian.Slopes, probe, objectiveParts);
        double typicalSlope = Math.Min(scale.Slope, mostSlope);

        var residuals = default(Residuals);
        double[] multipliers = new double[program.Rows.Count];
        for (int r = 0; r < multipliers.Length; r++)
        {
            Row row = program.Rows[r];
            double given = r < solution.Multipliers.Length && typicalSlope > 0 ? solution.Multipliers[r] : 0;
            multipliers[r] = double.IsFinite(given > 0 ? row.Upper : row.Lower) ? given : 0;
            (double value, double size) = lagrangian.AddRow(row, multipliers[r]);
            AddRow(ref residuals, row, value, size, multipliers[r], typicalSlope * probe.Unit);
        }

        residuals.Gap += lagrangian.Shortfall;
        var variables = new VariableCheck(program, lagrangian, probe, tolerance);
        Certificate certificate = residuals.With(variables.Run(lagrangian.Slopes, scale.Slope, mostSlope, []), scale.Size);
        certificate = certificate.JudgedAt(tolerance);
        if (!certificate.Verified && NearbySlopes.Of(program, multipliers, probe, lagrangian.Gradient, tolerance) is { } nearby)
        {
            // A slope that is gone after so small a move is no yardstick for what is left.
            double[] slopes = nearby.Remaining(lagrangian.Slopes);
            scale = ObjectiveScale.Of(lagrangian.Slopes, slopes, probe, objectiveParts);
            residuals.Gap += nearby.Shortfall;
            Certificate second = residuals.With(variables.Run(slopes, scale.Slope, mostSlope, nearby.Changes), scale.Size);
            certificate = second.Worst <= certificate.Worst ? second.JudgedAt(tolerance) : certificate;
        }

        return new KktReport(certificate, multipliers, lagrangian.Gradient);
    }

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
        return ObjectiveScale.Of(others.Slopes, others.Slopes, probe, 0).Slope is > 0 and var slope ? slope : double.PositiveInfinity;
    }

    private static void AddRow(ref Residuals residuals, Row row, double value, double size, double multiplier, double priceUnit)
    {
        size = Math.Max(size, double.Epsilon);
        residuals.Feasibility = Math.Max(residuals.Feasibility, Math.Max(row.Lower - value, value - row.Upper) / size);
        if (multiplier != 0)
        {
            double slack = Math.Max(Math.Abs(value - (multiplier > 0 ? row.Upper : row.Lower)) - (RoundOff.OfRow * size), 0);
            double price = Math.Abs(multiplier) * size / priceUnit;
            residuals.Complementarity = Math.Max(residuals.Complementarity, row.IsEquality ? 0 : Math.Min(price, slack / size));
            residuals.Gap += Math.Abs(multiplier) * slack;
        }
    }

    // Those of the rows and the subgradients. The gap is still in the objective's units.
    private struct Residuals
    {
        public double Feasibility;
        public double Complementarity;
        public double Gap;

        public readonly Certificate With(VariableResiduals variables, double objectiveSize) => new()
        {
            Stationarity = variables.Stationarity,
            Feasibility = Math.Max(Feasibility, variables.Feasibility),
            Complementarity = Math.Max(Complementarity, variables.Complementarity),
            Gap = Gap + variables.Gap == 0 ? 0 : (Gap + variables.Gap) / objectiveSize,
        };
    }
}
