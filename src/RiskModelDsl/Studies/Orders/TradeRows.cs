namespace RiskModelDsl.Studies;

/// <summary>What a change d of one weight uses of a limit: Slope × d + PerSize × |d|, and PerOrder unless d is 0.</summary>
internal readonly record struct Usage(double Slope, double PerSize = 0, double PerOrder = 0)
{
    public double Of(double change) => change == 0 ? 0 : (Slope * change) + (PerSize * Math.Abs(change)) + PerOrder;

    public double SlopeOn(int side) => Slope + (side * PerSize);

    public Usage Plus(double factor, Usage other) =>
        new(Slope + (factor * other.Slope), PerSize + (factor * other.PerSize), PerOrder + (factor * other.PerOrder));
}

/// <summary>
/// A limit on the sum of what the trades in some assets use. The cash, the count of orders and each linear rule are such.
/// </summary>
/// <param name="Assets">Those that have a part in it.</param>
/// <param name="Usages">One for each of them.</param>
/// <param name="Room">What the sum may reach.</param>
/// <param name="Tolerance">How far past that it still counts as within it.</param>
internal sealed record TradeRow(int[] Assets, Usage[] Usages, double Room, double Tolerance)
{
    /// <summary>The room that is lost for each unit of the costs, as a weight, since those shrink the book.</summary>
    public double PerCost { get; init; }

    /// <summary>The size of its coefficients.</summary>
    public double Scale { get; } =
        Usages.Select(usage => Math.Abs(usage.Slope) + Math.Abs(usage.PerSize)).DefaultIfEmpty().Max() is > 0 and var size ? size : 1;
}

/// <summary>The least Σ (x − target)² over a menu for each asset, under some rows.</summary>
internal sealed record TradeProblem(TradeMenu[] Menus, IReadOnlyList<TradeRow> Rows)
{
    public double Distance(double[] trades) => Menus.Select((menu, i) => menu.Miss(trades[i])).Sum();

    public double Used(TradeRow row, double[] trades)
    {
        double sum = 0;
        for (int k = 0; k < row.Assets.Length; k++)
        {
            sum += row.Usages[k].Of(trades[row.Assets[k]] * Menus[row.Assets[k]].PerUnit);
        }

        return sum;
    }

    /// <summary>Whether an asset has no trade, or a row is broken even by the trades that use least of it.</summary>
    public bool IsPlainlyInfeasible()
    {
        double Least(TradeMenu menu, Usage usage) =>
            menu.Runs.Min(run => Math.Min(usage.Of(run.Lower * menu.PerUnit), usage.Of(run.Upper * menu.PerUnit)));
        return Array.Exists(Menus, menu => menu.Runs.Length == 0)
            || Rows.Any(row => row.Assets.Select((asset, k) => Least(Menus[asset], row.Usages[k])).Sum() > row.Room + row.Tolerance);
    }
}
