using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Testing.Judging;

/// <summary>Roncalli's (2013) results on risk budgets with R = −μᵀx + c σ(x).</summary>
internal static class ScaleTheorems
{
    public static void Existence(Subject subject)
    {
        double[] budgets = subject.PositiveBudgets();
        Model model = subject.Plain().RiskBudget(budgets);
        double best = BestSharpeRatio(model);

        Result above = Demand.Solved(At(model, best > 0 ? 1.1 * best : 0.1), "A scale above the best Sharpe ratio");
        Demand.That(
            above is { Status: Status.Optimal, Portfolio.Risk: > 0 }, $"Above the best Sharpe ratio of {best:G7} the result is {above}");
        double miss = above.Portfolio.Assets.Zip(budgets, (asset, budget) => Math.Abs(asset.RiskShare - budget ?? 1)).Max();
        Demand.That(miss <= Demand.Accuracy(model), $"Above the best Sharpe ratio of {best:G7} a budget is missed by {miss:G3}.");
        if (best > 0)
        {
            Result below = At(model, 0.9 * best).Solve();
            Demand.That(
                below is { Status: Status.NoSolution } or { Status: Status.LocalOptimum, Portfolio.Risk: < 0 },
                $"Below the best Sharpe ratio of {best:G7} the result is {below}");
        }
    }

    public static void Scale(Subject subject)
    {
        double[] budgets = subject.PositiveBudgets();
        Model model = subject.Plain().WithRisk(RiskMeasure.Volatility).RiskBudget(budgets);
        (Market market, double[] mu) = (model.Market, model.Market.ExcessReturns!);
        double c = 1 + (2 * BestSharpeRatio(model));
        Portfolio plain = Demand.Solved(model, "Volatility").Portfolio;
        double vast = 1e9 * (c + (mu.Max(Math.Abs) / plain.Volatility));
        Demand.Gives(At(model, vast), plain.ToArray(), "A vast scale");

        double[] implied = [.. plain.Assets.Select(asset => asset.MarginalRisk / 2)];
        Demand.Gives(At(On(model, market.WithExpectedReturns(implied)), 1), plain.ToArray(), "Taking the implied returns as expected");

        double[] yearly = Demand.Solved(At(model, c), "The standard-deviation measure").Portfolio.ToArray();
        Demand.Gives(model.WithRisk(RiskMeasure.StandardDeviation(2 * c, horizon: 4)), yearly, "Twice the scale over four years");

        Portfolio least = Demand.Solved(At(model, c).MinRisk(), "The least risk").Portfolio;
        Demand.Gives(model.MeanVariance(c / least.Volatility), least.ToArray(), "Mean-variance with a risk aversion of c/σ");

        Market comonotonic = Market.FromVolatilities(market.Volatilities, 1, market.Assets).WithExpectedReturns(mu);
        double[] formula = [.. budgets.Select((budget, i) => budget / ((c * market.Volatilities[i]) - mu[i]))];
        Demand.Gives(At(On(model, comonotonic), c), formula, "A correlation of 1");
    }

    private static Model At(Model model, double scale) => model.WithRisk(RiskMeasure.StandardDeviation(scale));

    private static Model On(Model model, Market market) =>
        model.Rebind(new Rebinding(model.Scope, market, Vectors.Range(market.Assets.Count)));

    private static double BestSharpeRatio(Model model) =>
        model.Market.ExcessReturns!.Max() > 0 ? Demand.Solved(model.MaxSharpe(), "The best Sharpe ratio").Portfolio.SharpeRatio!.Value : 0;
}
