using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Mistakes;

/// <summary>Figures that are read as fractions, but look like percentages, share counts or money: 25 for 25%.</summary>
internal static class UnitSlips
{
    // Hardly an asset has a volatility of 200%, and no long-only weight reaches it.
    private const double SuspectFraction = 2;

    // A cap of 100 or more is a way to say that there is none.
    private const double NoLimit = 100;

    // No forecast is believable at 100% a year and a Sharpe ratio of 3 together.
    private const double SuspectForecast = 1;
    private const double SuspectSharpeRatio = 3;

    // Levered holdings stay below these multiples of the budget, net and gross; percentages are 100 times it.
    private const double SuspectNet = 10;
    private const double SuspectGross = 50;

    // No market takes a tenth of what is traded, but 0.1% and 10 bp are usual.
    private const double SuspectCost = 0.1;

    // A cap on costs that allows less turnover than this is in other units than the costs.
    private const double LeastTurnover = 0.01;

    // Fractions that were rounded by hand sum to within this of 1.
    private const double RoundedSum = 0.05;

    public static IEnumerable<Slip> In(ModelState model, Statements said) =>
    [
        .. InMarket(model.Market), .. InBounds(model, said), .. InWeights(model, said), .. InCosts(model.Market, said),
        .. model.Scope.Markets.SelectMany(further => InMarket(further.Value).Select(slip => slip.Text)
            .Concat(further.Value.Warnings.Except(model.Market.Warnings))
            .Select(text => new Slip(new Place("markets"), $"In the market '{further.Key}': {text}"))),
    ];

    public static IEnumerable<Slip> InBacktestCost(double cost) =>
        cost >= SuspectCost / 2 ? [new(new Place("backtest"), CostText("cost", cost, ""))] : [];

    // An asset with a volatility of 100% or more may be in other units altogether.
    private static bool IsPercentage(double forecast, double volatility) =>
        Math.Abs(forecast) >= Math.Max(SuspectForecast, SuspectSharpeRatio * volatility) && volatility < 1;

    private static string Text(string subject, double value, string whose = "") =>
        Invariant($"{subject} {value:G6}{whose}, which is read as {100 * value:G6}%. ")
            + Invariant($"For a percentage, write {value:G6}% or {value / 100:G6}.");

    private static string CostText(string key, double cost, string whose) =>
        Invariant($"'{key}' has {cost:G6}{whose}, which is read as {100 * cost:G6}% of the value traded. ")
            + "A cost is a fraction, not money: for 10 basis points, write 0.1% or 0.001.";

    private static string Whose(Market market, double[] values, int asset) =>
        values.AsSpan().ContainsAnyExcept(values[asset]) ? $" for '{market.Assets[asset]}'" : "";

    private static bool HasUsualUnits(Market market) => Vectors.Max(market.Covariance.RootDiagonal) < SuspectFraction;

    private static IEnumerable<Slip> InMarket(Market market)
    {
        if (market.Given.Volatilities && !HasUsualUnits(market)
            && market.Volatilities.Order().ElementAt(market.Assets.Count / 2) is >= SuspectFraction and var usual)
        {
            yield return new(Place.Market, Text("'volatilities' has", usual));
        }

        if (market.RiskFreeRate >= 1 && HasUsualUnits(market))
        {
            yield return new(Place.Market, Text("'risk_free_rate' has", market.RiskFreeRate))
            {
                Cause = $"The 'risk_free_rate' is read as {Slip.Percent(market.RiskFreeRate)}.",
                BarsOptimum = true,
            };
        }

        for (int i = 0; market.Given.Forecasts is not null && i < market.Assets.Count; i++)
        {
            double forecast = market.ExcessReturns![i] + market.RiskFreeRate;
            if (IsPercentage(forecast, market.Covariance.RootDiagonal[i]))
            {
                string notMoney = Math.Abs(forecast) >= 30 ? " A forecast is a return for a year, not a price." : "";
                yield return new(Place.Market, Text("'expected_returns' has", forecast, $" for '{market.Assets[i]}'") + notMoney);
                break;
            }
        }
    }

    // Only weights that are not negative and sum to 1 are sure to stay far below such bounds.
    private static IEnumerable<Slip> InBounds(ModelState model, Statements said)
    {
        static bool IsSuspect(double bound) => bound is >= SuspectFraction and < NoLimit;
        static Slip Bound(Place place, string key, double bound, string whose = "") =>
            new(place, Text($"'{place.Rule}' has a '{key}' of", bound, whose))
            {
                Cause = key == "min" ? $"The 'min' of '{place.Rule}' is read as {Slip.Percent(bound)}." : null,
            };

        if (model.TargetVolatility is double target && IsSuspect(target) && HasUsualUnits(model.Market) && said.BudgetSize <= 1)
        {
            yield return new(new Place("leverage"), Text("'leverage' has a 'volatility' of", target));
        }

        if (!said.IsLongOnly || said.BudgetSize > 1 || model.Mandate.Budget is null)
        {
            yield break;
        }

        foreach ((Place place, double[] floors, double[] caps) in said.Boxes)
        {
            (string key, double[] bounds) = Array.Exists(floors, IsSuspect) ? ("min", floors) : ("max", caps);
            if (Array.FindIndex(bounds, IsSuspect) is >= 0 and int asset)
            {
                yield return Bound(place, key, bounds[asset], Whose(model.Market, bounds, asset));
            }
        }

        foreach ((Place place, Limited what, double min, double max, _) in said.Limits)
        {
            bool isJudged = what switch
            {
                Limited.Group or Limited.Difference => true,
                Limited.Turnover => max > SuspectFraction,
                Limited.ExpectedReturn or Limited.StatedReturn or Limited.Volatility => HasUsualUnits(model.Market),
                Limited.Risk => HasUsualUnits(model.Market)
                    && (model.Risk == RiskMeasure.Volatility || Statements.IsForOnePeriod(model.Risk)),
                _ => false,
            };
            bool isFloor = IsSuspect(min) || (what == Limited.Difference && IsSuspect(-min) && !IsSuspect(max));
            if (isJudged && (isFloor || IsSuspect(max)))
            {
                yield return isFloor ? Bound(place, "min", min) : Bound(place, "max", max);
            }
        }
    }

    private static IEnumerable<Slip> InWeights(ModelState model, Statements said)
    {
        IEnumerable<Slip> Judge(Place place, string subject, ModelVector? vector, bool isInBudgetUnits)
        {
            if (vector is null || double.IsInfinity(said.BudgetSize))
            {
                return [];
            }

            double[] weights = vector.Resolve(model.Market.Labels, subject);
            (double net, double gross) = (Vectors.Sum(weights), Vectors.SumOfMagnitudes(weights));
            double unit = Math.Max(said.BudgetSize, 1);

            // Weights that sum to 0 may be of any size.
            bool isLarge = Math.Abs(net) >= SuspectNet * unit || (gross >= SuspectGross * unit && said.BudgetSize > 0);
            bool isSmall = isInBudgetUnits && unit >= SuspectGross && Math.Abs(net - 1) < RoundedSum;
            string? advice = isSmall ? Invariant($"They look like fractions, but the 'budget' is {unit:G6}: give both in one unit.")
                : !isLarge ? null
                : Math.Abs(net - 100) <= 5 ? "They look like percentages: write 40% or 0.4 for 40."
                : "They look like share counts, money or percentages: give the value of each position as a fraction of the whole.";
            string sum = Math.Abs(net) >= 0.1 * gross ? Invariant($"sum to {net:G6}") : Invariant($"have sizes that sum to {gross:G6}");
            return advice is null ? [] : [new(place, $"The weights {subject} {sum}. {advice}") { Cause = $"The weights {subject} {sum}." }];
        }

        return
        [
            .. said.References.SelectMany(
                each => Judge(each.Place, $"that '{each.Word}' is measured 'from'", each.From, !each.IsDivergence)),
            .. Judge(new Place("benchmark"), "of the 'benchmark'", model.Benchmark, false),
            .. Judge(new Place("holdings"), "of the 'holdings'", model.Scope.Holdings, true),
            .. Judge(Place.Objective, "under 'weights'", (model.Objective as GivenWeightsObjective)?.Weights, false),
        ];
    }

    // Costs of 0 and 1 only choose assets, and any unit is sound if the weight of the term, or the cap, is in it too.
    private static IEnumerable<Slip> InCosts(Market market, Statements said)
    {
        foreach ((Place place, double[] costs, double? weight, double? cap) in said.Costs)
        {
            double most = Vectors.Max(costs);
            bool isOutOfScale = weight * most >= SuspectCost
                || (cap > 0 && cap < LeastTurnover * costs.Where(cost => cost > 0).DefaultIfEmpty().Min());
            if (most >= SuspectCost && isOutOfScale && costs.AsSpan().ContainsAnyExcept(0.0, 1.0))
            {
                yield return new(place, CostText("costs", most, Whose(market, costs, Array.IndexOf(costs, most))))
                {
                    Cause = $"The 'costs' of '{place.Rule}' are read as up to {Slip.Percent(most)}.",
                };
            }
        }
    }
}
