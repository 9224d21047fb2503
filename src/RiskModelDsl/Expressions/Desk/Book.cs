using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Expressions;

/// <summary>Holdings that have been matched to a market and priced. Where they are no shares, a unit is one of money.</summary>
/// <param name="Given">As the user gave them.</param>
/// <param name="Names">The market's assets, and then what else is held.</param>
/// <param name="Units">What is held of each.</param>
/// <param name="Prices">The price of a unit; NaN for an asset that is not held and has none.</param>
/// <param name="Cash">The money beside the positions.</param>
internal sealed record Book(Holdings Given, Labels Names, double[] Units, double[] Prices, double Cash)
{
    /// <summary>V: the positions and the cash together.</summary>
    public double Wealth => Given.AreWeights ? 1 : Cash + Enumerable.Range(0, Units.Length).Sum(ValueOf);

    public IReadOnlyList<string> Warnings { get; private init; } = [];

    public static Book Of(Holdings given, Market market)
    {
        Require.That(given.Amounts != ModelVector.Current, $"'holdings' say what 'current' is, so they cannot be 'current'.");
        Require.Finite(given.Cash, "cash");
        Labels listed = given.Amounts.Widened(market.Labels);
        double[] amounts = given.Amounts.Resolve(listed, given.AreWeights ? "holdings" : given.Key);

        // A broker lists the cash among the positions.
        int assets = market.Assets.Count;
        int cashLine = listed.TryFind("cash", out int found) && found >= assets ? found : -1;
        int[] kept = [.. Enumerable.Range(0, listed.Count).Where(i => i < assets || (i != cashLine && amounts[i] != 0))];
        Labels names = kept.Length == assets ? market.Labels : new Labels(listed.Kind, kept.Select(i => listed[i]));
        double[] units = Array.ConvertAll(kept, i => amounts[i]);
        Require.That(
            cashLine < 0 || given.Cash == 0 || given.Cash == amounts[cashLine],
            $"'{given.Key}' has a line '{(cashLine < 0 ? "" : listed[cashLine])}', and 'cash' gives another sum. Keep one.");
        double cash = given.AreWeights ? 1 - Vectors.Sum(units) : cashLine < 0 ? given.Cash : amounts[cashLine];

        List<string> warnings = [];
        double[] prices = given.AreShares ? SharePrices.Of(given.Prices, names, market, warnings) : Vectors.Filled(units.Length, 1);
        var book = new Book(given, names, units, prices, cash);
        book.RequirePrices(market, i => units[i] != 0);
        Require.That(
            book.Wealth is > 0 and < double.PositiveInfinity,
            $"The 'holdings' and their cash are worth {book.Wealth:G6}, so they have no weights.");
        return book with { Warnings = [.. warnings, .. book.Outsiders(market)] };
    }

    public double ValueOf(int position) => Units[position] == 0 ? 0 : Units[position] * Prices[position];

    /// <summary>The weights of the market's assets.</summary>
    public double[] Weights(int assets) => Wealth is var wealth ? [.. Enumerable.Range(0, assets).Select(i => ValueOf(i) / wealth)] : [];

    /// <summary>Throws if one of the positions that are asked for has no price.</summary>
    public void RequirePrices(Market market, Func<int, bool> isNeeded)
    {
        int[] lacking = [.. Enumerable.Range(0, Units.Length).Where(i => double.IsNaN(Prices[i]) && isNeeded(i))];
        if (lacking is [var first, .. var others])
        {
            string rest = others.Length == 0 ? "" : $" The same goes for {Spelling.List(others.Select(i => Names[i]))}.";
            throw new ModelException($"{SharePrices.WhyNone(Names[first], market)} Give its price under 'prices' in 'holdings'.{rest}");
        }
    }

    private IEnumerable<string> Outsiders(Market market)
    {
        string Described(int i) => Invariant($"'{Names[i]}' ({100 * ValueOf(i) / Wealth:0.##}% of the book")
            + (Spelling.Nearest(Names[i], market.Assets.Where((_, k) => Units[k] == 0)) is { } near ? $"; did you mean '{near}'?)" : ")");
        int assets = market.Assets.Count;
        return Names.Count == assets ? []
            : ["What is held and is not among the market's assets is sold: "
                + $"{Spelling.List(Enumerable.Range(assets, Names.Count - assets).Select(Described))}."];
    }
}
