using RiskModelDsl.Certificates;
using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>
/// An objective made of errors alone cannot be less than where they vanish. There its gradient is 0, so the KKT conditions hold with no
/// multipliers, and the error itself is the stationarity.
/// </summary>
internal static class ZeroError
{
    public static bool Applies(Problem problem) =>
        problem.Goal is SumGoal { Expression: { IsNonConvex: true } sum }
            && sum.Terms.All(term => term.Node is ShareError or ShareConcentration);

    /// <summary>The largest error on the scale of a share; +∞ if the objective is not made of errors.</summary>
    public static double At(Problem problem, Valuation at) =>
        Applies(problem)
            ? ((SumGoal)problem.Goal).Expression.Terms.Select(term => ((ShareFunction)term.Node).Error(at)!.Value).Aggregate(Math.Max)
            : double.PositiveInfinity;

    /// <summary>The same weights as an answer to this problem, if they have no error and meet its rules.</summary>
    public static PortfolioCandidate? Certify(Problem problem, PortfolioCandidate candidate, double tolerance)
    {
        double error = At(problem, candidate.Valuation);
        if (!(error <= tolerance))
        {
            return null;
        }

        var goal = (SumGoal)problem.Goal;
        var report = new KktReport(
            new Certificate { Stationarity = error, Feasibility = candidate.Certificate.Feasibility },
            new double[candidate.Report.RowMultipliers.Length],
            Vectors.Filled(candidate.Report.ReducedCosts.Length, 0));
        PortfolioCandidate answer = (candidate with
        {
            Report = report,
            Miss = goal.Budgeting?.MissAt(candidate.Valuation),
            Objective = at => goal.Reported(goal.Expression.ValueAt(at.Valuation)),
        }).Under(problem.Mandate, tolerance);
        return answer.Certificate.Verified ? answer : null;
    }
}
