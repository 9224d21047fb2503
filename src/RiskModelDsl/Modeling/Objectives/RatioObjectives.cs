using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

internal sealed record MaxSharpeObjective : Objective
{
    public override string Name => "max_sharpe";

    public override void Check(Scope scope) => Require.ExcessReturns(scope.Market, Name);

    public override Goal ToGoal(Scope scope, Mandate mandate) =>
        new RatioGoal(new LinearDenominator(Require.ExcessReturns(scope.Market, Name), "expected return above the risk-free rate"))
        {
            IsInverse = true,
        };
}

internal sealed record MaxRatioObjective : Objective
{
    public override string Name => "max_ratio";

    public override void Check(Scope scope) => Require.ExcessReturns(scope.Market, Name);

    public override Goal ToGoal(Scope scope, Mandate mandate) =>
        new RatioGoal(new LinearDenominator(Require.ExcessReturns(scope.Market, Name), "expected return above the risk-free rate"))
        {
            IsReturnOverRisk = true,
        };
}

internal sealed record MaxDiversificationObjective : Objective
{
    public override string Name => "max_diversification";

    public override Goal ToGoal(Scope scope, Mandate mandate) =>
        new RatioGoal(new LinearDenominator([.. scope.Market.Covariance.RootDiagonal], "weighted average volatility")) { IsInverse = true };
}
