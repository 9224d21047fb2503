using static System.FormattableString;

namespace RiskModelDsl.Mistakes;

/// <summary>Prices that stopped moving, as those of a halted or delisted asset do when a vendor carries the last one forward.</summary>
internal static class StalePrices
{
    private const int MostNamed = 5;

    public static IEnumerable<Slip> In(Market market)
    {
        if (market.Standstills is not [_, ..] all)
        {
            return [];
        }

        IReadOnlyList<string> rows = market.History!.RowLabels;
        string Text(Standstill still) => Invariant($"'{market.Assets[still.Asset]}' for ") + (still.End == rows.Count
            ? Invariant($"the last {still.Length} periods, from {rows[still.First]}")
            : Invariant($"{still.Length} periods, from {rows[still.First]} to {rows[still.End - 1]}"));
        string rest = all.Length > MostNamed ? Invariant($"; and {all.Length - MostNamed} more") : "";
        return [new(
            null,
            "A price that has stopped moving understates risk: "
                + $"{string.Join("; ", all.OrderByDescending(still => still.Length).Take(MostNamed).Select(Text))}{rest}. "
                + "If it is stale, empty those cells, or leave the asset out of 'assets'.")];
    }
}
