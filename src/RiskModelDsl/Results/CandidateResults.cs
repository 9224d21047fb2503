using RiskModelDsl.Certification;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Results;

/// <summary>The last step from a certified point to what the user is given.</summary>
internal static class CandidateResults
{
    // A smaller miss of a risk share is within what the certificate's tolerance leaves, and earns no warning.
    private const double NegligibleMiss = 1e-6;

    public static Result ToResult(this PortfolioCandidate candidate, Status status = Status.Optimal) => new(status, "")
    {
        Candidate = candidate,
        Valuation = candidate.Valuation,
        Certificate = candidate.Certificate,
        BudgetError = candidate.Miss?.Largest,
        Warnings = candidate.Miss is { Largest: > NegligibleMiss } miss && !PortfolioCandidate.MustMeetBudgets(candidate.Compiled.Problem)
            ? [Missed(candidate, miss)]
            : [],
        Details = new(() =>
        {
            (double value, double slope) = candidate.Objective(candidate);
            Dictionary<Limit, double[]> prices = ShadowPrices.Of(candidate, slope);
            return (value, RuleReports.Of(
                candidate.Compiled.Problem.Stated.All, candidate.Valuation, candidate.Tolerance,
                rule => prices.GetValueOrDefault(rule.Limit)));
        }),
    };

    private static string Missed(PortfolioCandidate candidate, BudgetMiss miss)
    {
        bool overFactors = candidate.Compiled.Problem.Goal.Budgeting?.Split.Factors is not null;

        // Under a target the scale is free, so a budget can bend the mix, and the cap on the risk itself cannot.
        bool isLevered = candidate.Compiled.Problem.Goal is SumGoal { ReportsExponential: true };
        bool MayCauseMiss(Rule rule) =>
            (rule.Kind == RuleKind.Further && !(isLevered && rule.Limit.Value is RiskOf { IsOfPortfolio: true }))
            || (isLevered && rule.Kind == RuleKind.Budget) || (overFactors && rule.Kind == RuleKind.Sides);
        string[] binding =
            [.. candidate.Mandate.Where((rule, k) => MayCauseMiss(rule) && candidate.Residuals[k].IsBinding).Select(rule => rule.Name)];
        return FormattableString.Invariant(
            $"The risk budgets are not met: the largest miss is {100 * miss.Largest:G3} percentage points of risk share, on '{miss.Part}'.")
            + (binding.Length > 0 ? $" The binding constraints are: {Spelling.List(binding)}." : "");
    }
}
