using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using static RiskModelDsl.Mistakes.Slip;

namespace RiskModelDsl.Mistakes;

/// <summary>Rates, targets and caps that look yearly, beside figures that are for one period of the table.</summary>
internal static class PeriodSlips
{
    // Few rates reach 0.5% a month, and no asset earns a fifth of its volatility without risk in a day or a week.
    private const double YearlyRate = 0.005;
    private const double YearlyRateInVolatilities = 0.2;

    // A cap within twice the value of the answer is a plausible limit, in whatever unit.
    private const double PlausibleSlack = 2;

    // Over a year risk grows by √periods: 3.5 for months and 16 for days. A third of that, and at least this, tells the two apart.
    private const double LeastGrowth = 2.5;

    // A cap this far above the risk of the most volatile asset alone limits no portfolio.
    private const double OutOfReach = 1.5;

    public static IEnumerable<Slip> In(ModelState model, Statements said)
    {
        Market market = model.Market;
        if (!IsPerPeriod(market))
        {
            yield break;
        }

        double volatility = Vectors.Sum(market.Covariance.RootDiagonal) / market.Assets.Count;
        if (Math.Abs(market.RiskFreeRate) >= Math.Min(YearlyRate, YearlyRateInVolatilities * volatility) && market.RiskFreeRate != 0)
        {
            yield return Yearly(Place.Market, $"The 'risk_free_rate' of {Percent(market.RiskFreeRate)}") with
            {
                Cause = "The 'risk_free_rate' is taken off the return of each period, because 'periods_per_year' is 1.",
                BarsOptimum = true,
            };
        }

        double[] returns = [.. market.ExpectedReturns!];
        if (market.Given.Forecasts is not null && returns.Average(Math.Abs) > volatility)
        {
            yield return Yearly(Place.Market, "The size of the 'expected_returns'");
        }

        foreach (Limit limit in said.Limits.Where(limit => limit.What == Limited.ExpectedReturn && said.BudgetSize <= 1))
        {
            if (limit.Min >= YearlyRate && limit.Min > PlausibleSlack * Vectors.MaxMagnitude(returns))
            {
                yield return Yearly(limit.Place, $"In '{limit.Place.Rule}', the 'min' of {Percent(limit.Min)}") with
                {
                    Cause = "Returns are for one period of the table, because 'periods_per_year' is 1.",
                };
            }
        }
    }

    public static bool MayShowInAnswer(ModelState model, Statements said) =>
        (model.TargetVolatility is not null || said.Limits.Exists(limit => limit.What is Limited.Volatility or Limited.Risk))
            && (IsPerPeriod(model.Market) || Statements.IsForOnePeriod(model.Risk));

    public static IEnumerable<Slip> InAnswer(ModelState model, Statements said, Result result)
    {
        if (result.Valuation is not { } at || !MayShowInAnswer(model, said))
        {
            yield break;
        }

        bool isPerPeriod = IsPerPeriod(model.Market);
        if (isPerPeriod && model.TargetVolatility is double target && target > PlausibleSlack * Math.Max(at.Volatility, at.MeanVolatility))
        {
            yield return Yearly(new Place("leverage"), $"In 'leverage', the 'volatility' of {Percent(target)}");
        }

        // A cap of 200% or more is a slip of another kind, or stands for no limit.
        foreach ((Place place, Limited what, _, double cap, Func<Valuation, double> value) in said.Limits)
        {
            if (what is not (Limited.Volatility or Limited.Risk) || !(cap > PlausibleSlack * Math.Abs(value(at))) || cap >= 2 * at.Size)
            {
                continue;
            }

            string subject = $"In '{place.Rule}', the 'max' of {Percent(cap)}";
            if (what == Limited.Risk && Statements.IsForOnePeriod(model.Risk))
            {
                double periods = model.Market.History?.PeriodsPerYear ?? 1;
                if ((periods > 1 || isPerPeriod) && cap > LargestPlausibleCap(at, periods))
                {
                    double forPeriod = Math.Round(cap / Math.Sqrt(periods), 4);
                    string scaled = periods > 1 ? $": by the square root of time, about {Percent(forPeriod)}" : "";
                    yield return new(
                        place,
                        $"{subject} looks yearly and is far from binding, because {model.Risk} is for one period of the table. "
                            + $"Give the cap for one period{scaled}.");
                }
            }
            else if (isPerPeriod && cap > at.Size * at.MeanVolatility)
            {
                yield return Yearly(place, subject);
            }
        }
    }

    // A user who says that undated rows are years is believed.
    private static bool IsPerPeriod(Market market) => market.History is { PeriodsPerYear: 1 } history
        && (Frequency.Infer(history.Dates) is { } periods ? periods > 1 : history.Options.PeriodsPerYear is null);

    private static Slip Yearly(Place place, string subject) => new(
        place,
        $"{subject} looks yearly, but the figures of the table are for one period. "
            + "Set 'periods_per_year' to the number of rows in a year.");

    private static double LargestPlausibleCap(Valuation at, double periods)
    {
        double RiskOf(double[] weights) => at.Size * new Valuation(at.Scope, at.Measure, weights).Risk;
        ReadOnlySpan<double> volatilities = at.Scope.Market.Covariance.RootDiagonal;
        double[] wildest = new double[volatilities.Length];
        wildest[volatilities.IndexOf(Vectors.Max(volatilities))] = 1;
        double spread = RiskOf(Vectors.Filled(wildest.Length, 1.0 / wildest.Length));
        return Math.Min(Math.Max(LeastGrowth, Math.Sqrt(periods) / 3) * spread, OutOfReach * RiskOf(wildest));
    }
}
