using static System.FormattableString;

namespace RiskModelDsl.Expressions;

/// <summary>The prices that shares are valued and traded at: those that are given, and else the last row of the market's table.</summary>
internal static class SharePrices
{
    /// <summary>A given price this many times the table's, or as far below it, is more likely old or in other units than a move.</summary>
    private const double FarApart = 1.5;

    /// <summary>NaN where there is none.</summary>
    public static double[] Of(ModelVector? given, Labels names, Market market, List<string> warnings)
    {
        double[] stated = given is null ? [] : Stated(given, names, market);
        double[] listed = LastRow(names, market);
        int[] both = [.. Enumerable.Range(0, stated.Length).Where(i => !double.IsNaN(stated[i] + listed[i]))];
        int[] apart = Array.FindAll(both, i => stated[i] > FarApart * listed[i] || listed[i] > FarApart * stated[i]);

        // Where most differ, the table holds an index or ends earlier, and says nothing of any one price.
        if (apart.Length > 0 && 2 * apart.Length < both.Length)
        {
            warnings.Add("Some 'prices' of the holdings are far from the table's last, and may be stale or in other units: "
                + $"{Spelling.List(apart.Select(i => Invariant($"'{names[i]}' ({stated[i]:G6} against {listed[i]:G6})")), 5)}.");
        }

        return [.. listed.Select((price, i) => i < stated.Length && !double.IsNaN(stated[i]) ? stated[i] : price)];
    }

    /// <summary>Why the table gives no price, as a sentence.</summary>
    public static string WhyNone(string name, Market market)
    {
        if (market.History?.Source is not { HoldsPrices: true } source || !source.Table.Names.TryFind(name, out int column))
        {
            return market.Labels.TryFind(name, out _) ? $"'{name}' has no price, and the market has no table of prices."
                : $"{Spelling.Misspelt("asset", name, market.Assets)} It is held, and has no price to be sold at.";
        }

        int row = Row(source, market), last = source.LastFilled(row, column);
        return $"'{name}' has no price {source.Table.Place(row, column)}"
            + (last < 0 ? "." : $", and its last, from {source.Table.LabelOf(last)}, is stale.");
    }

    /// <summary>The label of the row that prices come from by default; null if there is no table of prices.</summary>
    public static string? DateOf(Market market) =>
        market.History?.Source is { HoldsPrices: true } source ? source.Table.LabelOf(Row(source, market)) : null;

    // A list of prices may have more names than the book, and one that it leaves out has none.
    private static double[] Stated(ModelVector given, Labels names, Market market)
    {
        Labels all = given.IsList ? market.Labels : given.Widened(names);
        double[] prices = [.. given.Resolve(all, "prices", double.PositiveInfinity).Take(names.Count)];
        int bad = Array.FindIndex(prices, price => price <= 0);
        return bad < 0 ? Array.ConvertAll(prices, price => double.IsFinite(price) ? price : double.NaN)
            : throw new ModelException(Invariant($"'prices' must be positive, but asset '{names[bad]}' has {prices[bad]}."));
    }

    private static double[] LastRow(Labels names, Market market)
    {
        if (market.History?.Source is not { HoldsPrices: true } source)
        {
            return Numerics.Vectors.Filled(names.Count, double.NaN);
        }

        int row = Row(source, market);
        return [.. names.Select(name =>
            source.Table.Names.TryFind(name, out int column) && source.Table[row, column] is > 0 and var price ? price : double.NaN)];
    }

    // A row in which no asset has a price is a holiday.
    private static int Row(SourceTable source, Market market)
    {
        int last = source.LastRowBy(market.History!.Options.To);
        return market.Assets.Max(asset => source.LastFilled(last, source.Table.Names.IndexOf(asset)));
    }
}
