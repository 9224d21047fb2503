using RiskModelDsl.Numerics;

namespace RiskModelDsl.Studies;

/// <summary>The holdings as fractions of wealth, and the returns that they have earned. What they leave, or borrow, is cash.</summary>
/// <param name="costs">The cost of trading a weight of 1 in each asset.</param>
/// <param name="spread">What borrowing costs in one row, above the return of cash.</param>
internal sealed class Account(double[] costs, double spread)
{
    private readonly double[] weights = new double[costs.Length];
    private double costDue;

    /// <summary>After costs, from the row after the first trade.</summary>
    public List<double> Returns { get; } = [];

    /// <summary>For each asset, the number of rows in which it was held and had no return.</summary>
    public int[] Gaps { get; } = new int[costs.Length];

    public bool HasTraded { get; private set; }

    /// <summary>Whether all wealth was lost, after which weights have no meaning.</summary>
    public bool IsRuined => Returns is [.., <= -1];

    public ReadOnlySpan<double> Weights => weights;

    /// <summary>
    /// The holdings are this multiple of the model's own weights. Both drift, and so it does: fully invested weights stay so.
    /// </summary>
    public double Leverage { get; private set; } = 1;

    /// <summary>Trades to a multiple of the model's weights.</summary>
    /// <returns>Σ|Δx|.</returns>
    public double TradeTo(double[] unlevered, double leverage)
    {
        double[] target = Vectors.Scaled(unlevered, leverage);
        Vectors.AddScaled(weights, -1, target);
        double turnover = Vectors.SumOfMagnitudes(weights);
        (costDue, HasTraded, Leverage) = (weights.Zip(costs, (trade, cost) => cost * Math.Abs(trade)).Sum(), true, leverage);
        target.CopyTo(weights, 0);
        return turnover;
    }

    /// <summary>Earns one row's returns. The weights drift with the return before cost: x ← x (1 + r) / (1 + xᵀr).</summary>
    public void Earn(ReadOnlySpan<double> returns, double cashReturn)
    {
        double cash = 1 - Vectors.Sum(weights), gross = (cash * cashReturn) + (Math.Min(cash, 0) * spread);
        for (int i = 0; i < weights.Length; i++)
        {
            if (double.IsNaN(returns[i]))
            {
                Gaps[i] += weights[i] == 0 ? 0 : 1;
                continue;
            }

            gross += weights[i] * returns[i];
            weights[i] *= 1 + returns[i];
        }

        Vectors.Scale(weights, 1 / (1 + gross));

        // The unlevered portfolio earns 1/L of the return over cash. If that ruins it, it has no weights, and L is left as it was.
        double drifted = Leverage + ((Leverage - 1) * (cashReturn - gross) / (1 + gross));
        Leverage = drifted > 0 ? drifted : Leverage;
        Returns.Add(Math.Max(gross - costDue, -1));
        costDue = 0;
    }
}
