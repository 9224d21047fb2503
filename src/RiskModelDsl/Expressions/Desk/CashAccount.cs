namespace RiskModelDsl.Expressions;

/// <summary>What the weights leave of the wealth, 1 − Σx. It earns the risk-free rate, and below 0 it costs the spread as well.</summary>
internal sealed record CashAccount(double Min, double Max, double BorrowSpread)
{
    /// <summary>The account of a model that may hold cash or borrow without saying so.</summary>
    public static CashAccount Implied { get; } = new(double.NegativeInfinity, double.PositiveInfinity, 0);

    /// <summary>Whether the user gave it. The bounds of one that is only implied stand in for the default budget.</summary>
    public bool IsStated { get; init; }

    /// <summary>The sum of the weights that leaves the cash nearest to 0.</summary>
    public double FullInvestment => 1 - Math.Clamp(0, Min, Max);

    /// <summary>What the account earns in a year.</summary>
    public double Interest(double cash, Market market) =>
        (market.RiskFreeRate * cash) - (BorrowSpread * market.ReturnUnit * Math.Max(-cash, 0));
}
