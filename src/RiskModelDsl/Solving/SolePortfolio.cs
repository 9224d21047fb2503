using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>
/// Sees when a priority leaves one portfolio. A rule with a positive price binds at every optimum, so a volatility that it caps is the same
/// at all of them. The optima form a convex set, and a definite variance is strictly convex, so there is only one. It is the answer
/// whatever the objective. As a further program it would have no interior, no finite prices, and perhaps no finite objective.
/// </summary>
internal static class SolePortfolio
{
    /// <summary>A price below this, with each rule in its own unit, may be what a backend left of 0.</summary>
    private const double LeastPrice = 1e-3;

    /// <summary>The answer to the problem; null if the priority may leave a choice.</summary>
    /// <param name="problem">The problem, with its own goal.</param>
    /// <param name="level">The rules of the priority.</param>
    /// <param name="least">The solve that made their total violation least.</param>
    public static Result? Of(Problem problem, Rule[] level, Result least)
    {
        if (least is not { Status: Status.Optimal, Candidate: { } candidate } || !IsUnique(problem, level, candidate))
        {
            return null;
        }

        (Valuation at, int? priority) = (candidate.Valuation, level[0].Constraint.Softness!.Priority);
        return least with
        {
            BudgetError = problem.Goal.Budgeting?.MissAt(at)?.Largest,
            Warnings =
            [
                FormattableString.Invariant($"Priority {priority} leaves only one portfolio, so the objective has no choice. ")
                    + "To leave it one, relax the rule that gave way.",
            ],
            Details = new(() => (
                ObjectiveValue.At(problem.Goal, at) ?? double.NaN, RuleReports.Of(problem.Stated.All, at, candidate.Tolerance, _ => null))),
        };
    }

    private static bool IsUnique(Problem problem, Rule[] level, PortfolioCandidate candidate)
    {
        Valuation at = candidate.Valuation;
        if (problem.IsInteger || ChoosesVariables(problem) || level.Any(rule => rule.Limit.Value is Average)
            || level.All(rule => rule.Evaluate(at).Holds(candidate.Tolerance)))
        {
            return false;
        }

        double unit = level.Max(rule => rule.Evaluate(at).Unit);
        Dictionary<Limit, double[]> prices = ShadowPrices.Of(candidate, candidate.Objective(candidate).Slope);
        bool IsPriced(Rule rule) => prices.GetValueOrDefault(rule.Limit) is [var price]
            && rule.Evaluate(at) is { IsBinding: true } residual && Math.Abs(price) * residual.Unit >= LeastPrice * unit;

        // A rule that gives way has a price of 1. Beside others its volatility need only be linear over the optima, as it is along a ray
        // from 0. A fixed budget rules that out, unless a riskless asset can make up the sum.
        bool HasNoRay(Expression value) => problem.Mandate.FixedBudget is not (null or 0) && value.Arguments is [VariableBlock]
            && CovarianceOf(value, problem) is { } covariance && Riskless.Among(covariance.RootDiagonal) is [];
        bool IsSettled(Rule rule) => level.Length == 1 || (HasNoRay(rule.Limit.Value) && !rule.Evaluate(at).Holds(candidate.Tolerance));

        return candidate.Mandate.Where(IsPriced).Concat(level.Where(IsSettled))
            .Any(rule => CovarianceOf(rule.Limit.Value, problem) is { } covariance && IsDefinite(covariance, problem.Mandate));
    }

    // The weights may be settled while the user's variables are not.
    private static bool ChoosesVariables(Problem problem) => problem.Stated.SoftRules.Select(rule => rule.Limit.Value)
        .Concat(problem.Goal is SumGoal sum ? [sum.Expression] : [])
        .Any(expression => expression.Nodes().Any(node => node is VariableBlock { IsWeights: false }));

    private static SymmetricOperator? CovarianceOf(Expression value, Problem problem) => value switch
    {
        Deviation { ShortBenchmark: 0 } risk when Diagonal.Of(risk.Holdings) is { IsShiftOfWeights: true } => risk.Covariance,
        RiskOf { IsOfPortfolio: true } when problem.Risk.IsVolatility => problem.Scope.Market.Covariance,
        _ => null,
    };

    // A fixed budget settles the weight of one riskless asset.
    private static bool IsDefinite(SymmetricOperator covariance, Mandate mandate)
    {
        FactorOperator factors = covariance.AsFactors();
        int riskless = Riskless.Among(covariance.RootDiagonal).Length;
        int rank = covariance is FactorOperator ? factors.Specific.ToArray().Count(variance => variance > 0) : factors.FactorCount;
        return riskless <= (mandate.FixedBudget is null ? 0 : 1) && rank >= covariance.Dimension - riskless;
    }
}
