using RiskModelDsl.Certification;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>
/// An asset with no risk and no part in the denominator leaves a ratio as it is, so the optima form a segment: the same risky mix
/// beside more or less cash. This moves to the end that has the least, where the certificate is asked again.
/// </summary>
internal static class LeastCash
{
    /// <summary>What evaluating a constraint that holds exactly can leave as its relative violation.</summary>
    private const double Rounding = 1e-14;

    /// <summary>A shorter part of the way is the rounding of a constraint that binds, and no tie.</summary>
    private const double LeastStep = 1e-9;

    public static PortfolioCandidate Of(PortfolioCandidate candidate, double tolerance)
    {
        int[] riskless = Riskless.Among(candidate.Valuation.Scope.Market.Covariance.RootDiagonal);
        foreach (int asset in riskless.Where(asset => candidate.Weights[asset] != 0 && !HasBudget(candidate, asset)))
        {
            candidate = candidate.Mandate.FixedBudget is null ? Sell(candidate, asset, riskless, 0, tolerance) : candidate;
            double risky = Vectors.Sum(candidate.Weights) - riskless.Sum(each => candidate.Weights[each]);
            double growth = candidate.Weights[asset] / risky;
            candidate = growth is > -1 and not 0 and < double.PositiveInfinity
                ? Sell(candidate, asset, riskless, growth, tolerance)
                : candidate;
        }

        return candidate;
    }

    private static bool HasBudget(PortfolioCandidate candidate, int asset) => candidate.Compiled.Problem.Goal.Budgeting is { } budgeting
        && budgeting.BudgetedParts.Select(budgeting.ExposureRow).Any(row => row.Indices.Contains(asset));

    /// <summary>Sells as much of the asset as the rules allow. Selling all of it raises the risky weights by the share growth.</summary>
    private static PortfolioCandidate Sell(PortfolioCandidate candidate, int asset, int[] riskless, double growth, double tolerance)
    {
        double[] PointAt(double sold)
        {
            double[] point = Vectors.Scaled(candidate.Solution.Point, 1 + (sold * growth));
            Array.ForEach(riskless, each => point[each] = candidate.Solution.Point[each] * (each == asset ? 1 - sold : 1));

            // Epigraphs follow the weights that were sold, and the user's variables stay.
            return candidate.Compiled.Sources.Any(source => source.IsEpigraph) || candidate.Valuation.Variables is not null
                ? candidate.Compiled.PointAt(candidate.Compiled.WeightsAt(point), candidate.Valuation.Variables)
                : point;
        }

        bool IsAllowed(double sold)
        {
            Valuation at = candidate.Compiled.ValuationAt(PointAt(sold));
            return candidate.Mandate.Zip(candidate.Residuals)
                .All(pair => pair.First.Evaluate(at).Holds(Math.Max(pair.Second.RelativeViolation, 0) + Rounding));
        }

        double allowed = IsAllowed(1) ? 1 : IsAllowed(LeastStep) ? Bisection.LastInside(0, 1, IsAllowed) : 0;

        // All optima share their multipliers, up to the degree of the numerator.
        double[] multipliers = Vectors.Scaled(candidate.Solution.Multipliers, candidate.Compiled.IsSquared ? 1 + (allowed * growth) : 1);
        return allowed > 0
            && PortfolioCandidate.Of(
                candidate.Compiled, candidate.Solution with { Point = PointAt(allowed), Multipliers = multipliers }, tolerance)
                is { Certificate.Verified: true } moved
            ? moved
            : candidate;
    }
}
