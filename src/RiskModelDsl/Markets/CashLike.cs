namespace RiskModelDsl.Markets;

/// <summary>An asset whose price is constant or only accrues: it hardly ever turns, and it varies far less than the others.</summary>
/// <param name="Asset">Its column.</param>
/// <param name="Volatility">That of its own returns, a year, whatever the estimator.</param>
/// <param name="IsConstant">Whether every return is 0.</param>
internal sealed record CashLike(int Asset, double Volatility, bool IsConstant)
{
    // A traded price turns about every other period; an accruing one only when the rate changes sign.
    private const int PeriodsForEachTurn = 50;

    // In a short table a traded price may rise throughout by chance, so it must then be the stiller.
    private const int FewPeriods = 12;
    private const double StillInFewPeriods = 0.02;
    private const double Still = 0.1;

    /// <param name="history">The table.</param>
    /// <param name="largestVolatility">That of the riskiest asset, a year.</param>
    public static CashLike[] In(History history, double largestVolatility)
    {
        List<CashLike> found = [];
        for (int asset = 0; asset < history.Assets.Count; asset++)
        {
            if (!KeepsItsDirection(history, asset))
            {
                continue;
            }

            double[] returns = Array.FindAll(Submatrix.Column(history.Returns, asset), value => !double.IsNaN(value));
            if (returns.Length < 3)
            {
                continue;
            }

            double mean = returns.Average();
            double variance = returns.Sum(value => (value - mean) * (value - mean)) / (returns.Length - 1);
            double volatility = Math.Sqrt(history.PeriodsPerYear * variance);
            if (volatility < (returns.Length < FewPeriods ? StillInFewPeriods : Still) * largestVolatility)
            {
                found.Add(new(asset, volatility, Array.TrueForAll(returns, value => value == 0)));
            }
        }

        return [.. found];
    }

    private static bool KeepsItsDirection(History history, int asset)
    {
        (int turnsLeft, double last) = (history.Count / PeriodsForEachTurn, 0);
        for (int row = 0; row < history.Count && turnsLeft >= 0; row++)
        {
            double value = history.Returns[row, asset];
            if (Math.Abs(value) > 0)
            {
                turnsLeft -= value * last < 0 ? 1 : 0;
                last = value;
            }
        }

        return turnsLeft >= 0;
    }
}
