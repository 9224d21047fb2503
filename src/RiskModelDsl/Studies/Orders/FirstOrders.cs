using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Studies;

/// <summary>
/// Finds good orders quickly, for a book of any size: each asset is decided by itself at the rows' prices, and a local search mends
/// the rest. A rule that is not linear is read by its definition alone, and each time that it is broken, its tangent becomes a row.
/// </summary>
internal static class FirstOrders
{
    private const int MostRounds = 16;

    /// <summary>The step of a difference quotient, as a weight.</summary>
    private const double Step = 1e-7;

    /// <summary>The rules leave room for this many times the costs, which are known only afterwards.</summary>
    private const double CostRoom = 1.02;

    /// <summary>
    /// A tangent is moved in by this share of the violation, and by twice as much each round, since the rule curves away.
    /// </summary>
    private const double FirstMargin = 0.02, MostMargin = 0.5;

    /// <summary>The most elements of a rule on a vector that get a tangent in one round.</summary>
    private const int MostElements = 4;

    private const int Halvings = 7;

    /// <returns>The trades, if any were found; and whether a rule that is not linear came into play.</returns>
    public static (double[]? Trades, bool MetCurves) Find(OrderTerms terms, TradePrices atNoCost, Ledger ledger)
    {
        double cost = CostRoom * terms.CostOf(atNoCost.Trades());
        List<TradeRow> tangents = [];
        TradeProblem Stated() =>
            terms.ToProblem(cost) is var linear && tangents.Count > 0 ? linear with { Rows = [.. linear.Rows, .. tangents] } : linear;
        for (int round = 0; round < MostRounds && Search(Stated()) is { } trades; round++)
        {
            if (ledger.Accepted(trades) is { } accepted)
            {
                return (accepted, tangents.Count > 0);
            }

            TradeRow[] more = [.. Tangents(terms, trades, Math.Min(FirstMargin * Math.Pow(2, round), MostMargin))];
            if (more.Length == 0 && terms.CostOf(trades) <= cost)
            {
                break;
            }

            tangents.AddRange(more);
            cost = Math.Max(cost, CostRoom * terms.CostOf(trades));
        }

        double[]? partWay = PartWay(Stated(), ledger)
            ?? (tangents.Count > 0 ? PartWay(terms.ToProblem(cost), ledger) : null);
        return (partWay ?? ledger.Accepted(new double[terms.Count]), tangents.Count > 0);
    }

    private static double[]? Search(TradeProblem problem)
    {
        LongWork.ThrowIfStopped();
        return problem.IsPlainlyInfeasible() ? null : TradeMoves.Search(problem, new TradePrices(problem));
    }

    // With few orders, each tangent only moves the search to other assets. Orders that go part of the way stay nearer to the holdings.
    private static double[]? PartWay(TradeProblem problem, Ledger ledger)
    {
        (double allowed, double barred, double[]? best) = (0, 1, null);
        for (int step = 0; step < Halvings; step++)
        {
            double share = (allowed + barred) / 2;
            TradeMenu[] menus = Array.ConvertAll(problem.Menus, menu => menu with { Wanted = share * menu.Wanted });
            double[]? trades = Search(problem with { Menus = menus }) is { } found ? ledger.Accepted(found) : null;
            (allowed, barred, best) = trades is null ? (allowed, share, best) : (share, barred, trades);
        }

        return best;
    }

    private static IEnumerable<TradeRow> Tangents(OrderTerms terms, double[] trades, double margin)
    {
        double[] weights = terms.Weights(trades);
        foreach (Limit limit in terms.OtherRules.Where(rule => rule.Shape != Shape.Integer).Select(rule => rule.Limit))
        {
            (int Index, Residual Item)[] broken = [.. limit.Elements(terms.At(weights)).Index()
                .Where(each => !each.Item.Holds(TradeMenu.Allowance) && double.IsFinite(each.Item.Violation))
                .OrderByDescending(each => each.Item.RelativeViolation).Take(MostElements)];
            double[] ValuesWith(int asset, double step)
            {
                LongWork.ThrowIfStopped();
                return limit.Value.Evaluate(terms.At([.. weights.AsSpan(0, asset), weights[asset] + step, .. weights.AsSpan(asset + 1)]));
            }

            double[][] Stepped(double step) => broken.Length == 0 ? [] : [.. weights.Select((_, i) => ValuesWith(i, step))];
            (double[][] above, double[][] below) = (Stepped(Step), Stepped(-Step));
            foreach ((int j, Residual residual) in broken)
            {
                double perStep = Math.Sign(residual.Value - residual.Bound) / Step;
                Usage[] usages = [.. trades.Select((units, i) => Slopes(
                    (above[i][j] - residual.Value) * perStep, (residual.Value - below[i][j]) * perStep, units == 0))];
                double used = usages.Select((usage, i) => usage.Of(weights[i] - terms.Current[i])).Sum();
                yield return new(Vectors.Range(usages.Length), usages, used - ((1 + margin) * residual.Violation), 0);
            }
        }
    }

    // Turnover has a kink where nothing is traded, and there each side keeps its own slope. Past the end of a domain there is none.
    private static Usage Slopes(double up, double down, bool isUntraded)
    {
        (up, down) = (double.IsFinite(up) ? up : down, double.IsFinite(down) ? down : up);
        return double.IsFinite(up) ? new Usage((up + down) / 2, isUntraded ? Math.Max(up - down, 0) / 2 : 0) : default;
    }
}
