using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Studies;
using Runs = System.Collections.Generic.IReadOnlyDictionary<string, RiskModelDsl.BacktestResult>;

namespace RiskModelDsl.Files.Reports;

/// <summary>The page of one backtest, or of several side by side.</summary>
internal sealed class BacktestPage(Runs runs, bool namesModels)
{
    /// <summary>More columns than this could not be told apart.</summary>
    private const int MostColumns = 400;
    private readonly Timeline timeline = new([.. runs.Values]);

    public static Html Draw(Runs all, string title)
    {
        string Titled(string heading, string name) => all.Count == 1 ? heading : $"{heading}: {name}";
        Runs invested = BacktestSheets.Invested(all);
        return Blocks.Page("Backtest", title, BacktestOutput.VerdictOn(all), [
            Proposal.Notes(all.Values.First().Model),
            .. invested.Count == 0 ? [] : new BacktestPage(invested, all.Count > 1).Sections(),
            .. all.Select(run => Evidence.Unsolved(
                Titled("Dates with no portfolio", run.Key), "Date", run.Value.Rebalances.Select(each => (each.Date, each.Result)))),
            .. all.Select(run => Evidence.Binding(
                Titled("Constraints that bind", run.Key), run.Value.Rebalances.Select(each => each.Result), "decision")),
            Evidence.Certificates([.. all.Values.SelectMany(run => run.Rebalances).Select(rebalance => rebalance.Result)], "decision"),
            .. all.Select(run => Blocks.Section(
                Titled("The model", run.Key), "", Blocks.Facts([.. Evidence.Setting(run.Value.Model), .. Schedule(run.Value)]))),
            all.Count == 1 ? Latest(all.Values.Single())?.Appendix() ?? Html.None : Html.None]);
    }

    private static (string, string?)[] Schedule(BacktestResult run)
    {
        BacktestOptions options = run.Schedule.Options;
        string when = options.RebalancePeriod is { } period
            ? $"A {Words.Of(period)} decision"
            : $"A decision every {Text.Counted(options.Rebalance, "row")}";
        string window = Text.Counted(options.Window, options.WindowUnit == WindowUnit.Rows ? "return" : Words.Of(options.WindowUnit)[..^1]);
        string[] costs = [.. new[] { run.Schedule.Costs.Min(), run.Schedule.Costs.Max() }.Select(cost => Text.Formatted(cost, "0.####%"))];
        return
        [
            ("Schedule", $"{when} on {(options.Expanding ? "all returns so far, and at least" : "the last")} {window}, traded "
                + (options.Lag == 0 ? "at the same close" : $"{Text.Counted(options.Lag, "row")} later")),
            ("Cost", $"{string.Join(" to ", costs.Distinct())} of what is traded"),
            ("Leverage", options.Levered ? $"To a volatility of {Text.Percent(run.Model.TargetVolatility)}" : null),
        ];
    }

    private static Allocation? Latest(BacktestResult run) =>
        run.Rebalances[^1].Result is { HasPortfolio: true, Model: { } model } last ? new Allocation(model, last.Portfolio) : null;

    private Html[] Sections()
    {
        BacktestResult first = runs.Values.First();
        Sheet statistics = BacktestSheets.Statistics(runs);
        statistics = statistics with
        {
            Columns = ["", .. statistics.Columns.Skip(1)],
            Rows = statistics.Rows.Select(row => (object?[])[Text.Heading((string)row[0]!), .. row[1..]]),
        };
        string tail = Text.Formatted(1 - first.Schedule.Options.Confidence, "0.##%");
        string method = "Returns are after costs, and compounded: by the calendar in CAGR, and by rows in the annual return. "
            + $"CVaR is the mean loss in the worst {tail} of single periods. Turnover is what is bought and sold at the average rebalance.";
        return
        [
            namesModels ? Blocks.Section("Statistics", method, Blocks.Table(statistics))
                : Blocks.Tiles(Blocks.Named(BacktestSheets.Figures(first.Statistics!).Select(figure => figure with
            {
                Name = FigurePeriods.Labelled(Text.Heading(figure.Name), FigurePeriods.Of(figure.Name, first.Schedule.History)),
            }))),
            Blocks.Section("Wealth and drawdown", namesModels ? "" : method, Wealth(), Drawdowns()),
            Blocks.Section("Returns by calendar year", "The first and the last year may be partial.", Years()),
            .. runs.Select(run =>
                Blocks.Section(namesModels ? $"Weights and risk: {run.Key}" : "Weights and risk over time", "", Composition(run.Value))),
            Blocks.Section("Trading", "", Blocks.Beside(
                AtRebalances(
                    "Turnover at each rebalance", (run, each) => each.TradeRow < run.FirstRow ? null : each.Turnover, inPercent: true),
                AtRebalances(
                    "Volatility a year, expected at each decision",
                    (_, each) => each.Result.HasPortfolio ? each.Result.Portfolio.Volatility : null,
                    inPercent: true),
                AtRebalances("Scale c (a gap is plain volatility)", (_, each) => each.Result.Scale, inPercent: false))),
            Blocks.Section(
                "Regression on factors", "Least squares, with ordinary standard errors.",
                Blocks.KeyedTable(BacktestSheets.Regressions(runs))),
            namesModels ? Html.None : Latest(first)?.Assets($"The last decision, at {first.Rebalances[^1].Date}") ?? Html.None,
        ];
    }

    /// <summary>Each model's wealth from its first trade, and then that of the first benchmark.</summary>
    private Series[] Tracks(Func<double[], double[]> fromWealth) =>
    [
        .. runs.Select(
            (run, k) => new Series(run.Key, Series.ColorOf(k), timeline.Places(run.Value), fromWealth([1, .. run.Value.Wealth]))),
        .. runs.Values.Where(run => run.BenchmarkReturns is not null).Take(1).Select(run =>
            new Series(
                BenchmarkName(run), Series.Reference, timeline.Places(run), fromWealth([1, .. Performance.Wealth(run.BenchmarkReturns!)]))),
    ];

    private static string BenchmarkName(BacktestResult run) =>
        run.Model.Benchmark is null && run.Schedule.History.BenchmarkName is { } name ? $"Benchmark ({name})" : "Benchmark";

    private Html Wealth()
    {
        Series[] lines = Tracks(wealth => wealth);
        double[] all = [.. lines.SelectMany(line => line.Y)];
        bool isWide = all.Min() > 0 && all.Max() > 8 * all.Min();
        Axis axis = isWide ? Axis.Logarithmic(all, 2, "G4") : Axis.Linear(all, inPercent: false);
        string title = isWide ? "Growth of 1, on a logarithmic scale" : "Growth of 1";
        return new Chart(title, timeline.Axis, axis) { IsTall = true }.Lines(lines);
    }

    private Html Drawdowns()
    {
        Series[] lines = [.. Tracks(wealth => [.. Performance.Drawdowns(wealth).Select(fall => -fall)])
            .Select(line => line with { IsFilled = !namesModels && line.Color != Series.Reference })];
        return new Chart("Drawdown from the peak so far", timeline.Axis, Axis.Linear(lines.SelectMany(line => line.Y), inPercent: true))
            .Lines(lines);
    }

    private Html Years()
    {
        if (runs.Values.Any(run => run.Schedule.History.Dates is null))
        {
            return Html.None;
        }

        static Dictionary<int, double> ByYear(BacktestResult run, IReadOnlyList<double> returns) => returns.Index()
            .GroupBy(each => Timeline.Date(run, run.FirstRow + each.Index).Year, each => each.Item)
            .ToDictionary(year => year.Key, year => Performance.Wealth(year)[^1] - 1);
        (string Name, Dictionary<int, double> Returns)[] columns =
        [
            .. runs.Select(run => (run.Key, ByYear(run.Value, run.Value.Returns))),
            .. runs.Values.Where(run => run.BenchmarkReturns is not null).Take(1).Select(
                run => (BenchmarkName(run), ByYear(run, run.BenchmarkReturns!))),
        ];
        object?[][] rows = [.. columns.SelectMany(column => column.Returns.Keys).Distinct().Order()
            .Select(year =>
                (object?[])[Text.Formatted(year, "0"), .. columns.Select(column => column.Returns.GetValueOrDefault(year, double.NaN))])];
        Html Table(object?[][] part) =>
            Blocks.Table(new Sheet("years", ["Year", .. columns.Select(column => new Column(column.Name, Style.Percent))], part));
        return columns.Length <= 2 ? Blocks.Beside(rows.Chunk((rows.Length + 1) / 2).Select(Table)) : Table(rows);
    }

    private Html Composition(BacktestResult run)
    {
        Rebalance[] held = [.. run.Rebalances.Where(rebalance => rebalance.TradeRow >= run.FirstRow - 1)];
        held = [.. held.Where((_, k) => k % ((held.Length + MostColumns - 1) / MostColumns) == 0)];
        double[] edges = [.. held.Select(rebalance => timeline.At(run, rebalance.TradeRow)), timeline.At(run, Timeline.LastRow(run))];
        Portfolio?[] portfolios = [.. held.Select(rebalance => rebalance.Result.HasPortfolio ? rebalance.Result.Portfolio : null)];
        return Blocks.Beside(
            new Composition(timeline.Axis, edges, [.. held.Select(rebalance => rebalance.Holdings)], portfolios).Draw(run.Model.Scope));
    }

    private Html AtRebalances(string title, Func<BacktestResult, Rebalance, double?> figure, bool inPercent)
    {
        Series[] lines = [.. runs.Select((run, k) =>
        {
            Rebalance[] shown = [.. run.Value.Rebalances.Where(rebalance => rebalance.TradeRow >= run.Value.FirstRow - 1)];
            double[] values = [.. shown.Select(rebalance => Figure.Of(figure(run.Value, rebalance)) ?? double.NaN)];
            double[] places = [.. shown.Select(rebalance => timeline.At(run.Value, rebalance.TradeRow))];
            return new Series(run.Key, Series.ColorOf(k), places, values) { HasDots = values.Length < 30 };
        })];
        double[] all = [.. lines.SelectMany(line => line.Y)];
        return Array.TrueForAll(all, double.IsNaN) ? Html.None
            : new Chart(title, timeline.Axis, Axis.Linear([0, .. all], inPercent)).Lines(lines);
    }
}
