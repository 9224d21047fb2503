using RiskModelDsl.Modeling;

namespace RiskModelDsl;

// Each of these replaces the objective.
public sealed partial class Model
{
    /// <summary>
    /// Finds the weights whose risk contributions satisfy RCᵢ ∝ bᵢ (xᵢ/bᵢ)^((1+α)/2), or the best fit where a constraint binds.
    /// </summary>
    /// <param name="budgets">b: non-negative, equal by default, and rescaled to sum to 1.</param>
    /// <param name="alpha">α ≤ 1. At −1 the shares equal the budgets; 1 is the least risk, and −∞ the least risky y ≥ b.</param>
    /// <param name="over">What the budgets are for.</param>
    /// <param name="within">How a group's budget is spread over its members.</param>
    /// <param name="signs">±1 for each asset or factor. Over assets they replace long-only and the budget, and Σ|x| = 1.</param>
    /// <param name="fit">What is meant when the budgets cannot all be met.</param>
    public Model RiskBudget(
        ModelVector? budgets = null,
        double alpha = -1,
        Over over = Over.Assets,
        Within within = Within.Equal,
        ModelVector? signs = null,
        Fit fit = Fit.Ratio) =>
        WithObjective(new RiskBudgetObjective(budgets ?? ModelVector.Equal, alpha, over, within, signs, fit));

    /// <summary>Makes xᵢ^γ σᵢ^(−δ) ∂R/∂xᵢ equal over the assets held (Jurczenko, Michel and Teiletche).</summary>
    /// <param name="gamma">γ ≥ 0. With δ = 0: 0 is minimum risk, 1 risk parity, and ∞ usually equal weights.</param>
    /// <param name="delta">δ. With γ = 0, 1 is the most diversified portfolio.</param>
    /// <param name="characteristic">Positive numbers that replace the volatilities σ.</param>
    public Model RiskBased(double gamma = 1, double delta = 0, ModelVector? characteristic = null) =>
        WithObjective(new RiskBasedObjective(gamma, delta, characteristic));

    /// <summary>Minimises a convex quantity.</summary>
    public Model Minimize(Quantity quantity) => WithObjective(new FormulaObjective(quantity, Maximises: false));

    /// <summary>Minimises the risk R.</summary>
    public Model MinRisk() => WithObjective(new MinRiskObjective());

    /// <summary>Maximises μᵀx.</summary>
    public Model MaxReturn() => WithObjective(new MeanVarianceObjective(0));

    /// <summary>Maximises μᵀx − λ/2 xᵀΣx.</summary>
    /// <param name="riskAversion">λ ≥ 0.</param>
    public Model MeanVariance(double riskAversion) => WithObjective(new MeanVarianceObjective(riskAversion));

    /// <summary>Maximises μᵀx/σ(x).</summary>
    public Model MaxSharpe() => WithObjective(new MaxSharpeObjective());

    /// <summary>Maximises μᵀx/R(x), with both over the measure's period: the ratios of Sortino, Calmar and their kin.</summary>
    public Model MaxRatio() => WithObjective(new MaxRatioObjective());

    /// <summary>Maximises σᵀx/σ(x).</summary>
    public Model MaxDiversification() => WithObjective(new MaxDiversificationObjective());

    /// <summary>Spreads the risk contributions as evenly as the index can tell. The answer is a local optimum.</summary>
    public Model MinConcentration(ConcentrationIndex index = ConcentrationIndex.Herfindahl, Over over = Over.Assets) =>
        WithObjective(new MinConcentrationObjective(index, over));

    /// <summary>Analyses these weights. If they break a stated constraint, the result is infeasible.</summary>
    public Model Weights(ModelVector weights) => WithObjective(new GivenWeightsObjective(weights));

    /// <summary>Analyses equal weights.</summary>
    public Model EqualWeight() => WithObjective(new EqualWeightObjective());

    /// <summary>Analyses weights in proportion to √bᵢ/σᵢ, which meet the budgets b if nothing is correlated.</summary>
    public Model InverseVolatility(ModelVector? budgets = null) =>
        WithObjective(new InverseVolatilityObjective(budgets ?? ModelVector.Equal));
}
