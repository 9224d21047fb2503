using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>
/// An asset with no risk and no part in the denominator leaves a ratio as it is, so the optima form a segment: the same risky mix
/// beside more or less cash. This moves to the end that has the least, where the certificate is asked again.
/// </summary>
internal static class LeastCash
{
    /// <summary>Enough halvings to find the end to the last digit.</summary>
    private const int Halvings = 52;

    /// <summary>What evaluating a constraint that holds exactly can leave as its relative breach.</summary>
    private const double Rounding = 1e-14;

    /// <summary>A shorter part of the way is the rounding of a constraint that binds, and no tie.</summary>
    private const double LeastStep = 1e-9;

    public static Answer Of(Answer answer, double tolerance)
    {
        int[] riskless = Riskless.Among(answer.Valuation.Scope.Market.Covariance.RootDiagonal);
        foreach (int asset in riskless.Where(asset => answer.Weights[asset] != 0 && !HasBudget(answer, asset)))
        {
            answer = answer.Mandate.FixedBudget is null ? Sell(answer, asset, riskless, 0, tolerance) : answer;
            double risky = Vectors.Sum(answer.Weights) - riskless.Sum(each => answer.Weights[each]);
            double growth = answer.Weights[asset] / risky;
            answer = growth is > -1 and not 0 and < double.PositiveInfinity ? Sell(answer, asset, riskless, growth, tolerance) : answer;
        }

        return answer;
    }

    private static bool HasBudget(Answer answer, int asset) => answer.Compiled.Problem.Goal.Budgeting is { } budgeting
        && budgeting.BudgetedParts.Select(budgeting.ExposureRow).Any(row => row.Indices.Contains(asset));

    /// <summary>Sells as much of the asset as the rules allow. Selling all of it raises the risky weights by the share growth.</summary>
    private static Answer Sell(Answer answer, int asset, int[] riskless, double growth, double tolerance)
    {
        double[] PointAt(double sold)
        {
            double[] point = Vectors.Scaled(answer.Solution.Point, 1 + (sold * growth));
            Array.ForEach(riskless, each => point[each] = answer.Solution.Point[each] * (each == asset ? 1 - sold : 1));

            // Epigraphs follow the weights that were sold, and the user's variables stay.
            return answer.Compiled.Sources.Any(source => source.IsEpigraph) || answer.Valuation.Variables is not null
                ? answer.Compiled.PointAt(answer.Compiled.WeightsAt(point), answer.Valuation.Variables)
                : point;
        }

        bool IsAllowed(double sold)
        {
            Valuation at = answer.Compiled.ValuationAt(PointAt(sold));
            return answer.Mandate.Zip(answer.Standings)
                .All(pair => pair.First.Evaluate(at).Holds(Math.Max(pair.Second.RelativeBreach, 0) + Rounding));
        }

        (double allowed, double barred) = IsAllowed(1) ? (1, 1) : (0, IsAllowed(LeastStep) ? 1 : 0);
        for (int step = 0; step < Halvings && allowed < barred; step++)
        {
            double middle = (allowed + barred) / 2;
            (allowed, barred) = IsAllowed(middle) ? (middle, barred) : (allowed, middle);
        }

        // All optima share their multipliers, up to the degree of the numerator.
        double[] multipliers = Vectors.Scaled(answer.Solution.Multipliers, answer.Compiled.IsSquared ? 1 + (allowed * growth) : 1);
        return allowed > 0
            && Answer.Of(answer.Compiled, answer.Solution with { Point = PointAt(allowed), Multipliers = multipliers }, tolerance)
                is { Certificate.Verified: true } moved
            ? moved
            : answer;
    }
}
