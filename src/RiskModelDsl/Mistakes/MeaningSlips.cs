using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using static RiskModelDsl.Mistakes.Slip;
using static System.FormattableString;

namespace RiskModelDsl.Mistakes;

/// <summary>Words and defaults that mean something other than they seem to, beside the rest of the model.</summary>
internal static class MeaningSlips
{
    private const string ShortsMend = "To allow short positions, set 'long_only: false'.";
    private const string ShortsCause = $"'long_only' holds by default. {ShortsMend}";

    public static IEnumerable<Slip> In(ModelState model, Statements said) =>
    [
        .. said.IsLongOnlyByDefault ? Shorts(model.Market, said) : [],
        .. NetTargets(model, said),
        .. MissingForecasts(model.Market),
        .. UnusedMeasure(model, said),
        .. ReplacedObjectives(model),
    ];

    public static IEnumerable<Slip> CurrentWithoutHoldings(Statements said) => said.References
        .Where(reference => reference.From == ModelVector.Current)
        .Select(reference => new Slip(
            reference.Place,
            $"'{reference.Word}' is measured 'from' 'current', but outside a backtest nothing is held, so it is measured from "
                + $"{(reference.IsDivergence ? "equal weights" : "0")}. Give the 'holdings', or write their weights under 'from'.")
        {
            Cause = reference.IsDivergence ? null : "Nothing is held, so 'current' is 0 and the whole portfolio counts as a change.",
        })
        .Distinct();

    private static IEnumerable<Slip> Shorts(Market market, Statements said)
    {
        Slip Short(Place place, string what) => new(place, $"{what}, but 'long_only' holds by default. {ShortsMend}")
        {
            Cause = ShortsCause,
            Clashing = "long_only",
        };

        foreach ((Place place, double[] floors, double[] caps) in said.Boxes)
        {
            (string key, double[] bounds) = Array.Exists(floors, IsNegative) ? ("min", floors) : ("max", caps);
            if (Array.FindIndex(bounds, IsNegative) is >= 0 and int asset)
            {
                string whose = bounds.AsSpan().ContainsAnyExcept(bounds[asset]) ? $" for '{market.Assets[asset]}'" : "";
                yield return Short(place, Invariant($"'{place.Rule}' has a '{key}' of {bounds[asset]:G6}{whose}"));
            }
        }

        foreach ((Place place, Limited what, double min, double max, _) in said.Limits)
        {
            if (what == Limited.Budget && max == 0)
            {
                yield return new(place, $"'{place.Rule}' is 0, but 'long_only' holds by default, so every weight is 0. {ShortsMend}")
                {
                    Cause = ShortsCause,
                    Clashing = "long_only",
                    BarsOptimum = true,
                };
            }
            else if (what is Limited.Budget or Limited.Group && (IsNegative(min) || IsNegative(max)))
            {
                (string key, double bound) = IsNegative(min) ? ("min", min) : ("max", max);
                yield return Short(place, Invariant($"'{place.Rule}' has a '{key}' of {bound:G6}"));
            }
        }

        // −∞ only says that there is no floor.
        static bool IsNegative(double bound) => bound is < 0 and > double.NegativeInfinity;
    }

    // Weights that sum to 0 earn the same gross and net.
    private static IEnumerable<Slip> NetTargets(ModelState model, Statements said)
    {
        double rate = model.Market.RiskFreeRate;
        foreach ((Place place, Limited what, double min, double max, _) in said.Limits)
        {
            double bound = double.IsFinite(min) ? min : max;
            if (what == Limited.ExpectedReturn && rate != 0 && said.BudgetSize != 0 && double.IsFinite(bound))
            {
                string total = model.Mandate.FixedBudget == 1 ? $", so {Percent(bound)} is a total return of {Percent(bound + rate)}" : "";
                yield return new(
                    place,
                    $"'{place.Rule}' bounds the return in excess of the 'risk_free_rate' of {Percent(rate)}{total}. "
                        + "Write 'total_return' if you mean the whole return, or 'excess_return' if you mean this.")
                {
                    Cause = $"The bound of '{place.Rule}' is in excess of the 'risk_free_rate'.",
                };
            }
        }
    }

    private static IEnumerable<Slip> MissingForecasts(Market market)
    {
        if (market.Given.Forecasts?.Named is not { } named)
        {
            return [];
        }

        HashSet<int> given = [.. named.Select(entry => market.Labels.TryFind(entry.Key, out int asset) ? asset : -1)];
        string[] missing = [.. market.Assets.Where((_, asset) => !given.Contains(asset))];
        string means = market.History is null ? "" : ", not the mean of the table";
        return missing.Length == 0 ? [] : [new(
            Place.Market,
            $"'expected_returns' leaves out {Quoted(missing)}, and what it leaves out is expected to return 0{means}. "
                + "Give every asset its forecast, even where that is 0.")];
    }

    // A standard-deviation measure is a function of μᵀx and σ(x) alone, so it has the same efficient portfolios as volatility.
    private static IEnumerable<Slip> UnusedMeasure(ModelState model, Statements said)
    {
        (string What, string Mend)? use = model.Objective switch
        {
            _ when model.Risk == RiskMeasure.Volatility || model.Risk is DeviationMeasure || said.UsesRisk => null,
            MaxSharpeObjective => ("divides by volatility", "For the most return for each unit of that risk, use 'max_ratio'."),
            MeanVarianceObjective { RiskAversion: > 0 } =>
                ("charges for variance", "To charge for that risk, 'minimize' a sum of 'risk' and 'expected_return'."),
            _ => null,
        };
        return use is var (what, mend)
            ? [new(Place.Objective, $"'{model.Objective.Name}' {what}, so the 'risk' {model.Risk} is only reported. {mend}")]
            : [];
    }

    private static IEnumerable<Slip> ReplacedObjectives(ModelState model) => model.ReplacedObjectives is [_, ..] earlier
        ? [new(
            null,
            $"The block states more than one objective, and the last, '{model.Objective.Name}', replaces {Quoted(earlier)}. "
                + "Keep one, or 'minimize' a weighted sum.")]
        : [];
}
