using RiskModelDsl.Certificates;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certification;

/// <summary>
/// The whole certificate of a problem's point. The KKT conditions cannot see a mistake in compilation, so the model's own constraints
/// and its budget equation are evaluated again, on the final weights.
/// </summary>
internal sealed record PortfolioCandidate(Solution Solution, Probe Probe, KktReport Report, Compiled Compiled, Valuation Valuation)
    : Candidate(Solution, Probe, Report)
{
    /// <summary>The rules that the weights were held against.</summary>
    public Mandate Mandate { get; private init; } = Compiled.Problem.Mandate;

    /// <summary>One for each of those rules.</summary>
    public Residual[] Residuals { get; private init; } = [];

    public BudgetMiss? Miss { get; init; }

    /// <summary>The objective that the user is shown, and its derivative by the program's objective.</summary>
    public Func<PortfolioCandidate, (double Value, double Slope)> Objective { get; init; } = ObjectiveValue.Of;

    /// <summary>False where the true multipliers would overflow, and smaller ones stood in for them.</summary>
    public bool HasPrices { get; init; } = true;

    public double Tolerance { get; private init; }

    public double[] Weights => Valuation.Weights;

    /// <summary>Checks a point of the compiled program against its goal.</summary>
    public static PortfolioCandidate Of(Compiled compiled, Solution solution, double tolerance) =>
        Of(compiled, compiled.TangentAt, solution, tolerance);

    /// <param name="compiled">The problem.</param>
    /// <param name="tangent">The convex program that has the problem's KKT conditions at a point.</param>
    /// <param name="solution">The point, with multipliers for that program.</param>
    /// <param name="tolerance">The pass mark.</param>
    public static PortfolioCandidate Of(Compiled compiled, Func<Probe, ConvexProgram> tangent, Solution solution, double tolerance) =>
        Snapping.Checked(compiled.Program, solution, compiled.Divisor?.Barrier, moved => Checked(compiled, tangent, moved, tolerance));

    private static PortfolioCandidate Checked(Compiled compiled, Func<Probe, ConvexProgram> tangent, Solution solution, double tolerance)
    {
        var probe = new Probe(solution.Point, compiled.Program);
        KktReport report = KktCheck.Run(tangent(probe), solution, probe, tolerance);

        Problem problem = compiled.Problem;
        double[]? riskDual = problem.Risk.IsVolatility
            ? null
            : compiled.RiskTerms.Select(solution.DualOf).LastOrDefault(dual => dual is not null);
        double[] weights = compiled.WeightsAt(solution.Point);
        var valuation = new Valuation(problem.Scope, problem.Risk, weights, weights == solution.Point ? probe : null, riskDual)
        {
            Variables = compiled.VariablesAt(solution.Point),
        };
        BudgetMiss? miss = problem.Goal.Budgeting?.MissAt(valuation);
        if (miss is { } budgets && MustMeetBudgets(problem))
        {
            double stationarity = Math.Max(report.Certificate.Stationarity, budgets.Relative);
            report = report with { Certificate = report.Certificate with { Stationarity = stationarity } };
        }

        return new PortfolioCandidate(solution, probe, report, compiled, valuation) { Miss = miss }.Under(problem.Mandate, tolerance);
    }

    /// <summary>
    /// The same weights, held against a mandate. If they were optimal under fewer rules and pass, they are optimal under these.
    /// </summary>
    public PortfolioCandidate Under(Mandate mandate, double tolerance)
    {
        var residuals = new Residual[mandate.Count];
        double violation = Certificate.Feasibility;
        for (int k = 0; k < residuals.Length; k++)
        {
            residuals[k] = mandate[k].Evaluate(Valuation);
            violation = Math.Max(violation, residuals[k].RelativeViolation);
        }

        Certificate certificate = (Certificate with { Feasibility = violation }).JudgedAt(tolerance);
        return this with
        {
            Mandate = mandate,
            Residuals = residuals,
            Tolerance = tolerance,
            Report = Report with { Certificate = certificate },
        };
    }

    // Then the certificate holds the weights to the budget equation, and what is left of a miss is rounding that a large q magnifies.
    public static bool MustMeetBudgets(Problem problem) =>
        problem is { Mandate.HasFurtherRules: false, Goal: RatioGoal { Budgeting.Split.Factors: null } };
}
