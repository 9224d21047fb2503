using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>−Σ b log_q(e/b) of the budgeted exposures e, for 0 &lt; q &lt; ∞. It is −log_q M, for their power mean M.</summary>
internal sealed class ExposureBarrier(Budgeting budgeting) : ScalarExpression
{
    public Budgeting Budgeting => budgeting;

    public PowerBarrier Function => new(budgeting.Budgets, budgeting.Q);

    /// <summary>−log_q M for any q. At 0 and at ∞, where M is linear or a least ratio, it is 1 − M.</summary>
    public static Expression Of(Budgeting budgeting, VariableBlock weights)
    {
        int[] parts = [.. budgeting.BudgetedParts];
        Expression Exposures() => weights.Mapped(
            new Labels("part", parts.Select(part => budgeting.Split.Names[part])), Array.ConvertAll(parts, budgeting.ExposureRow));
        return budgeting.Q switch
        {
            0 => Algebra.Number(1).Minus(Exposures().Total()),
            double.PositiveInfinity => Algebra.Number(1).Plus(
                new SumOfExtremes(1, Exposures().Times(Array.ConvertAll(parts, part => -1 / budgeting.Budgets.Values[part])), 1)),
            _ when budgeting is { Split.IsOverAssets: true, Signs: null } => new QLogBarrier(budgeting.Budgets.Values, budgeting.Q),
            _ => new ExposureBarrier(budgeting),
        };
    }

    public override double Value(Valuation at) => Function.Value(budgeting.Exposures(at.Weights));

    public override double Unit(Valuation at) => at.Size + Math.Abs((budgeting.Q - 1) * Value(at));
}
