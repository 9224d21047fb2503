using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

internal sealed record GivenWeightsObjective(ModelVector Weights) : Objective
{
    public override string Name => "weights";

    public override void Check(Scope scope) => Weights.Resolve(scope.Assets, Name);

    public override Goal ToGoal(Scope scope, Mandate mandate) => new GivenGoal([.. scope.Held(Weights).Resolve(scope.Assets, Name)]);

    public override Objective Rebind(Rebinding rebinding) => new GivenWeightsObjective(rebinding.Map(Weights, VectorRole.Holdings));
}

internal sealed record EqualWeightObjective : Objective
{
    public override string Name => "equal_weight";

    public override Goal ToGoal(Scope scope, Mandate mandate) =>
        new GivenGoal(Vectors.Filled(scope.Assets.Count, (mandate.FixedBudget ?? scope.Cash?.FullInvestment ?? 1) / scope.Assets.Count));
}

internal sealed record InverseVolatilityObjective(ModelVector Budgets) : Objective
{
    public override string Name => "inverse_volatility";

    public override void Check(Scope scope) => Require.Shares(Budgets, scope.Assets);

    public override Goal ToGoal(Scope scope, Mandate mandate)
    {
        double[] budgets = Require.Shares(Budgets, scope.Assets);
        string[] riskless =
            [.. Riskless.Among(scope.Market.Covariance.RootDiagonal).Where(i => budgets[i] > 0).Select(i => scope.Assets[i])];
        if (riskless.Length > 0)
        {
            return new ImpossibleGoal(
                $"The volatility of {Spelling.List(riskless)} is 0, so it has no inverse. Give it a budget of 0, or leave it out.");
        }

        double[] weights =
            [.. budgets.Zip(scope.Market.Volatilities, (budget, volatility) => budget > 0 ? Math.Sqrt(budget) / volatility : 0)];
        return new GivenGoal(Vectors.Scaled(weights, (mandate.FixedBudget ?? scope.Cash?.FullInvestment ?? 1) / Vectors.Sum(weights)));
    }

    public override Objective Rebind(Rebinding rebinding) => new InverseVolatilityObjective(rebinding.Map(Budgets, VectorRole.Budgets));
}
