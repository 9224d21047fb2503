using RiskModelDsl.Numerics;

namespace RiskModelDsl.Testing.Judging;

/// <summary>Markets on which the portfolios have formulas. The strategy supplies the backend and its options.</summary>
internal static class ClosedForms
{
    public static void Judge(Subject subject)
    {
        Model model = subject.Plain().WithRisk(RiskMeasure.Volatility);
        SymmetricOperator covariance = model.Market.Covariance;
        RankOneMarket? constant = RankOneMarket.OfConstantCorrelation(covariance);
        RankOneMarket? market = constant ?? RankOneMarket.OfSingleFactor(covariance);
        Subject.Needs(market is not null, "a diagonal, constant-correlation or single-factor market");

        (double[] sigma, double[] budgets) = ([.. model.Market.Volatilities], subject.Sample.Budgets);
        double[] Power(double exponent) => Array.ConvertAll(sigma, volatility => Math.Pow(volatility, exponent));
        Demand.Gives(model.MinRisk(), market.LeastRiskPer(Power(0)), "Minimum variance");
        Demand.Gives(model.MaxDiversification(), constant is null ? market.LeastRiskPer(sigma) : Power(-1), "Maximum diversification");
        Demand.Gives(model.RiskBudget(budgets), market.Budgeted(budgets), "The risk-budget portfolio");
        if (constant is not null)
        {
            Demand.Gives(model.RiskBudget(), Power(-1), "Risk parity");
            Demand.Gives(model.RiskBased(0.25, 0.75), Power(-1), "The model at gamma = 0.25, delta = 0.75");
        }

        if (market.Strength == 0)
        {
            Demand.Gives(model.RiskBased(2, 0.5), Power((0.5 - 2) / (2 + 1)), "The model at gamma = 2, delta = 0.5");
            double[] atAlphaZero = [.. budgets.Zip(Power(-2), (budget, precision) => Math.Pow(Math.Sqrt(budget) * precision, 1 / 1.5))];
            Demand.Gives(model.RiskBudget(budgets, alpha: 0), atAlphaZero, "The model at alpha = 0");
        }
    }
}
