namespace RiskModelDsl.Studies;

/// <summary>
/// Multipliers for the rows of a problem. With them each asset can be decided by itself, exactly and in whole lots, and by weak duality
/// the sum of those leasts, less the priced room, is a bound on the distance. Any multipliers give a true bound.
/// </summary>
internal sealed class TradePrices
{
    private const int MostSweeps = 20;
    private const int Halvings = 24;

    /// <summary>A multiplier is sought from the first of these to the second, for a row of unit size. Weights move by half of it.</summary>
    private const double LeastPrice = 1e-12, MostPrice = 1e4;

    /// <summary>A sweep that raises the bound by less than this share of it is the last.</summary>
    private const double Settled = 1e-4;

    private readonly TradeProblem problem;
    private readonly double[] multipliers;

    /// <summary>Raises the bound by one multiplier at a time.</summary>
    public TradePrices(TradeProblem problem)
    {
        (this.problem, multipliers, Charges) = (problem, new double[problem.Rows.Count], new Usage[problem.Menus.Length]);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            double before = Bound;
            for (int r = 0; r < multipliers.Length; r++)
            {
                Settle(r);
            }

            Bound = problem.Menus.Select((menu, i) => menu.Best(Charges[i]).Value).Sum()
                - problem.Rows.Select((row, r) => multipliers[r] * row.Room).Sum();
            if (Bound - before <= Settled * Bound)
            {
                break;
            }
        }
    }

    /// <summary>For each asset, the multipliers times its usages.</summary>
    public Usage[] Charges { get; }

    public double Bound { get; }

    /// <summary>Each asset's best trade at these prices. Together they come near to meeting the rows.</summary>
    public double[] Trades() => [.. problem.Menus.Select((menu, i) => menu.Best(Charges[i]).Units)];

    /// <summary>The menus without the trades that cannot be part of any orders within this distance.</summary>
    public TradeMenu[] Within(double distance) =>
        [.. problem.Menus.Select((menu, i) => menu.Below(Charges[i], menu.Best(Charges[i]).Value + Math.Max(distance - Bound, 0)))];

    // The least multiplier at which the row holds. What the trades use of it falls as that rises.
    private void Settle(int r)
    {
        LongWork.ThrowIfStopped();
        TradeRow row = problem.Rows[r];
        double old = multipliers[r], low = 0, high = 0;
        if (IsBroken(row, -old))
        {
            for (high = Math.Max(old, LeastPrice / row.Scale); high * row.Scale < MostPrice && IsBroken(row, high - old); high *= 4)
            {
                low = high;
            }

            for (int step = 0; step < Halvings; step++)
            {
                double middle = (low + high) / 2;
                (low, high) = IsBroken(row, middle - old) ? (middle, high) : (low, middle);
            }
        }

        multipliers[r] = high;
        for (int k = 0; high != old && k < row.Assets.Length; k++)
        {
            Charges[row.Assets[k]] = Charges[row.Assets[k]].Plus(high - old, row.Usages[k]);
        }
    }

    private bool IsBroken(TradeRow row, double rise)
    {
        double used = 0;
        for (int k = 0; k < row.Assets.Length; k++)
        {
            (TradeMenu menu, Usage usage) = (problem.Menus[row.Assets[k]], row.Usages[k]);
            used += usage.Of(menu.Best(Charges[row.Assets[k]].Plus(rise, usage)).Units * menu.PerUnit);
        }

        return used > row.Room + row.Tolerance;
    }
}
