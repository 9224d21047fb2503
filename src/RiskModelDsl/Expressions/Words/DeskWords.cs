using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>The cash beside the weights, and the loss in a stress.</summary>
internal static class DeskWords
{
    public static Word Cash { get; } = new(
        "cash", Topic.Numbers, "1 − Σx, which the key `cash` sets free. Below 0 it is borrowed", 0, [], given =>
            CashIn(given.Resolver.Context));

    public static Word Loss { get; } = new(
        "loss", Topic.Numbers, "−rᵀx, for the returns r of one of `stresses`", 0, [Parameter.Key("stress")],
        given => given.Weights.Dot(Vectors.Scaled(given.Key("stress", given.Scope.StressNamed)!.Returns, -1)));

    public static Expression CashIn(Context context) => Algebra.Number(1).Minus(context.Budget);

    /// <summary>
    /// What the risk-free rate adds to the net return: on the weights, and on any cash, less the spread on what is borrowed.
    /// </summary>
    public static Expression Interest(Context context)
    {
        Market market = context.Scope.Market;
        return context.Scope.Cash is not { } cash ? context.Budget.Times(market.RiskFreeRate)
            : Algebra.Number(market.RiskFreeRate)
                .Minus(new PositivePart(CashIn(context).Times(-1)).Times(cash.BorrowSpread * market.ReturnUnit));
    }
}
