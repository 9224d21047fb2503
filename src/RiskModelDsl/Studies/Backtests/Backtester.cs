using RiskModelDsl.Results;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Studies;

/// <summary>Walks through the table a row at a time: earn, decide, trade.</summary>
internal sealed class Backtester
{
    // Yearly growth scales with the rows in a year, so the 261 weekdays in place of 252 already move it by a quarter of a point.
    private const double GrowthTolerance = 0.03;

    private readonly Model model;
    private readonly Schedule schedule;
    private readonly Account account;
    private readonly List<Decision> decisions = [];
    private readonly List<Rebalance> rebalances = [];

    private Backtester(Model model, Schedule schedule)
    {
        (this.model, this.schedule) = (model, schedule);
        account = new Account(schedule.Costs, (model.Scope.Cash?.BorrowSpread ?? 0) / History.RowsPerYear);
    }

    private History History => schedule.History;

    public static BacktestResult Run(Model model, BacktestOptions options, Steps steps)
    {
        using LongWork? stoppable = LongWork.Under(steps.Cancellation);
        var backtester = new Backtester(model, Schedule.For(model, options));
        backtester.Walk(backtester.Decider(steps));
        steps.Done(1, 1);
        return backtester.ToResult();
    }

    /// <summary>Decisions that do not depend on each other are all made beforehand, on all cores.</summary>
    private Func<int, Decision> Decider(Steps steps)
    {
        var strategy = new Strategy(model, schedule, steps.Cancellation);
        if (!Strategy.IsPathDependent(model))
        {
            Decision[] made = steps.InChains<Decision>(schedule.Count, (index, previous) => strategy.Decide(index, previous, null));
            return index => made[index];
        }

        return index =>
        {
            steps.Cancellation.ThrowIfCancellationRequested();
            steps.Done(index, schedule.Count);
            return strategy.Decide(index, decisions.LastOrDefault(), account.HasTraded ? account : null);
        };
    }

    private void Walk(Func<int, Decision> decide)
    {
        for (int row = schedule.DecisionRow(0); row < History.Count - 1 && !account.IsRuined; row++)
        {
            LongWork.ThrowIfStopped();

            // An older decision that falls due now is traded first, so that a new one sees it among the holdings.
            TradeIfDue(row);
            if (decisions.Count < schedule.Count && schedule.DecisionRow(decisions.Count) == row)
            {
                decisions.Add(decide(decisions.Count));
                TradeIfDue(row);
            }

            if (account.HasTraded)
            {
                account.Earn(Earned(row + 1), model.Market.RiskFreeRateAt(row) / History.RowsPerYear);
            }
        }
    }

    /// <summary>A row's returns. Where a price is back after a gap, the holder earns the whole move since the last one.</summary>
    private double[] Earned(int row)
    {
        double[] returns = [.. History.Returns.Row(row)];
        for (int i = 0; i < returns.Length; i++)
        {
            if (double.IsNaN(returns[i]) && account.Weights[i] != 0 && History.Prices is { } prices && !double.IsNaN(prices[row + 1, i]))
            {
                // What is held has been estimated, so it has an earlier price.
                int last = row;
                while (double.IsNaN(prices[last, i]))
                {
                    last--;
                }

                returns[i] = (prices[row + 1, i] / prices[last, i]) - 1;
            }
        }

        return returns;
    }

    private void TradeIfDue(int row)
    {
        int index = rebalances.Count;
        if (index == decisions.Count || schedule.TradeRow(index) != row)
        {
            return;
        }

        (Result result, int[] assets, _) = decisions[index];
        double turnover = 0;
        if (result.HasPortfolio)
        {
            double leverage = schedule.Options.Levered ? result.Portfolio.Leverage!.Value : 1;
            turnover = account.TradeTo(OverAllAssets(result.Portfolio.ToArray(), assets), leverage);
        }

        var holdings = new ByName(History.Assets, [.. account.Weights]);
        rebalances.Add(new Rebalance(schedule.Date(schedule.DecisionRow(index)), schedule.Date(row), result, holdings)
        {
            Turnover = turnover,
            SittingOut = [.. Vectors.Range(History.Assets.Count).Except(assets).Select(asset => History.Assets[asset])],
            TradeRow = row,
        });
    }

    private double[] OverAllAssets(double[] weights, int[] assets)
    {
        double[] all = new double[History.Assets.Count];
        new SparseVector(assets, weights).AddTo(all, 1);
        return all;
    }

    private BacktestResult ToResult()
    {
        StudyVerdict verdict = StudyVerdict.Of([.. rebalances.Select(rebalance => (rebalance.Date, rebalance.Result))], "date");
        Rebalance[] invested = [.. rebalances.SkipWhile(rebalance => !rebalance.Result.HasPortfolio)];
        int first = invested is [var purchase, ..] ? purchase.TradeRow + 1 : 0;
        double[] returns = [.. account.Returns];
        double[]? benchmark = BenchmarkTrack.Of(model, first, returns.Length);
        IEnumerable<string> slips = model.Review.WarningsOfBacktest(schedule.Costs.Max());
        List<string> warnings = [.. History.WarningsOverAllPeriods, .. slips, .. verdict.Warnings, .. Warnings(first, benchmark)];
        Regression? regression = returns.Length == 0 ? null : FactorAttribution.Of(History, first, returns, warnings);
        return new BacktestResult(verdict with { Warnings = warnings.AsReadOnly() }, model, schedule, first, returns, [.. rebalances])
        {
            BenchmarkReturns = benchmark is null ? null : Array.AsReadOnly(benchmark),
            Statistics = returns.Length == 0 ? null : Performance.Of(
                returns, benchmark, schedule, model.Market.MeanRiskFreeRate(first, returns.Length)) with
            {
                Cagr = Performance.Cagr(returns, History.Dates?[first - 1], History.Dates?[first + returns.Length - 1]),
                Turnover = invested.Skip(1).Average(rebalance => (double?)rebalance.Turnover),
            },
            Regression = regression,
        };
    }

    private IEnumerable<string> Warnings(int first, double[]? benchmark)
    {
        string[] absent = [.. rebalances.SelectMany(rebalance => rebalance.SittingOut).CountBy(asset => asset).Select(Counted)];
        if (absent.Length > 0)
        {
            yield return Invariant(
                $"Assets without a full window sit out some of the {rebalances.Count} decisions: {Spelling.List(absent, 8)}.");
        }

        string[] stale = [.. History.Assets.Zip(account.Gaps, KeyValuePair.Create).Where(gaps => gaps.Value > 0).Select(Counted)];
        if (stale.Length > 0)
        {
            yield return $"An asset that is held keeps its value in a row that has none for it. Such rows: {Spelling.List(stale, 8)}.";
        }

        if (benchmark?.Count(double.IsNaN) is > 0 and int missing)
        {
            yield return Invariant($"The benchmark has no return in {missing} of {benchmark.Length} rows; its figures use the rest.");
        }

        if (!History.Warnings.Any(warning => warning.Contains("'periods_per_year", StringComparison.Ordinal))
            && Frequency.RowsFarFrom(History.RowsPerYear, History.Dates, GrowthTolerance) is { } rows)
        {
            yield return Invariant($"The table has {rows:0.#} rows a year, but every figure other than 'cagr' takes a year as ")
                + Invariant($"{History.RowsPerYear:0.##}. Set 'periods_per_year: {rows:0.#}' to go by the calendar.");
        }

        foreach ((string name, Market further) in model.Scope.Markets)
        {
            if (further.History?.Dates is [.., var end] && History.Dates is { } dates
                && Enumerable.Range(0, decisions.Count).Count(decision => dates[schedule.DecisionRow(decision)] < end) is > 0 and int early)
            {
                yield return Invariant($"The market '{name}' is estimated from rows up to {end:yyyy-MM-dd}, so {early} of the ")
                    + Invariant($"{decisions.Count} decisions look ahead. End it with 'to' by {schedule.Date(schedule.DecisionRow(0))}.");
            }
        }

        if (account.IsRuined)
        {
            yield return $"All wealth is lost at {schedule.Date(first + account.Returns.Count - 1)}, and the backtest ends there.";
        }

        static string Counted(KeyValuePair<string, int> count) => Invariant($"{count.Key} ({count.Value})");
    }
}
