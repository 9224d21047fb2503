using static System.FormattableString;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Warnings for figures that are valid as they stand, but were likely meant as percentages: 25 for 25%.</summary>
internal static class PercentSlips
{
    private const double Suspect = 2;

    public static IEnumerable<string> In(Section top, Market market)
    {
        Section data = top.Required("market").Section(MarketReader.Keys);
        if (data["volatilities"] is { } volatilities
            && market.Volatilities.Order().ElementAt(market.Assets.Count / 2) is >= Suspect and var usual)
        {
            yield return Warning(volatilities, usual);
        }

        if (data["risk_free_rate"] is { } rate && market.RiskFreeRate >= 1 && market.Volatilities.Max() < Suspect)
        {
            yield return Warning(rate, market.RiskFreeRate);
        }

        // Weights that are not negative and sum to 1 cannot reach such a cap.
        Entry[] constraints = [.. top["constraints"]?.Items.SelectMany(item => item.Children) ?? []];
        if (top["long_only"]?.Boolean() == false || Array.Exists(constraints, entry => Entry.Fold(entry.Key) == "budget"))
        {
            yield break;
        }

        foreach (Entry bound in constraints.Where(entry => Entry.Fold(entry.Key) is "box" or "group").SelectMany(entry => entry.Children))
        {
            if (Entry.Fold(bound.Key) == "max" && YamlNumber.TryParse(bound.Word ?? "", out double cap) && cap is >= Suspect and < 100)
            {
                yield return Warning(bound, cap);
            }
        }
    }

    private static string Warning(Entry entry, double value) => entry.Origin.Place(
        entry.Line, Invariant($"'{entry.Key}' has {value:G6}, which is read as {100 * value:G6}%. For a percentage, write {value:G6}%."));
}
